#include "image/display.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <memory>

#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "base/srgb.hpp"
#include "image/tone_curves.hpp"

namespace glint {
namespace {

/// NaN becomes 0.
float clamp_light(float value, float most) {
  const float positive = value > 0 ? value : 0;
  return positive < most ? positive : most;
}

constexpr int longest_run = 256;  // In pixels.

void put_16_bits(double encoded, std::uint8_t* out) {
  const auto level = static_cast<unsigned>(std::floor(encoded * 65535 + 0.5));
  out[0] = level >> 8;
  out[1] = level & 255;
}

}  // namespace

/// Finds the nearest 8-bit level exactly, and without a power: the float's top bits pick a bucket that
/// knows its lowest level, and the light at which the next level starts settles the rest.
class LevelFinder {
 public:
  explicit LevelFinder(double gamma) {
    std::size_t bucket = 0;
    for (std::uint32_t level = 0; level < 255; ++level) {
      const double halfway = (level + 0.5) / 255;
      const double light = gamma == Display::srgb ? srgb_to_linear(halfway) : std::pow(halfway, gamma);
      auto start = std::bit_cast<std::uint32_t>(static_cast<float>(light));
      if (std::bit_cast<float>(start) < light || start == 0) ++start;
      next_start_[level] = start;
      const std::size_t last = (start - 1) >> bucket_shift;
      crowded_ = crowded_ || last < bucket;
      for (; bucket <= last; ++bucket) offsets_[bucket] = (level - bucket) << bucket_shift;
      if (!crowded_) offsets_[last] += ((last + 1) << bucket_shift) - start;
    }
    next_start_[255] = std::numeric_limits<std::uint32_t>::max();
    for (; bucket < offsets_.size(); ++bucket) offsets_[bucket] = (255 - bucket) << bucket_shift;
  }

  /// Each light is in [+0, 1], where floats are ordered as their bits are.
  void find(const float* lights, int count, std::uint8_t* __restrict levels) const {
#pragma GCC unroll 4
    for (int i = 0; i < count; ++i) {
      const auto bits = std::bit_cast<std::uint32_t>(lights[i]);
      levels[i] = (bits + offsets_[bits >> bucket_shift]) >> bucket_shift;
    }
    for (int i = 0; crowded_ && i < count; ++i) {
      while (std::bit_cast<std::uint32_t>(lights[i]) >= next_start_[levels[i]]) ++levels[i];
    }
  }

 private:
  static constexpr int bucket_shift = 16;

  /// Added to a float's bits, it leaves the level in place of the bucket: the low bits carry where the next
  /// starts.
  std::array<std::uint32_t, (std::bit_cast<std::uint32_t>(1.0F) >> bucket_shift) + 1> offsets_;
  std::array<std::uint32_t, 256> next_start_;
  bool crowded_ = false;  ///< Several levels start in one bucket, as with a gamma well below 1.
};

LevelEncoder::LevelEncoder(const Display& display, int light_channels, bool keep_alpha)
    : display_(display),
      light_channels_(light_channels),
      channels_(keep_alpha ? light_channels : 3),
      gain_(static_cast<float>(std::exp2(display.exposure))) {
  if (display.bits != 8 && display.bits != 16) fail("bits must be 8 or 16, not {}", display.bits);
  if (!std::isfinite(display.gamma) || display.gamma < 0) fail("gamma cannot be {}", display.gamma);
  if (!std::isfinite(display.exposure)) fail("exposure cannot be {}", display.exposure);
  levels_ = std::make_shared<const LevelFinder>(display.gamma);
}

void LevelEncoder::tone_map(const float* in, int count, float* out) const {
  const auto apply = [=, gain = gain_](auto curve) {
    for (int i = 0; i < count; ++i) out[i] = clamp_light(curve(in[i] * gain), 1);
  };
  constexpr float brightest = 1e9F;  // Both curves are white here, and its square is finite.
  switch (display_.tone_map) {
    case ToneMap::clamp: return apply([](float light) { return light; });
    case ToneMap::reinhard:
      return apply([](float light) {
        const float x = clamp_light(light, brightest);
        return x / (1 + x);
      });
    case ToneMap::filmic:  // Narkowicz's fit of the ACES curve.
      return apply([](float light) {
        const float x = clamp_light(light, brightest);
        return x * (2.51F * x + 0.03F) / (x * (2.43F * x + 0.59F) + 0.14F);
      });
    case ToneMap::neutral:
      for (int i = 0; i < count; i += light_channels_) {
        const auto light = [&](int channel) { return clamp_light(in[i + channel] * gain_, brightest); };
        const Color shown = neutral_tone({light(0), light(1), light(2)});
        for (int channel = 0; channel < 3; ++channel) out[i + channel] = clamp_light(shown[channel], 1);
        if (light_channels_ == 4) out[i + 3] = 0;  // Alpha is encoded apart.
      }
  }
}

void LevelEncoder::encode_run(const float* pixels, int pixel_count, std::uint8_t* __restrict out) const {
  std::array<float, longest_run * 4> light;
  tone_map(pixels, pixel_count * light_channels_, light.data());
  const auto alpha = [&](int pixel) { return clamp_light(pixels[pixel * 4 + 3], 1); };
  if (light_channels_ > channels_) {
    for (int i = 0; i < pixel_count * 3; ++i) light[i] = light[i + i / 3] * alpha(i / 3);
  }
  const int count = pixel_count * channels_;
  const int alphas = channels_ == 4 ? pixel_count : 0;  // Alpha is coverage, and stays linear.
  if (display_.bits == 8) {
    levels_->find(light.data(), count, out);
    for (int i = 0; i < alphas; ++i) out[i * 4 + 3] = std::floor(alpha(i) * 255.0 + 0.5);
  } else {
    const double gamma = display_.gamma;
    for (int i = 0; i < count; ++i) {
      const double value = light[i];
      put_16_bits(gamma == Display::srgb ? linear_to_srgb(value) : std::pow(value, 1 / gamma), out + i * 2);
    }
    for (int i = 0; i < alphas; ++i) put_16_bits(alpha(i), out + i * 8 + 6);
  }
}

void LevelEncoder::encode(const float* pixels, int count, std::uint8_t* levels) const {
  for (int done = 0; done < count; done += longest_run) {
    encode_run(pixels + static_cast<std::size_t>(done) * light_channels_, std::min(longest_run, count - done),
               levels + done * pixel_bytes());
  }
}

Raster LevelEncoder::raster(int width, int height, std::function<void(int, std::uint8_t*)> fill_row) const {
  return {width, height, channels_, display_.bits, display_.gamma, std::move(fill_row)};
}

Raster display_raster(const Image& image, const Display& display, bool keep_alpha) {
  const LevelEncoder encoder(display, image.channels(), keep_alpha);
  return encoder.raster(image.width(), image.height(), [encoder, &image](int y, std::uint8_t* row) {
    encoder.encode(image.pixel(0, y), image.width(), row);
  });
}

void for_row_bands(int width, int height, const std::function<void(int, int)>& body) {
  constexpr int band_pixels = 1 << 16;
  parallel_chunks(
      height, std::max(16, band_pixels / std::max(width, 1)),
      [&](std::size_t first, std::size_t end) { body(static_cast<int>(first), static_cast<int>(end)); });
}

void fill_rows(const Raster& raster, std::uint8_t* rows) {
  for_row_bands(raster.width, raster.height, [&](int first, int end) {
    for (int y = first; y < end; ++y) raster.fill_row(y, rows + y * raster.row_bytes());
  });
}

}  // namespace glint
