#pragma once

#include <algorithm>
#include <bit>
#include <cmath>

#include "film/negative.hpp"

namespace glint {

/// A colour from 0 to 2^32, to one part in 2,048. Each channel is a float of 6 and 10 bits, with no sign.
class ShortColor {
 public:
  ShortColor() = default;
  explicit ShortColor(Color color) : channels_{shortened(color.x), shortened(color.y), shortened(color.z)} {}

  [[gnu::always_inline]] Color color() const { return {at(0), at(1), at(2)}; }

 private:
  static constexpr std::uint32_t least = std::bit_cast<std::uint32_t>(0x1p-32F), dropped_bits = 13;

  static std::uint16_t shortened(float value) {
    const auto bits = std::bit_cast<std::uint32_t>(value > 0x1p-32F ? std::min(value, 0x1.ffp31F) : 0x1p-32F);
    return static_cast<std::uint16_t>((bits - least + (1U << (dropped_bits - 1))) >> dropped_bits);
  }
  [[gnu::always_inline]] float at(int channel) const {
    const std::uint32_t bits = channels_[channel];
    return std::bit_cast<float>(bits == 0 ? 0 : (bits << dropped_bits) + least);
  }

  std::array<std::uint16_t, 3> channels_;
};

/// The noise of an Estimate, as the roots of shares of its brightness. Samples are never negative, so neither
/// measure can be much above that.
class ShortNoise {
 public:
  ShortNoise() = default;
  explicit ShortNoise(const Estimate& estimate) {
    const float brightness = std::max(brightness_of(estimate.mean), 1e-30F);
    const auto root = [&](float value) {
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is never negative, and lround would call libm.
      return static_cast<int>(std::sqrt(std::min(1.0F, value / (widest * brightness))) * steps + 0.5F);
    };
    const int size = root(std::abs(estimate.imbalance));
    imbalance_ = static_cast<std::int8_t>(estimate.imbalance < 0 ? -size : size);
    deviation_ = static_cast<std::int8_t>(estimate.variance < 0 ? -1 : root(std::sqrt(estimate.variance)));
  }

  [[gnu::always_inline]] Estimate of(Color mean) const {
    const float unit = brightness_of(mean) * (widest / (steps * steps));
    const float deviation = static_cast<float>(deviation_ * deviation_) * unit;
    return {mean, static_cast<float>(imbalance_ * std::abs(imbalance_)) * unit,
            deviation_ < 0 ? -1 : deviation * deviation};
  }

 private:
  static constexpr float widest = 1.5F, steps = 127;

  std::int8_t imbalance_, deviation_;
};

/// A NegativePixel in two fifths of the room. What is seen directly, and alpha, stay exact.
struct PackedPixel {
  Color seen;
  float depth;
  ShortColor direct, indirect, glossy, albedo, shine;
  ShortNoise direct_noise, indirect_noise, glossy_noise;
  std::array<std::int16_t, 4> normal_and_openness;

  /// It follows only where there is alpha, or the view is blurred.
  struct More {
    float solid, shadow;
    ShortNoise seen_noise, albedo_noise, shadow_noise;
    std::uint16_t spare;
  };

  static constexpr float unit = 32767;
};

/// How many bytes a pixel of a negative takes.
enum class NegativeForm : std::size_t {
  packed = sizeof(PackedPixel),
  packed_with_more = sizeof(PackedPixel) + sizeof(PackedPixel::More),
  exact = sizeof(NegativePixel)
};

/// For a form that is packed.
void pack_pixel(const NegativePixel& pixel, NegativeForm form, std::byte* to);

/// The pixels of a negative, row by row.
struct StoredNegative {
  const std::byte* pixels;
  int width, height;
  NegativeForm form;

  /// Once inlined, it costs only for the members that are used.
  [[gnu::always_inline]] NegativePixel at(int x, int y) const {
    const std::byte* start =
        pixels + (static_cast<std::size_t>(y) * width + x) * static_cast<std::size_t>(form);
    if (form == NegativeForm::exact) return *reinterpret_cast<const NegativePixel*>(start);
    const auto& own = *reinterpret_cast<const PackedPixel*>(start);
    const auto share = [&](int i) { return static_cast<float>(own.normal_and_openness[i]) * (1 / own.unit); };
    NegativePixel pixel{.seen = {own.seen},
                        .direct = own.direct_noise.of(own.direct.color()),
                        .indirect = own.indirect_noise.of(own.indirect.color()),
                        .glossy = own.glossy_noise.of(own.glossy.color()),
                        .albedo = {own.albedo.color()},
                        .shine = own.shine.color(),
                        .normal = {share(0), share(1), share(2)},
                        .depth = own.depth,
                        .openness = share(3)};
    if (form == NegativeForm::packed) return pixel;
    const auto& more = *reinterpret_cast<const PackedPixel::More*>(start + sizeof own);
    pixel.seen = more.seen_noise.of(pixel.seen.mean);
    pixel.albedo = more.albedo_noise.of(pixel.albedo.mean);
    pixel.shadow = more.shadow_noise.of(Color::all(more.shadow));
    pixel.solid = more.solid;
    return pixel;
  }
};

}  // namespace glint
