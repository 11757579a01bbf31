#pragma once

#include <optional>

#include "compare/image_pair.hpp"
#include "glint/compare.hpp"

namespace glint {

/// An image file, or what would be written to one.
struct ImageFile {
  std::string name, bytes;

  /// Throws Error.
  static ImageFile read(const std::filesystem::path& file);
};

struct CompareOptions {
  Tolerances tolerances;
  std::vector<PixelArea> ignored;
  /// Leaves out further frames, pages, layers and channels.
  bool picture_only = false;
  /// Whether FileComparison::previews are wanted.
  bool keep_pictures = false;
};

struct FileComparison {
  /// The failures are of the whole files, and the metrics of `pair`.
  Comparison comparison;
  /// The first frame or layer that fails, or else the one that differs most.
  std::optional<ImagePair> pair;
  /// PNG files of the two sides of `pair`, if they differ or anything fails.
  std::array<std::string, 2> previews;
};

/// Compares each frame and its timing, each page, and each layer and channel. Throws Error.
FileComparison compare_files(const ImageFile& image, const ImageFile& reference,
                             const CompareOptions& options);

}  // namespace glint
