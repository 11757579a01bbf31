#include <fmt/core.h>

#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/json_writer.hpp"
#include "base/parallel.hpp"
#include "cli/commands.hpp"
#include "cli/common_options.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/tolerance_options.hpp"
#include "compare/comparison.hpp"
#include "compare/pictures.hpp"
#include "image/image_formats.hpp"

namespace glint::cli {
namespace {

class CompareCommand : public Command {
 public:
  Usage usage() override {
    return {"compare",
            "Compare an image with a reference",
            "Reads PNG, JPEG, PPM, HDR, EXR and PFM from any renderer, and prints the differing pixels, the "
            "largest difference, RMSE, PSNR, SSIM and FLIP. Every threshold that is given must hold; with "
            "none, the pixels must be equal. Different sizes, and NaN or infinity against a number, always "
            "fail. The exit status is 0 for a pass, 1 for a failure and 2 for an unreadable image.",
            {path_argument("IMAGE", "The image to judge", image_),
             path_argument("REFERENCE", "What it should look like", reference_)},
            {tolerance_options(tolerances_),
             {"Output",
              {path_option("--diff", "FILE", "Write a heat map of the differences", diff_),
               flag("--json", "Print JSON", json_)}},
             {"Running", {threads_option(running_)}}},
            {{"glint compare out.png reference.png", "Demand equal pixels"},
             {"glint compare out.png reference.png --max-diff 2 --max-pixels 0.1% --diff heat.png",
              "Allow a few stray pixels, and see where they are"},
             {"glint compare out.exr reference.exr --max-flip 0.01 --json",
              "Judge by what the eye would notice"}}};
  }

  ExitStatus run() override {
    if (!diff_.empty()) prepare_diff();
    Comparison comparison;
    with_threads(running_.threads, [&] {
      const ImagePair pair = ImagePair::read(image_, reference_);
      comparison = compare_pair(pair, tolerances_);
      json_ ? print_json(pair, comparison) : print_text(comparison);
      if (diff_.empty()) return;
      const GracefulStop finish_the_file;
      write_image(heat_map(pair), diff_);
    });
    return comparison.passed() ? ExitStatus::success : ExitStatus::images_differ;
  }

 private:
  void prepare_diff() const {
    require_image_format(diff_);
    require_not_an_input(diff_, {image_, reference_});
    create_folder_above(diff_);
    require_writable(diff_);
  }

  void print_text(const Comparison& comparison) const {
    print_line(fmt::format("{}: {} against {}", comparison.passed() ? "passed" : "failed", image_.string(),
                           reference_.string()));
    for (const std::string& failure : comparison.failures) print_line("  " + failure);
    if (!comparison.metrics) return;
    for (const MetricText& metric : describe_metrics(*comparison.metrics)) {
      print_line(fmt::format("{:<20}{}", metric.label, metric.value));
    }
  }

  void print_json(const ImagePair& pair, const Comparison& comparison) const {
    JsonWriter json;
    json.begin_object().member("pass", comparison.passed()).key("failures").begin_array();
    for (const std::string& failure : comparison.failures) json.value(failure);
    json.end().member("image", image_.string()).member("reference", reference_.string());
    json.member("width", pair.width()).member("height", pair.height());
    json.member("reference_width", pair.width(ImagePair::reference));
    json.member("reference_height", pair.height(ImagePair::reference));
    const Metrics metrics = comparison.metrics.value_or(Metrics{});
    const auto measured = [&](std::string_view name, auto value) {
      comparison.metrics ? json.member(name, value) : json.key(name).null();
    };
    measured("differing_pixels", metrics.differing_pixels);
    measured("max_diff", metrics.max_diff);
    measured("max_diff_x", metrics.max_diff_x);
    measured("max_diff_y", metrics.max_diff_y);
    measured("rmse", metrics.rmse);
    measured("psnr", metrics.psnr);
    measured("ssim", metrics.ssim);
    measured("flip_mean", metrics.flip_mean);
    measured("flip_max", metrics.flip_max);
    std::string text = json.end().text();
    text.pop_back();  // print_line ends the line.
    print_line(text);
  }

  std::filesystem::path image_, reference_, diff_;
  Tolerances tolerances_;
  RenderOptions running_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_compare_command() { return std::make_unique<CompareCommand>(); }

}  // namespace glint::cli
