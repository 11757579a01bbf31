#include "shading/volumes/course.hpp"

#include "shading/medium_stack.hpp"
#include "shading/scene_tables.hpp"

namespace glint::volumes {

int Course::steps_across(const Matter::Cell& cell, float distance, float by_depth, float by_detail) const {
  constexpr float most_when_even = 64, most = 1024;
  const float voxels = max_component(abs(step) * body->matter->detail) * distance;
  const float wanted = std::min(cell.low == cell.high ? most_when_even : 2 * voxels,
                                max_component(body->extinction) * cell.high * distance * by_depth);
  return 1 + static_cast<int>(std::min(most, std::max(wanted, cell.glow > 0 ? voxels * by_detail : 0)));
}

bool is_present(const SceneTables& tables, const Body& body, std::uint32_t media) {
  if (media == 0) return body.solid == 0;
  const MediumStack stack(media);
  const std::vector<Interior>& interiors = tables.materials->media;
  return (body.solid == 0 || stack.holds(body.solid)) &&
         interiors[stack.filling(interiors)].priority <= body.priority;
}

Color even_extinction(const SceneTables& tables, std::uint32_t media) {
  const std::vector<Interior>& interiors = tables.materials->media;
  const std::optional<Medium>& medium = interiors[MediumStack(media).filling(interiors)].medium;
  return medium ? std::visit([](const auto& kind) { return kind.extinction; }, *medium) : Color{};
}

const std::vector<Course>& courses_of(const SceneTables& tables, const Ray& ray) {
  thread_local std::vector<Course> own;
  std::vector<Course>& courses = own;
  courses.clear();
  const Table& table = *tables.volumes;
  const auto add = [&](std::size_t index) {
    const Body& body = table.bodies[index];
    if (!is_present(tables, body, ray.media)) return;
    const Vec3f origin = body.to_cells.vector(ray.origin) + body.to_cells.offset,
                step = body.to_cells.vector(ray.direction);
    float enter = ray.start, leave = ray.end;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      const float inverse = 1 / (std::abs(step[axis]) > 1e-20F ? step[axis] : 1e-20F);
      const float a = -origin[axis] * inverse,
                  b = (static_cast<float>(body.matter->counts[axis]) - origin[axis]) * inverse;
      enter = std::max(enter, std::min(a, b));
      leave = std::min(leave, std::max(a, b));
    }
    if (enter < leave && is_finite(origin + step * leave))
      courses.push_back({&body, origin + step * enter, step, enter, leave - enter});
  };
  if (table.tree.nodes.empty()) {
    for (std::size_t i = 0; i < table.bodies.size(); ++i) add(i);
  } else {
    table.tree.walk(BoxProbe({ray.origin.as<double>(), ray.direction.as<double>()}, ray.start), ray.end, add);
  }
  return courses;
}

}  // namespace glint::volumes
