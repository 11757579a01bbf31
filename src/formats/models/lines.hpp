#pragma once

#include "formats/models/reader.hpp"

namespace glint {

/// The lines of a file that has no faces.
class ModelLines {
 public:
  explicit ModelLines(const ModelFile& file) : file_(file) {}

  /// A line through these vertices, of which `colors` has all or none. It continues the one before if it
  /// starts at its end, since exporters cut strands into edges. Throws Error.
  void add(std::span<const std::uint32_t> vertices, std::span<const Vec3> positions,
           std::span<const Color> colors, int material);

  /// One object of strands for each material. Files give no radius, so it follows from the drawing's size.
  void append_objects(std::vector<Object>& objects) const;

 private:
  struct Line {
    std::size_t first, size;
    int material;
  };

  const ModelFile& file_;
  std::vector<Vec3> points_;
  std::vector<Color> colors_;  ///< Up to the last point that has one.
  std::vector<Line> lines_;
  Bounds bounds_;
  double length_ = 0;
};

}  // namespace glint
