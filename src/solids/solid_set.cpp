#include "solids/solid_set.hpp"

#include "solids/sweep.hpp"

namespace glint {
namespace {

/// The kernels' hits are off by up to this share of the numbers that gave them, and along a slanted ray by
/// more, of which up to `most_slanted` times is allowed for.
constexpr double float_rounding = 0x1p-22, most_slanted = 16;

/// Those of the second and third corner, at the point of the triangle's plane that is nearest to `point`.
std::array<double, 2> corner_weights(const std::array<Vec3, 3>& corners, const Vec3& point) {
  const Vec3 u = corners[1] - corners[0], v = corners[2] - corners[0], p = point - corners[0];
  const Vec3 area = cross(u, v);
  if (dot(area, area) == 0) return {};
  return {dot(cross(p, v), area) / dot(area, area), dot(cross(u, p), area) / dot(area, area)};
}

/// Infinite for one that is flat.
double radius_of_leaf(const Solid::Leaf& leaf) {
  if (const auto* sphere = std::get_if<Sphere>(&leaf.form)) return sphere->radius;
  if (const auto* cone = std::get_if<Cone>(&leaf.form)) return std::max(cone->base_radius, cone->apex_radius);
  if (const auto* torus = std::get_if<Torus>(&leaf.form)) return torus->tube_radius;
  if (const auto* implicit = std::get_if<Implicit>(&leaf.form))
    return max_component(implicit->box.size()) / 2;
  return std::numeric_limits<double>::infinity();
}

std::uint32_t material_of_piece(const Solid::Piece& piece, std::uint32_t triangle) {
  const bool own = piece.mesh.mesh && piece.mesh.has_face_materials();
  return piece.material + (own ? piece.mesh.mesh->material_offsets[triangle] : 0);
}

void describe_crossing(const SolidSet::Member& member, const Line& line, const SolidCrossing& crossing,
                       SolidHit& hit) {
  const Solid::Piece& piece = member.solid.pieces[crossing.piece];
  hit.id = member.id + crossing.piece;
  hit.triangle = 0;
  std::array<double, 2> detail{};
  if (piece.mesh.mesh) {
    const bool box = std::holds_alternative<Bounds>(crossing.leaf->form);
    const Vec3 point = piece.to_local.point(line.at(crossing.t));
    hit.triangle = box ? 2 * crossing.face : crossing.face;
    detail = corner_weights(piece.mesh.corners({}, hit.triangle), point);
    if (box && detail[0] < 0) detail = corner_weights(piece.mesh.corners({}, ++hit.triangle), point);
  } else {
    detail[0] = scale_of(piece.to_local) / (member.scale * radius_of_leaf(*crossing.leaf));
  }
  for (int i = 0; i < 2; ++i) hit.detail[i] = static_cast<float>(std::clamp(detail[i], -1e30, 1e30));
  hit.material = crossing.owner == crossing.leaf
                     ? material_of_piece(piece, hit.triangle)
                     : material_of_piece(member.solid.pieces[crossing.owner->first_piece], 0);
  // So the next ray starts beyond all faces that are flush with this one.
  hit.slack = static_cast<float>(std::min(crossing.leaf->size * member.scale, 1e30));
}

}  // namespace

std::vector<std::shared_ptr<const SolidSet>> gather_solids(std::span<const Object> objects,
                                                           std::span<const std::uint32_t> first_ids,
                                                           const Transform& from_world, ClosedMeshes& cache,
                                                           const std::vector<bool>& absent) {
  SolidSet set;
  std::vector<Bounds> boxes;
  MeshBounds mesh_bounds;
  for (std::uint32_t i = 0; i < objects.size(); ++i) {
    if (!absent.empty() && absent[i]) continue;
    const Object& object = objects[i];
    const auto* sphere = std::get_if<Sphere>(&object.shape);
    const bool is_planet = sphere != nullptr && sphere->needs_double(from_world * *object.transform);
    if (object.is_piece || !(is_planet || std::holds_alternative<Csg>(object.shape) ||
                             std::holds_alternative<Implicit>(object.shape)))
      continue;
    Solid solid(objects.subspan(i), mesh_bounds, cache);
    if (solid.tree.nodes.empty()) continue;
    const Transform to_render = from_world * *object.transform;
    const Bounds& box = solid.tree.nodes[0].box;
    boxes.push_back(is_endless(box) ? Bounds{Vec3::all(-boundless), Vec3::all(boundless)}
                                    : box.transformed(to_render));
    const double scale =
        std::max({length(to_render.column(0)), length(to_render.column(1)), length(to_render.column(2))});
    set.members.push_back({std::move(solid), to_render.inverse(), scale, first_ids[i]});
  }
  // A mesh that an animation deforms is a new one in each frame.
  std::erase_if(cache, [](const auto& entry) { return entry.second.use_count() == 1; });
  if (set.members.empty()) return {};
  set.tree = BoxTree(boxes, 1);
  return {std::make_shared<const SolidSet>(std::move(set))};
}

bool find_solid_hit(const SolidSet& solids, const SolidRay& ray, SolidHit& hit) {
  thread_local Sweep sweep;
  const Line line{ray.origin.as<double>(), ray.direction.as<double>()};
  const double speed = length(line.direction), offset = max_component(abs(line.origin)) / speed;
  const auto leeway = [&](const RivalHit& rival, double slant) {
    return rival.id == RivalHit::absent ? 0 : float_rounding * slant * (offset + rival.t);
  };
  RivalHit nearest = ray.nearest;
  const double start = std::max(ray.t_min - leeway(ray.passed, most_slanted), 0.0);
  double end = nearest.t + leeway(nearest, most_slanted);
  bool found = false;
  solids.tree.walk(BoxProbe(line, start), end, [&](std::uint32_t index) {
    const SolidSet::Member& member = solids.members[index];
    const Line local = line.moved(member.from_render);
    sweep.begin(member.solid, local, start, end);
    while (const std::optional<SolidCrossing> crossing = sweep.next()) {
      const Transform& map = member.from_render;
      const Vec3 &own = crossing->normal,
                 normal = normalized(map.row(0) * own.x() + map.row(1) * own.y() + map.row(2) * own.z());
      const double slant = std::min(speed / std::abs(dot(normal, line.direction)), most_slanted);
      const auto ties_with = [&](const RivalHit& rival) {
        return std::abs(crossing->t - rival.t) < leeway(rival, slant);
      };
      const std::uint32_t id = member.id + crossing->piece;
      const auto t = static_cast<float>(crossing->t);
      if (ties_with(ray.passed) ? id <= ray.passed.id : t <= std::max(ray.t_min, ray.passed.t)) continue;
      if (ties_with(nearest) ? id > nearest.id : t > nearest.t) return;

      hit.t = ties_with(nearest) ? std::max(t, nearest.t) : t;
      hit.normal = normal.as<float>();
      describe_crossing(member, local, *crossing, hit);
      nearest = {hit.t, id};
      end = nearest.t + leeway(nearest, most_slanted);
      found = true;
      return;
    }
  });
  return found;
}

std::pair<Vec3f, Vec3f> corners_around(const SolidSet& solids) {
  const Bounds box = overlap_of(solids.tree.nodes[0].box, {Vec3::all(-1e17), Vec3::all(1e17)});
  const Bounds roomy = padded(box, 1e-6 * max_component(max(abs(box.low), abs(box.high))));
  return {roomy.low.as<float>(), roomy.high.as<float>()};
}

}  // namespace glint
