#pragma once

#include <vector>

#include "glint/image.hpp"
#include "image/bitmap.hpp"

namespace glint {

/// Undoes the display encoding of an image file, and tells what such a file makes of any light. Colours are
/// linear and multiplied by alpha, which is channel 3.
class StoredLight {
 public:
  /// `file` must outlive this. It is taken to be encoded by `display`, unless it is linear.
  StoredLight(const Bitmap& file, const Display& display);

  float read(std::size_t pixel, int channel) const;
  /// What `read` would give had this been stored. `value` is not multiplied by `alpha`.
  float rounded(float value, float alpha, int channel) const;
  /// Any more is stored as this.
  float ceiling(int channel) const;

 private:
  float light_of(std::size_t level) const;

  const Bitmap& file_;
  /// The least light of each level. Empty for a linear file.
  std::vector<float> starts_;
};

}  // namespace glint
