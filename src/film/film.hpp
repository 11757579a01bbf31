#pragma once

#include <string>

#include "base/pixel_area.hpp"
#include "film/channels.hpp"
#include "film/exposure.hpp"

namespace glint {

/// What the samples of a tile add up to, as bytes that only a Film understands. Empty before the first.
/// Checkpoints store them, so their form must stay.
using TileSums = std::string;

/// Whether they are equal but for their spare bytes, in which release 0.2 stored anything.
bool is_same_sums(std::string_view a, std::string_view b);

/// Sums the samples of one tile at a time, channel by channel, and makes pixels of them. A `place` is a pixel
/// of the tile, tile_side to a row.
class Film {
 public:
  /// With `has_alpha`, a pixel's colour is that of its covered part alone, so edges take no fringe from the
  /// rest. With `clear_glass`, alpha is alpha_of_glass.
  Film(std::vector<Channel> channels, bool has_alpha, bool clear_glass = false);

  int pixel_floats() const { return total(channels_, &Channel::pixel_floats); }
  bool holds_only_colors() const {
    return channels_.size() == 1 && channels_[0].kind == Channel::Kind::color;
  }

  /// Goes on from `sums` if they are those of such a film, and else starts with no samples.
  void start(const PixelArea& tile, const TileSums& sums);
  void add(const Samples& samples);
  TileSums sums() const;

  /// By place.
  std::span<const Exposure> exposures() const { return exposures_; }
  Color color_at(int place) const;
  float alpha_at(int place) const;
  /// The tile's rows, one after the other.
  void write(float* pixels) const;

 private:
  /// A bit for each channel whose samples are all zero.
  std::uint32_t blank_channels(const Samples& samples) const;
  void add_observed(const Samples& samples, int first, int end, std::uint32_t blank, double* sums) const;
  /// Of the pixel's samples, in sum.
  double covered(const Exposure& sum) const;
  double color_weight(const Exposure& sum) const;
  float* write_pixel(int place, float* pixel) const;

  std::vector<Channel> channels_;
  bool has_alpha_, clear_glass_;
  std::vector<std::size_t> starts_;  ///< Of each channel within a pixel's `observed_`.
  std::size_t stride_ = 0;
  int weight_plane_ = 0;
  std::size_t weight_start_ = 0;
  PixelArea tile_{};
  std::vector<Exposure> exposures_;
  std::vector<double> observed_;
};

}  // namespace glint
