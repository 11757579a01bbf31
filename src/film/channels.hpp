#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "base/float_vector.hpp"

// A list of named channels says what is recorded of each sample, how a Film sums that, and what a pixel holds
// on a Canvas, in a checkpoint and between ranks.
namespace glint {

/// The mean of a pixel's samples, and two measures of the noise of its brightness.
struct Estimate {
  Color mean;
  /// Half of the difference between the means of two halves of the samples. It is noise of just the size of
  /// the mean's own, and stays so under any filter that both go through.
  float imbalance = 0;
  /// As if the samples were independent: steadier, but too high where they are well spread. Negative if there
  /// was one sample.
  float variance = 0;
};

struct Channel {
  /// What a pixel gets from its samples.
  enum class Kind {
    color,     ///< The mean of their own colours.
    coverage,  ///< The mean of their own coverages.
    mean,
    share,     ///< A part of their colours, which is divided as those are.
    estimate,  ///< An Estimate.
    weighted,  ///< The mean, by the channel of the kind `weight`.
    weight,    ///< Nothing.
  };

  std::string_view name;
  int width;  ///< The numbers that a sample has.
  Kind kind;

  /// Of Samples::observed.
  constexpr int planes() const { return kind <= Kind::coverage ? 0 : width; }
  constexpr int pixel_floats() const {
    return kind == Kind::weight ? 0 : kind == Kind::estimate ? width + 2 : width;
  }
};

/// The sum of a size over the channels before the one of this name, or else over all.
constexpr int total(std::span<const Channel> channels, int (Channel::*size)() const,
                    std::string_view before = {}) {
  int sum = 0;
  for (const Channel& channel : channels) {
    if (channel.name == before) break;
    sum += (channel.*size)();
  }
  return sum;
}

/// Samples that go onto a film together. Those of a pixel follow each other, in order.
struct alignas(64) Samples {
  static constexpr int capacity = 1024;
  /// One number for each sample.
  using Plane = std::array<float, capacity>;

  std::uint32_t x[capacity], y[capacity];
  std::uint32_t index[capacity];  ///< Of the sample within its pixel.
  Plane color[3];
  Plane coverage;               ///< How much of the background is hidden, from 0 to 1.
  std::vector<Plane> observed;  ///< The planes of all other channels, in their order.
  int size;
};

}  // namespace glint
