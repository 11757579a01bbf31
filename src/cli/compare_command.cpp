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
    OptionGroup thresholds = tolerance_options(options_);
    thresholds.options.push_back(flag(
        "--picture-only", "Leave out further frames, pages, layers and channels", options_.picture_only));
    return {
        "compare",
        "Compare an image with a reference, or two folders of them",
        "Reads PNG, JPEG, PPM, HDR, EXR and PFM from any renderer, and prints the differing pixels, the "
        "largest difference, RMSE, PSNR, SSIM and FLIP. Every threshold that is given must hold, in every "
        "frame and layer; with "
        "none, the pixels must be equal. Different sizes, and NaN or infinity against a number, always "
        "fail. The exit status is 0 for a pass, 1 for a failure and 2 for an unreadable image.",
        {path_argument("IMAGE", "The image to judge, or a folder of them", files_.subject),
         path_argument("REFERENCE", "What it should look like, or a folder with the same names in it",
                       files_.reference)},
        {thresholds, {"Output", outputs}, {"Running", {threads_option(running_)}}},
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
    with_own_threads(running_.threads, [&] { status = folders ? compare_folders() : compare_two_files(); });
    return status;
  }

 private:
  void prepare_outputs(const TestPlan& plan) {
    for (const TestCase& test : plan.tests) output_.guard.add_inputs({}, {test.subject, test.reference});
    if (!diff_.empty()) {
      require_image_format(diff_);
      create_folder_above(diff_);
      output_.guard.add_output(diff_, OutputKind::named_picture);
    }
    output_.reports.prepare(output_.guard);
  }

  ExitStatus compare_folders() {
    if (!diff_.empty()) fail("--diff is for two images; for folders, --report writes the heat maps");
    const std::filesystem::path& report = output_.reports.folder;
    const TestPlan plan =
        plan_image_tests(files_.subject, files_.reference, {report.empty() ? "" : report / "failed"});
    prepare_outputs(plan);
    const GracefulStop finish_the_files;
    return output_.finish(
        run_image_tests(plan, options_, std::bind_front(&SuiteOutput::print_result, &output_)));
  }

  ExitStatus compare_two_files() {
    const TestPlan plan{{files_}};
    prepare_outputs(plan);
    FileComparison files;
    const auto judge = [&](TestResult& result, std::size_t /*lane*/) {
      const ImageFile image = ImageFile::read(files_.subject);
      files = result.compare(image, ImageFile::read(files_.reference), options_);
      return result.reasons.empty() ? TestOutcome::passed : TestOutcome::failed;
    };
    const TestRun run = run_tests(plan, options_, judge, [](const TestResult& /*result*/) {});
    output_.reports.write(run, output_.guard);
    if (run.count(TestOutcome::error) > 0 || !files.pair) throw Error(run.results.front().reasons.front());
    output_.json ? print_lines(comparison_json(files_, *files.pair, files.comparison))
                 : print_text(files.comparison);
    if (!diff_.empty()) write_image(heat_map(*files.pair), diff_);
    return files.comparison.passed() ? ExitStatus::success : ExitStatus::images_differ;
  }

  void print_text(const Comparison& comparison) const {
    if (output_.quiet && comparison.passed()) return;
    print_line(fmt::format("{}: {} against {}", comparison.passed() ? "passed" : "failed",
                           files_.subject.string(), files_.reference.string()));
    for (const std::string& failure : comparison.failures) print_line("  " + failure);
    if (!comparison.likely_cause.empty()) print_line("  " + comparison.likely_cause);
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
