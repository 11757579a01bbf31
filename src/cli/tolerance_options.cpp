#include "cli/tolerance_options.hpp"

#include "base/fail.hpp"
#include "base/number_text.hpp"

namespace glint::cli {
namespace {

void set_max_pixels(Tolerances& target, const std::string& text) {
  target.max_pixels_is_percent = text.ends_with('%');
  if (target.max_pixels_is_percent) {
    target.max_pixels = parse_number(text.substr(0, text.size() - 1), 0, 100);
    return;
  }
  const std::int64_t count = number_from_text<std::int64_t>(text).value_or(-1);
  if (count < 0) fail("expected a count such as 20 or a share such as 0.1%, not \"{}\"", text);
  target.max_pixels = static_cast<double>(count);
}

}  // namespace

OptionGroup tolerance_options(TestOptions& options) {
  Tolerances& target = options.tolerances;
  return {
      "Thresholds",
      {number_option("--max-diff", "LEVELS",
                     "A pixel differs if a channel is off by more 8-bit levels than this", target.max_diff,
                     0),
       option("--max-pixels", "N|P%", "How many pixels may differ",
              std::bind_front(set_max_pixels, std::ref(target))),
       number_option("--max-flip", "F", "The highest mean FLIP error, from 0 to 1", target.max_flip, 0, 1),
       number_option("--min-psnr", "DB", "The lowest peak signal-to-noise ratio", target.min_psnr),
       number_option("--min-ssim", "S", "The lowest structural similarity, up to 1", target.min_ssim, -1, 1),
       option("--ignore", "X,Y,WxH", "Leave this area out; may be repeated",
              [&options](const std::string& text) { options.ignored.push_back(PixelArea::parse(text)); })
           .repeating()}};
}

}  // namespace glint::cli
