// Tries each mix of mistakes on a sample of the pixels, and takes the simplest that leaves little
// unexplained.
#include "compare/likely_cause.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/srgb.hpp"

namespace glint {
namespace {

struct Misplacement {
  bool flips_x = false, flips_y = false;
  int right = 0, down = 0;
};

/// One pixel's channels, in the image and in the reference.
using PixelPair = std::array<std::array<float, 4>, 2>;

std::vector<PixelPair> sampled_pixels(const ImagePair& pair, const Misplacement& moved) {
  constexpr int most = 8192;
  const int width = pair.width(), height = pair.height();
  const bool takes_all = std::int64_t{width} * height <= most;
  std::vector<PixelPair> pixels;
  for (int i = 0; i < (takes_all ? width * height : most); ++i) {
    // Roberts's R2 sequence.
    const int x = takes_all ? i % width : static_cast<int>(std::fmod(i * 0.7548776662, 1.0) * width);
    const int y = takes_all ? i / width : static_cast<int>(std::fmod(i * 0.5698402910, 1.0) * height);
    const int from_x = (moved.flips_x ? width - 1 - x : x) - moved.right;
    const int from_y = (moved.flips_y ? height - 1 - y : y) - moved.down;
    if (from_x < 0 || from_y < 0 || from_x >= width || from_y >= height) continue;
    PixelPair pixel;
    pair.read_pixels(ImagePair::image, x, y, 1, pixel[0].data());
    pair.read_pixels(ImagePair::reference, from_x, from_y, 1, pixel[1].data());
    const auto is_tame = [](float value) { return std::abs(value) < 1e15F; };
    if (std::ranges::all_of(pixel[0], is_tame) && std::ranges::all_of(pixel[1], is_tame))
      pixels.push_back(pixel);
  }
  return pixels;
}

/// By which the steps between the sums of columns, and of rows, best agree.
Misplacement best_shift(const ImagePair& pair) {
  std::array<std::array<std::vector<double>, 2>, 2> sums;
  std::vector<float> row(std::size_t{4} * pair.width());
  for (const int side : {0, 1}) {
    sums[side] = {std::vector<double>(pair.width()), std::vector<double>(pair.height())};
    for (int y = 0; y < pair.height(); ++y) {
      pair.read_pixels(side, 0, y, pair.width(), row.data());
      for (int x = 0; x < pair.width(); ++x) {
        const float light = row[4 * x] + row[4 * x + 1] + row[4 * x + 2];
        sums[side][0][x] += light;
        sums[side][1][y] += light;
      }
    }
  }
  std::array<int, 2> shifts{};
  for (const int axis : {0, 1}) {
    const std::vector<double>&ours = sums[0][axis], &theirs = sums[1][axis];
    const int size = static_cast<int>(ours.size()), reach = std::min(size / 3, 512);
    double least = INFINITY;
    for (int turn = 0; turn <= 2 * reach; ++turn) {
      const int shift = turn % 2 == 0 ? turn / 2 : -(turn + 1) / 2;
      double apart = 0, whole = 0;
      for (int i = std::max(shift, 0) + 1; i < size + std::min(shift, 0); ++i) {
        const double a = ours[i] - ours[i - 1], b = theirs[i - shift] - theirs[i - shift - 1];
        apart += std::abs(a - b);
        whole += std::abs(a) + std::abs(b);
      }
      if (apart / whole < least) std::tie(least, shifts[axis]) = std::pair(apart / whole, shift);
    }
  }
  return {.right = shifts[0], .down = shifts[1]};
}

enum class ToneMistake { none, gamma, exposure, levels };

/// Calls visit(the image's value, the reference's) for each channel. The image's channel k is `order[k]`.
void for_each_value(const std::vector<PixelPair>& pixels, const std::string& order, const auto& visit) {
  for (const PixelPair& pixel : pixels) {
    for (std::size_t k = 0; k < 3; ++k) visit(pixel[0][k], pixel[1][std::string_view("RGB").find(order[k])]);
  }
}

struct ToneFit {
  double amount = 1, error = 0;  ///< A power or a factor, and the mean square that is left.
};

ToneFit fit_tone(const std::vector<PixelPair>& pixels, const std::string& order, ToneMistake tone,
                 bool linear) {
  const auto light = [&](double value) {
    return tone == ToneMistake::exposure && !linear ? srgb_to_linear(value) : value;
  };
  std::vector<double> amounts;
  for_each_value(pixels, order, [&](double ours, double theirs) {
    const bool is_clipped = std::max(ours, theirs) > 0.95 && (!linear || tone == ToneMistake::gamma);
    if (tone == ToneMistake::none || is_clipped || std::min(ours, theirs) < (linear ? 1e-6 : 0.03)) return;
    amounts.push_back(tone == ToneMistake::gamma ? std::log(ours) / std::log(theirs)
                                                 : light(ours) / light(theirs));
  });
  ToneFit fit;
  if (!amounts.empty()) {
    std::ranges::nth_element(amounts, amounts.begin() + std::ssize(amounts) / 2);
    fit.amount = amounts[amounts.size() / 2];
  }
  for_each_value(pixels, order, [&](double ours, double theirs) {
    double expected =
        tone == ToneMistake::gamma ? std::pow(std::max(theirs, 0.0), fit.amount) : light(theirs) * fit.amount;
    if (!linear)
      expected = std::min(tone == ToneMistake::exposure ? linear_to_srgb(expected) : expected, 1.0);
    fit.error += (ours - expected) * (ours - expected) / static_cast<double>(3 * pixels.size());
  });
  return fit;
}

std::vector<std::string> mistakes_in_words(const Misplacement& moved, const std::string& order,
                                           ToneMistake tone, double amount) {
  std::vector<std::string> words;
  if (moved.flips_x || moved.flips_y) {
    words.emplace_back(!moved.flips_x   ? "flipped vertically (upside down)"
                       : !moved.flips_y ? "flipped horizontally (left to right)"
                                        : "flipped both ways (turned by 180 degrees)");
  }
  if (moved.right != 0 || moved.down != 0) {
    const auto way = [](int pixels, const char* more, const char* less) {
      return pixels == 0 ? ""
                         : fmt::format(" {} pixel{} {}", std::abs(pixels), std::abs(pixels) > 1 ? "s" : "",
                                       pixels > 0 ? more : less);
    };
    words.push_back("shifted" + way(moved.right, "right", "left") +
                    (moved.right != 0 && moved.down != 0 ? " and" : "") + way(moved.down, "down", "up"));
  }
  if (order != "RGB") words.push_back(fmt::format("with its channels swapped to {}", order));
  if (tone == ToneMistake::gamma)
    words.push_back(fmt::format("with a gamma of {:.2g} {}", std::max(amount, 1 / amount),
                                amount > 1 ? "left out" : "too many"));
  if (tone == ToneMistake::exposure)
    words.push_back(fmt::format("with another exposure: {:.3g} times the light, or {:+.2f} stops", amount,
                                std::log2(amount)));
  if (tone == ToneMistake::levels)
    words.push_back(fmt::format("with another exposure: {:.3g} times the levels", amount));
  return words;
}

}  // namespace

std::string likely_cause(const ImagePair& pair) {
  const std::vector<PixelPair> in_place = sampled_pixels(pair, {});
  // Between two plain colours, any explanation would do.
  if (std::ranges::all_of(in_place, [&](const PixelPair& pixel) { return pixel[1] == in_place[0][1]; }))
    return {};
  const double whole = fit_tone(in_place, "RGB", ToneMistake::none, pair.linear()).error;
  const double rounding = pair.linear() ? 1e-6 * whole : 1e-6;
  // Each mistake must take away at least two thirds of what is left, and one alone six sevenths.
  double least = 0.43 * whole;
  std::vector<std::string> best;
  for (const Misplacement& moved :
       {Misplacement{}, {false, true}, {true, false}, {true, true}, best_shift(pair)}) {
    const std::vector<PixelPair> pixels = sampled_pixels(pair, moved);
    for (const std::string order : {"RGB", "BGR", "GRB", "RBG", "GBR", "BRG"}) {
      for (const ToneMistake tone :
           {ToneMistake::none, ToneMistake::gamma, ToneMistake::exposure, ToneMistake::levels}) {
        const ToneFit fit = fit_tone(pixels, order, tone, pair.linear());
        std::vector<std::string> words = mistakes_in_words(moved, order, tone, fit.amount);
        const double cost = (fit.error + rounding) * std::pow(3.0, static_cast<double>(words.size()));
        if (pixels.empty() || !(cost < least)) continue;
        least = cost;
        best = std::move(words);
      }
    }
  }
  std::string text;
  for (const std::string& mistake : best)
    text.append(text.empty() ? "it looks like the reference " : ", and ").append(mistake);
  return text;
}

}  // namespace glint
