#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace glint {

/// The CIE x and y of red, green, blue and white.
using Chromaticities = std::array<double, 8>;

/// What an image file says about showing its pixels.
struct ImageTags {
  int orientation = 1;  ///< As in Exif and TIFF, 1 to 8.
  /// An ICC profile, which outranks those below.
  std::string profile;
  /// Light is the stored value to this power. Without it, the format's usual curve holds.
  std::optional<double> gamma;
  std::optional<Chromaticities> primaries;
  /// Those of ITU-R BT.2100, in place of a gamma.
  enum class Curve { usual, pq, hlg } curve = Curve::usual;
};

/// From PNG, JPEG, WebP, AVIF, TIFF and EXR. A damaged tag counts as absent. TIFF's orientation is left out,
/// as its decoder obeys that.
ImageTags read_image_tags(std::string_view bytes);

}  // namespace glint
