#include "prepare/motion.hpp"

#include "base/fail.hpp"

namespace glint {
namespace {

/// The point that lies in the triangle of `after` as `point` does in that of `before`.
Vec3 carried_along(const Vec3& point, const Triangle& corners, const Mesh& before, const Mesh& after) {
  const auto frame_of = [&](const Mesh& mesh) {
    const Vec3 a = mesh.positions[corners[0]], ab = mesh.positions[corners[1]] - a,
               ac = mesh.positions[corners[2]] - a;
    return Transform::from_columns(ab, ac, normalized(cross(ab, ac)), a);
  };
  return frame_of(after).point(frame_of(before).inverse().point(point));
}

}  // namespace

MotionField::MotionField(const SceneDescription& now, SceneDescription next, const RenderSpace& space)
    : now_(now),
      next_(std::move(next)),
      space_(space),
      lens_(prepare_lens(now.camera, now.settings, space)),
      next_lens_(prepare_lens(next_.camera, next_.settings, space)) {
  if (lens_.type != Camera::Type::perspective && lens_.type != Camera::Type::orthographic)
    fail("{}: the motion pass needs a perspective or orthographic camera", now.source_files.front());
}

Vec3 MotionField::shift_of(std::size_t object, const Mesh* mesh, std::uint32_t primitive, Vec3f point) const {
  const Vec3 start = space_.to_world(point);
  Vec3 end = start;
  if (object < std::min(now_.objects.size(), next_.objects.size())) {
    const Object &before = now_.objects[object], &after = next_.objects[object];
    const auto *own = std::get_if<MeshShape>(&before.shape), *later = std::get_if<MeshShape>(&after.shape);
    const bool deforms = own != nullptr && later != nullptr && own->mesh.get() == mesh &&
                         own->mesh != later->mesh && mesh->positions.size() == later->mesh->positions.size();
    if (deforms || !(*before.transform == *after.transform)) {
      const Vec3 local = before.transform->inverse().point(start);
      end = after.transform->point(
          deforms ? carried_along(local, mesh->triangles[primitive], *mesh, *later->mesh) : local);
    }
  }
  const auto from = place_in_image(lens_, space_.from_world().point(start));
  const auto to = place_in_image(next_lens_, space_.from_world().point(end));
  return from && to && max_component(abs(*to - *from)) < 1e30 && is_finite(*to) ? *to - *from : Vec3{};
}

}  // namespace glint
