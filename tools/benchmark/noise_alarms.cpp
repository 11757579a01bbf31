// usage: noise_alarms REFERENCES RENDERS [TRIALS]
// Both are folders of EXR renders, each from a seed of its own. A trial stores one of the first as an sRGB
// PNG, and holds it to five of the second, as `glint test` does. Prints how many trials find a difference.
#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "base/fail.hpp"
#include "base/folders.hpp"
#include "compare/noise.hpp"
#include "image/image_formats.hpp"

namespace {

glint::Image read_render(const std::filesystem::path& file) {
  const glint::Bitmap bitmap = glint::with_straight_alpha(glint::read_bitmap(file));
  glint::Image image(bitmap.width, bitmap.height, 4);
  std::ranges::copy(bitmap.floats, image.values().begin());
  return image;
}

}  // namespace

int main(int argc, char** argv) try {
  using namespace glint;
  if (argc < 3) fail("usage: noise_alarms REFERENCES RENDERS [TRIALS]");
  const auto references = visible_files_below(argv[1]);
  auto others = visible_files_below(argv[2]);
  SeedRenders renders;
  if (references.empty() || others.size() <= renders.size()) fail("there are too few renders");
  const std::size_t trials = argc > 3 ? std::stoul(argv[3]) : references.size();
  std::mt19937 random;
  int alarms = 0;
  for (std::size_t trial = 0; trial < trials; ++trial) {
    const std::filesystem::path& file = references[trial % references.size()];
    std::ranges::shuffle(others, random);
    std::stable_partition(others.begin(), others.end(), [&](const auto& other) { return other != file; });
    for (std::size_t i = 0; i < renders.size(); ++i) renders[i] = read_render(others[i]);
    const Bitmap reference = decode_bitmap(encode_image(read_render(file), "a.png"), file.string());
    const auto difference = difference_beyond_noise(renders, reference, {});
    if (!difference) continue;
    ++alarms;
    fmt::print("{}: {}\n", file.string(), *difference);
  }
  fmt::print("{} of {} trials differ\n", alarms, trials);
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
