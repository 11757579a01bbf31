#include "formats/models/lines.hpp"

#include <map>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "scene/strands.hpp"

namespace glint {

void ModelLines::add(std::span<const std::uint32_t> vertices, std::span<const Vec3> positions,
                     std::span<const Color> colors, int material) {
  if (vertices.size() < 2) return;
  if (points_.size() + vertices.size() > limits::curve_points)
    fail("{}: its lines have more than the limit of {} points", file_.name(), limits::curve_points);
  const bool goes_on =
      !lines_.empty() && lines_.back().material == material && points_.back() == positions[vertices[0]] &&
      (colors.empty() || (colors_.size() == points_.size() && colors_.back() == colors[vertices[0]]));
  if (!goes_on) lines_.push_back({points_.size(), 0, material});
  for (const std::uint32_t vertex : vertices.subspan(goes_on ? 1 : 0)) {
    if (!is_valid_position(positions[vertex])) fail("{}: a line: {}", file_.name(), invalid_position);
    if (lines_.back().size++ > 0) length_ += length(positions[vertex] - points_.back());
    if (!colors.empty()) {
      colors_.resize(points_.size(), Color::all(1));
      colors_.push_back(colors[vertex]);
    }
    points_.push_back(positions[vertex]);
    bounds_.include(positions[vertex]);
  }
}

void ModelLines::append_objects(std::vector<Object>& objects) const {
  if (!(length_ > 0)) return;
  // A few pixels wide in a picture of the whole, unless there are so many that they would merge into a lump.
  const double size = length(bounds_.size()), radius = size * std::min(1.0 / 400, size / length_);
  std::map<int, StrandsBuilder> builders;
  std::vector<ControlPoint> points;
  std::vector<Color> colors;
  for (const Line& line : lines_) {
    points.clear();
    colors.clear();
    for (std::size_t i = line.first; i < line.first + line.size; ++i) {
      points.push_back({points_[i], radius});
      if (!colors_.empty()) colors.push_back(i < colors_.size() ? colors_[i] : Color::all(1));
    }
    StrandsBuilder& builder = builders.try_emplace(line.material, CurveBasis::linear).first->second;
    if (const std::string fault = builder.add(points, colors); !fault.empty())
      fail("{}: {}", file_.name(), fault);
  }
  for (auto& [material, builder] : builders)
    objects.push_back({.shape = std::move(builder).finish(), .material = material, .name = "lines"});
}

}  // namespace glint
