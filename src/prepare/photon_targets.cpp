#include "prepare/photon_targets.hpp"

#include <functional>
#include <utility>

#include "base/stop.hpp"
#include "bvh/glides.hpp"

namespace glint {
namespace {

/// Up to this many objects are each a target, however close together.
constexpr std::size_t few_targets = 32;
/// A list of shapes is cut into about this many parts at most.
constexpr std::size_t finest_cut = 4096;

struct Piece {
  Bounds bounds;
  std::uint32_t last_id = 0;
  double radius = 0;  ///< 0 for that of the bounds.

  double reach() const { return radius > 0 ? radius : std::max(length(bounds.size()) / 2, 1e-6); }
};

/// Appends pieces that hold those from `begin` up to `end`: one around them all, unless its halves offer
/// photons less than half the area to miss in. Returns that area over pi, and includes them in `all`.
double cover(const std::function<Piece(std::size_t)>& piece_at, std::size_t begin, std::size_t end,
             std::size_t grain, std::vector<Piece>& pieces, Piece& all) {
  stop_if_asked();
  const std::size_t before = pieces.size();
  Piece own;
  double parts_area = std::numeric_limits<double>::infinity();
  if (end - begin > grain) {
    parts_area = cover(piece_at, begin, (begin + end) / 2, grain, pieces, own);
    parts_area += cover(piece_at, (begin + end) / 2, end, grain, pieces, own);
  } else if (end - begin == 1) {
    own = piece_at(begin);
  } else {
    for (std::size_t i = begin; i < end; ++i) own.bounds.include(piece_at(i).bounds);
    own.last_id = piece_at(end - 1).last_id;
  }
  all.last_id = own.last_id;
  if (own.bounds.empty()) return 0;
  all.bounds.include(own.bounds);
  const double area = own.reach() * own.reach();
  if (2 * parts_area < area) return parts_area;
  pieces.resize(before);
  pieces.push_back(own);
  return area;
}

void cover_all(const std::function<Piece(std::size_t)>& piece_at, std::size_t count,
               std::vector<Piece>& pieces) {
  Piece all;
  if (count > 0) cover(piece_at, 0, count, (count + finest_cut - 1) / finest_cut, pieces, all);
}

bool turns_light(const MaterialRecord& material, bool in_medium) {
  if (material.features.has(feature::mirror)) return true;
  if (!material.features.has(feature::transmission)) return false;
  if (!material.features.has(feature::unbent) || in_medium) return true;
  return material.features.has(feature::thin) && material.features.has(feature::fresnel | feature::blur);
}

void add_pieces(const SceneTables& tables, std::size_t object, bool in_medium, std::vector<Piece>& pieces) {
  const Placement& placement = tables.geometry->placement(object);
  const std::uint32_t first_id = tables.geometry->first_ids[object],
                      end_id = tables.geometry->first_ids[object + 1];
  const MaterialRecord* materials = &tables.materials->records[placement.material & material_flag::index];
  const MeshShape* mesh = placement.mesh();
  const bool by_face = mesh != nullptr && mesh->has_face_materials();
  if (!by_face && !turns_light(*materials, in_medium)) return;
  const auto* sphere = placement.instance < 0 ? std::get_if<Sphere>(&placement.shape) : nullptr;
  if (const Glide* glide = glide_of(*tables.geometry, object)) {
    const float share = tables.geometry->glide_share;
    return pieces.push_back({glide->bounds_at(share), end_id - 1,
                             sphere != nullptr ? glide->sphere_at(placement, 0, share).radius : 0});
  }
  if (mesh != nullptr && placement.instance < 0) {
    const auto triangle = [&](std::size_t i) {
      const auto index = static_cast<std::uint32_t>(i);
      const bool turns = !by_face || turns_light(materials[mesh->mesh->material_offsets[i]], in_medium);
      return Piece{turns ? mesh->primitive_bounds(placement.to_render(), index) : Bounds{}, first_id + index};
    };
    return cover_all(triangle, mesh->primitive_count(), pieces);
  }
  pieces.push_back({placement.bounds(), end_id - 1});
  if (sphere != nullptr) pieces.back().radius = sphere->placed(placement.to_render()).radius;
}

/// Caustics mostly fall within a few sizes of what makes them, but a far mirror must keep some photons.
float relevance_of(const PhotonTarget& target, std::span<const Vec3f> seen) {
  constexpr float near = 12, least = 0.01F;
  float nearest = std::numeric_limits<float>::infinity();
  for (const Vec3f point : seen)
    nearest = std::min(nearest, dot(point - target.center, point - target.center));
  return seen.empty() ? 1 : std::clamp(near * near * target.radius * target.radius / nearest, least, 1.0F);
}

}  // namespace

std::size_t PhotonTargets::owner_of(std::uint32_t id) const {
  if (std::ranges::any_of(unbounded, [&](IdRange range) { return id >= range.first && id <= range.last; }))
    return bounded;
  const std::span<const PhotonTarget> by_id(list.data(), bounded);
  return std::ranges::lower_bound(by_id, id, {}, &PhotonTarget::last_id) - by_id.begin();
}

PhotonTargets find_photon_targets(const SceneTables& tables, Vec3f eye, std::span<const Vec3f> seen,
                                  bool in_medium) {
  const std::vector<Features> features = tables.object_features();
  Piece everything{{Vec3::all(-1), Vec3::all(1)}};
  everything.bounds.include(eye.as<double>());
  std::vector<Piece> pieces;
  std::vector<PhotonTargets::IdRange> unbounded;
  for (std::size_t i = 0; i < features.size(); ++i) {
    stop_if_asked();
    const Placement& placement = tables.geometry->placement(i);
    everything.bounds.include(placement.bounds());
    if (!features[i].has(feature::mirror | feature::transmission)) continue;
    std::size_t end = i + 1;
    while (end < features.size() && tables.geometry->placement(end).is_piece) ++end;
    const bool has_pieces = end > i + 1;
    const PhotonTargets::IdRange ids{tables.geometry->first_ids[i], tables.geometry->first_ids[end] - 1};
    if (placement.bounds().empty()) {
      if (has_pieces ||
          turns_light(tables.materials->records[placement.material & material_flag::index], in_medium))
        unbounded.push_back(ids);
    } else if (has_pieces) {
      pieces.push_back({placement.bounds(), ids.last});
    } else {
      add_pieces(tables, i, in_medium, pieces);
    }
  }
  if (pieces.size() > few_targets) {
    const std::vector<Piece> each = std::exchange(pieces, {});
    cover_all([&](std::size_t i) { return each[i]; }, each.size(), pieces);
  }
  PhotonTargets targets{
      .bounded = pieces.size(), .unbounded = unbounded, .run_up = static_cast<float>(4 * everything.reach())};
  if (!unbounded.empty()) pieces.push_back({everything.bounds, 0, 2 * everything.reach()});
  for (const Piece& piece : pieces) {
    PhotonTarget target{piece.bounds.center().as<float>(), static_cast<float>(piece.reach()), piece.last_id};
    target.relevance = relevance_of(target, seen);
    targets.list.push_back(target);
  }
  return targets;
}

}  // namespace glint
