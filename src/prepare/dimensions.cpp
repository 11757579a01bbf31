#include "prepare/dimensions.hpp"

#include <fmt/core.h>

#include "stage/framing.hpp"

// Places in the image are vectors with a z of 0.
namespace glint {
namespace {

/// Four digits, or all of those before the point.
std::string size_text(double size, const std::string& unit) {
  return (size >= 1e4 && size < 1e12 ? fmt::format("{:.0f}", size) : fmt::format("{:.4g}", size)) +
         (unit.empty() ? "" : " " + unit);
}

double half_width_of(const std::string& label, int height) {
  return 0.21 * height * static_cast<double>(label.size());
}

/// `outwards` is the way, of unit length, that the extension lines take from the edge.
Dimension draw_dimension(const Vec3& from, const Vec3& to, const Vec3& outwards, std::string label,
                         int label_height) {
  const double unit = label_height / 4.0;
  const Vec3 along = normalized(to - from), offset = outwards * (3 * unit);
  Vec3 across{-along.y(), along.x()};
  if (dot(across, outwards) < 0) across = -across;
  const auto flat = [](const Vec3& point) {
    return Vec2f{static_cast<float>(point.x()), static_cast<float>(point.y())};
  };
  const double half_width = half_width_of(label, label_height);
  const double clearance = unit + std::abs(across.x()) * half_width + std::abs(across.y()) * 1.2 * unit;
  Dimension dimension{{{flat(from + offset), flat(to + offset)}},
                      std::move(label),
                      flat((from + to) / 2 + offset + across * clearance),
                      label_height};
  const double head = std::min(1.6 * unit, length(to - from) / 3);
  for (const auto& [end, inwards] : {std::pair(from, along), std::pair(to, -along)}) {
    dimension.strokes.push_back({flat(end + outwards * (0.6 * unit)), flat(end + offset + outwards * unit)});
    for (const double side : {-0.25, 0.25})
      dimension.strokes.push_back(
          {flat(end + offset), flat(end + offset + (inwards + across * side) * head)});
  }
  return dimension;
}

bool has_dark_background(const SceneDescription& scene) {
  const Environment& sky = scene.environment;
  const Color color = sky.type == Environment::Type::color      ? sky.color * sky.strength
                      : sky.type == Environment::Type::gradient ? sky.ground * sky.strength
                                                                : Color::all(1);
  const Color shown = scene.settings.backdrop.value_or(color);
  return !scene.settings.transparent && shown.x + shown.y + shown.z < 0.6F;
}

}  // namespace

std::vector<Dimension> measure_dimensions(const SceneDescription& scene, const Lens& lens,
                                          const RenderSpace& space) {
  const Bounds box = tight_bounds(scene.objects);
  if (box.empty()) return {};
  std::array<Vec3, 8> corners;
  for (int i = 0; i < 8; ++i) {
    const std::optional<Vec3> place = place_in_image(lens, space.from_world().point(box.corner(i)));
    if (!place || max_component(abs(*place)) > 1e6) return {};
    corners[i] = *place;
  }
  const int label_height = std::max(std::min(scene.settings.width, scene.settings.height) / 24, 17);
  std::vector<Dimension> dimensions;
  for (int axis = 0; axis < 3; ++axis) {
    double best = -std::numeric_limits<double>::infinity();
    std::optional<Dimension> chosen;
    for (int i = 0; i < 8; ++i) {
      const Vec3 from = corners[i], to = corners[i | 1 << axis], along = normalized(to - from);
      if (length(to - from) < 2) continue;
      for (const Vec3& across : {Vec3{-along.y(), along.x()}, Vec3{along.y(), -along.x()}}) {
        if (std::ranges::any_of(corners,
                                [&](const Vec3& corner) { return dot(corner - from, across) > 0.01; }))
          continue;
        // Below the object, or else to its right. The extension lines go on along another edge, if one
        // serves.
        const double merit = across.y() + 0.1 * across.x();
        if (merit <= best) continue;
        best = merit;
        Vec3 outwards = across;
        double least = 0.5;
        for (const int other : {(axis + 1) % 3, (axis + 2) % 3}) {
          const Vec3 way = normalized(from - corners[i ^ 1 << other]);
          const double fit = dot(way, across) - 0.3 * std::abs(way.y());
          if (fit > least) std::tie(least, outwards) = std::pair(fit, way);
        }
        chosen = draw_dimension(from, to, outwards, size_text(box.size()[axis], scene.unit), label_height);
      }
    }
    if (!chosen) continue;
    chosen->is_on_dark = has_dark_background(scene);
    chosen->label_center.x = std::min(
        chosen->label_center.x, lens.size.x - static_cast<float>(half_width_of(chosen->label, label_height)));
    dimensions.push_back(std::move(*chosen));
  }
  return dimensions;
}

}  // namespace glint
