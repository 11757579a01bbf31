#include "stage/sight_lines.hpp"

namespace glint {
namespace {

bool line_meets_box(const Vec3& origin, const Vec3& direction, const Bounds& box) {
  double enter = 0, leave = std::numeric_limits<double>::infinity();
  for (int axis = 0; axis < 3; ++axis) {
    const double a = (box.low[axis] - origin[axis]) / direction[axis];
    const double b = (box.high[axis] - origin[axis]) / direction[axis];
    enter = std::max(enter, std::min(a, b));
    leave = std::min(leave, std::max(a, b));
  }
  return enter <= leave * (1 + 1e-9);
}

bool lets_light_through(const Material& material) {
  const auto& glass = material.get<part::Specular>();
  return max_component(glass.kt.value) > 0.5F || glass.transmission.value > 0.5F ||
         material.get<part::Presence>().opacity.value < 0.5F;
}

}  // namespace

SightLines::SightLines(const SceneDescription& scene) : scene_(scene) {
  for (const Object& object : scene.objects) {
    const auto* shape = std::get_if<MeshShape>(&object.shape);
    if (shape == nullptr || object.is_piece) continue;
    const auto [entry, is_new] = mesh_bounds_.try_emplace(shape->mesh.get());
    if (is_new) entry->second = bounds_of(object.shape);
    bounds_.include(entry->second.transformed(*object.transform));
  }
}

std::vector<SightLines::Crossing> SightLines::crossings(const Vec3& origin, const Vec3& direction) const {
  std::vector<Crossing> found;
  for (const Object& object : scene_.objects) {
    const auto* shape = std::get_if<MeshShape>(&object.shape);
    if (shape == nullptr || object.is_piece) continue;
    const Mesh& mesh = *shape->mesh;
    const Transform to_object = object.transform->inverse();
    const Vec3 from = to_object.point(origin), along = to_object.vector(direction);
    if (!line_meets_box(from, along, mesh_bounds_.at(&mesh))) continue;
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      // The line passes through the triangle if it passes all three edges on the same side.
      const Triangle& corners = mesh.triangles[i];
      const Vec3 a = mesh.positions[corners[0]] - from, b = mesh.positions[corners[1]] - from;
      const Vec3 c = mesh.positions[corners[2]] - from;
      const Vec3 across = cross(along, a);
      const double ab = dot(across, b), ca = -dot(across, c);
      if (ab * ca < 0) continue;
      const double bc = dot(along, cross(b, c)), facing = ab + bc + ca;
      if (ab * bc < 0 || ca * bc < 0 || facing == 0) continue;
      const double distance = dot(a, cross(b, c)) / facing;
      const std::size_t offset = shape->has_face_materials() ? mesh.material_offsets[i] : 0;
      const Material& material = scene_.materials[object.material + offset];
      if (distance > 0 && !lets_light_through(material))
        found.push_back({distance, facing < 0 || !material.is_single_sided()});
    }
  }
  return found;
}

std::optional<SightLines::View> SightLines::view(const Vec3& origin, const Vec3& direction) const {
  std::vector<Crossing> found = crossings(origin, direction);
  std::ranges::sort(found, {},
                    [](const Crossing& crossing) { return std::pair(crossing.distance, !crossing.seen); });
  double start = 0;
  for (const auto& [distance, seen] : found) {
    if (seen) return View{start, distance};
    start = distance;
  }
  return std::nullopt;
}

double SightLines::free_distance(const Vec3& origin, const Vec3& direction) const {
  double nearest = std::numeric_limits<double>::infinity();
  for (const Crossing& crossing : crossings(origin, direction))
    nearest = std::min(nearest, crossing.distance);
  return nearest;
}

}  // namespace glint
