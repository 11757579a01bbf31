#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "base/pixel_area.hpp"
#include "film/passes.hpp"
#include "glint/image.hpp"
#include "image/stamp.hpp"

namespace glint {

/// In the order of Pass.
const std::vector<std::string>& pass_names();

/// Reads names separated by commas. Throws Error.
std::vector<Pass> parse_passes(std::string_view list);

struct PassImage {
  Pass pass;
  const Image* image;
};

/// Which passes go with a picture, and into which files.
struct PassFiles {
  std::vector<Pass> extra;
  std::string format;  ///< An extension without its dot. Empty for the picture's.
  /// Whether all go into one EXR: the picture's, if that is one, or else one named like "out.layers.exr".
  bool as_layers = false;

  /// The colour pass, then each of `extra` once, in the order of Pass.
  std::vector<Pass> all() const;
  /// "out.depth.png" for "out.png"; `picture` itself for the colour pass.
  std::filesystem::path file_of(const std::filesystem::path& picture, Pass pass) const;
  /// Each once.
  std::vector<std::filesystem::path> files(const std::filesystem::path& picture) const;
  /// Those that one of these files holds. Layers always have the colour pass among them.
  std::vector<PassImage> passes_in(const std::filesystem::path& file, const std::filesystem::path& picture,
                                   std::vector<PassImage> passes) const;
};

/// The bytes of `file` for those passes, of which only an EXR may have several. A float format gets their
/// values, a 16-bit PNG those of ids and depths, and any other a picture of them. Throws Error.
std::string encode_passes(std::span<const PassImage> passes, const std::filesystem::path& file,
                          bool as_layers, const Display& display, Stamp stamp,
                          const std::optional<PixelArea>& crop = {});

}  // namespace glint
