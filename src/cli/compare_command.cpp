#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/parallel.hpp"
#include "cli/commands.hpp"
#include "cli/common_options.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/json_output.hpp"
#include "cli/suite_output.hpp"
#include "cli/tolerance_options.hpp"
#include "compare/comparison.hpp"
#include "compare/pictures.hpp"
#include "image/image_formats.hpp"
#include "suite/image_tests.hpp"

namespace glint::cli {
namespace {

class CompareCommand : public Command {
 public:
  Usage usage() override {
    std::vector<Option> outputs = output_.options();
    outputs.insert(outputs.begin(),
                   path_option("--diff", "FILE", "Write a heat map of the differences", diff_));
    return {
        "compare",
        "Compare an image with a reference, or two folders of them",
        "Reads PNG, JPEG, PPM, HDR, EXR and PFM from any renderer, and prints the differing pixels, the "
        "largest difference, RMSE, PSNR, SSIM and FLIP. Every threshold that is given must hold; with "
        "none, the pixels must be equal. Different sizes, and NaN or infinity against a number, always "
        "fail. The exit status is 0 for a pass, 1 for a failure and 2 for an unreadable image.",
        {path_argument("IMAGE", "The image to judge, or a folder of them", files_.subject),
         path_argument("REFERENCE", "What it should look like, or a folder with the same paths in it",
                       files_.reference)},
        {tolerance_options(options_), {"Output", outputs}, {"Running", {threads_option(running_)}}},
        {{"glint compare out.png reference.png", "Demand equal pixels"},
         {"glint compare out.png reference.png --max-diff 2 --max-pixels 0.1% --diff heat.png",
          "Allow a few stray pixels, and see where they are"},
         {"glint compare out.exr reference.exr --max-flip 0.01 --json", "Judge by what the eye would notice"},
         {"glint compare out expected --report report", "Compare folders; an image on one side only fails"}}};
  }

  ExitStatus run() override {
    output_.reports.withdraw();
    options_.keep_pictures = !output_.reports.folder.empty();
    options_.stop = &interrupt_flag();
    std::error_code ignored;
    const bool folders = is_directory(files_.subject, ignored) && is_directory(files_.reference, ignored);
    for (const auto& [folder, other] :
         {std::pair(files_.subject, files_.reference), std::pair(files_.reference, files_.subject)}) {
      if (folders || !is_directory(folder, ignored)) continue;
      fail("{}: no such folder to compare {} with", other.string(), folder.string());
    }
    ExitStatus status = ExitStatus::failure;
    with_own_threads(running_.threads, [&] { status = folders ? compare_folders() : compare_files(); });
    return status;
  }

 private:
  ExitStatus compare_folders() const {
    if (!diff_.empty()) fail("--diff is for two images; for folders, --report writes the heat maps");
    const std::filesystem::path& report = output_.reports.folder;
    const TestPlan plan =
        plan_image_tests(files_.subject, files_.reference, {report.empty() ? "" : report / "failed"});
    output_.reports.prepare(plan);
    const GracefulStop finish_the_files;
    return output_.finish(
        run_image_tests(plan, options_, std::bind_front(&SuiteOutput::print_result, &output_)));
  }

  ExitStatus compare_files() const {
    if (!diff_.empty()) prepare_diff();
    if (options_.keep_pictures || !output_.reports.junit.empty()) {
      const TestPlan plan{{files_}};
      output_.reports.prepare(plan);
      output_.reports.write(run_image_tests(plan, options_, [](const TestResult& /*result*/) {}));
    }
    ImagePair pair = ImagePair::read(files_.subject, files_.reference);
    pair.ignore(options_.ignored);
    const Comparison comparison = compare_pair(pair, options_.tolerances);
    output_.json ? print_lines(comparison_json(files_, pair, comparison)) : print_text(comparison);
    if (!diff_.empty()) {
      const GracefulStop finish_the_file;
      write_image(heat_map(pair), diff_);
    }
    return comparison.passed() ? ExitStatus::success : ExitStatus::images_differ;
  }

  void prepare_diff() const {
    require_image_format(diff_);
    require_not_an_input(diff_, {files_.subject, files_.reference});
    create_folder_above(diff_);
    require_writable(diff_);
  }

  void print_text(const Comparison& comparison) const {
    if (output_.quiet && comparison.passed()) return;
    print_line(fmt::format("{}: {} against {}", comparison.passed() ? "passed" : "failed",
                           files_.subject.string(), files_.reference.string()));
    for (const std::string& failure : comparison.failures) print_line("  " + failure);
    if (!comparison.metrics) return;
    for (const MetricText& metric : describe_metrics(*comparison.metrics)) {
      print_line(fmt::format("{:<20}{}", metric.label, metric.value));
    }
  }

  TestCase files_;
  std::filesystem::path diff_;
  TestOptions options_;
  SuiteOutput output_{"image"};
  RenderOptions running_;
};

}  // namespace

std::unique_ptr<Command> make_compare_command() { return std::make_unique<CompareCommand>(); }

}  // namespace glint::cli
