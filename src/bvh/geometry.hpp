#pragma once

#include <algorithm>
#include <deque>
#include <map>
#include <span>

#include "base/float_transform.hpp"
#include "base/shared_list.hpp"
#include "bvh/render_space.hpp"
#include "bvh/tree.hpp"

namespace glint {

class SolidSet;
struct Glides;

/// A shape with a tree of its own, in a space of its own, for any number of instances.
struct Prototype {
  Shape shape;
  Bounds bounds;  ///< Of the shape.
  RenderSpace space;
  Tree tree;

  Transform to_own_space() const {
    return Transform::translation(space.origin) * Transform::scaling(Vec3::all(1 / space.scale));
  }
};

/// By the address of a Mesh, of Splats or of a part of Strands.
using PrototypeCache = std::map<const void*, std::shared_ptr<const Prototype>>;

struct InstancePlace {
  Vec3f center;               ///< Where the prototype's origin lies.
  FloatTransform to_local;    ///< For vectors, and for points relative to `center`.
  FloatTransform normal_map;  ///< Back to render space.
  float radius;
  float inverse_scale;
  /// A hit's material is `material` + (the prototype's & `offset_mask`).
  std::uint32_t material, offset_mask;
};

struct Instance : InstancePlace {
  std::shared_ptr<const Prototype> prototype;
};

/// In the record of an instance, which of Geometry::layers holds it.
inline constexpr int instance_layer_field = 0;

/// The record of a primitive outside any tree.
using LoneRecord = std::array<float, field::count>;

/// Among the tints that a shadow ray collects, this one asks that its crossings be looked at one by one.
inline constexpr std::uint32_t varying_tint = 1U << 31;
/// The varying tint of a material that may have Holes. No union of tints hides it.
inline constexpr std::uint32_t holed_tint = ~0U;

/// How objects lie in render space. A run of them shares one, if they have the same transform, and the same
/// mesh or none.
struct RenderPose {
  Transform to_render;
  FloatTransform normal_map;
  Bounds mesh_bounds;  ///< Those of other shapes are cheap to work out.
};

/// An object in render space.
struct Placement {
  Shape shape;
  const RenderPose* pose = nullptr;
  std::uint32_t material = 0;  ///< With the flags of material_flag.
  int instance = -1;           ///< Its index, unless its primitives lie in the scene's own tree.
  bool is_piece = false;      ///< As in Object. It takes one id, like an instance, and stays out of the tree.
  bool is_planet = false;     ///< A sphere that is traced among the solids, in double.
  bool is_absent = false;     ///< It only keeps its ids for a layer.
  bool keeps_one_id = false;  ///< A mesh that is an instance in other layers, but glides by its triangles.

  /// Whether all its primitives share one id.
  bool has_one_id() const { return instance >= 0 || is_piece || keeps_one_id; }
  const MeshShape* mesh() const { return std::get_if<MeshShape>(&shape); }
  const Transform& to_render() const { return pose->to_render; }
  const FloatTransform& normal_map() const { return pose->normal_map; }
  Bounds bounds() const {
    return mesh() != nullptr ? pose->mesh_bounds : bounds_of(shape).transformed(to_render());
  }
};

/// Where the placement of an object is, among layers.
struct Seat {
  std::uint32_t layer, index;
};

/// Everything that a ray can hit. Each primitive has an id; they count up in the order of the objects, and
/// an instance takes one.
struct Geometry {
  Tree tree;
  std::vector<LoneRecord> planes;
  std::vector<Instance> instances;
  std::vector<std::shared_ptr<const SolidSet>> solids;  ///< Not from build_geometry.
  std::deque<RenderPose> poses;                         ///< What the placements point to.
  std::vector<Placement> placements;                    ///< One an object.
  SharedList<std::uint32_t> first_ids;                  ///< One an object, then the number of ids.
  /// Only from join_layers. They then hold all instances and placements.
  std::vector<std::shared_ptr<const Geometry>> layers;
  SharedList<Seat> seats;  ///< One an object.
  /// Of a gliding layer, which is the last if they are joined. `glide_share` is then how far it has got in
  /// the middle of this moment, between 0 and 1, and `glide_step` how far it goes within it.
  std::shared_ptr<const Glides> glides;
  float glide_share = 0, glide_step = 0;

  std::size_t object_count() const { return first_ids.size() - 1; }
  const Placement& placement(std::size_t object) const {
    if (layers.empty()) [[likely]]
      return placements[object];
    return layers[seats[object].layer]->placements[seats[object].index];
  }
  const Instance& instance(std::uint32_t layer, std::uint32_t index) const {
    return (layers.empty() ? instances : layers[layer]->instances)[index];
  }

  std::size_t object_of(std::uint32_t id) const {
    // Where each object is one primitive, there may be millions to search.
    if (id + 1 < first_ids.size() && first_ids[id] == id && first_ids[id + 1] > id) return id;
    // A binary search with no branch to mispredict.
    std::size_t object = 0;
    for (std::size_t size = first_ids.size(); size > 1; size -= size / 2)
      object += (size / 2) * static_cast<std::size_t>(first_ids[object + size / 2] <= id);
    return object;
  }
  /// Which of the object's primitives a hit with these ids lies on.
  std::uint32_t index_within(std::size_t object, std::uint32_t id, std::uint32_t inner_id) const {
    return placement(object).has_one_id() ? inner_id : id - first_ids[object];
  }
};

/// Whether the rays of a packet are likely to stay near each other. It changes only the speed.
enum class Coherence { high, doubtful };

/// With `moving`, meshes become instances, so that another frame finds their trees in `cache`. Objects that
/// are `absent` are left to layers, and keep ids enough for any of their poses. Throws Error.
Geometry build_geometry(std::span<const Object> objects, const RenderSpace& space, bool moving,
                        PrototypeCache& cache, const std::vector<bool>& absent = {});

/// How an absent object comes back in a layer.
struct Role {
  std::uint32_t first_id;
  bool is_instance;  ///< If it is a mesh.
  bool bends, glows;
};

/// The poses between which a layer's objects glide.
struct GlideEnds {
  std::span<const Object> start, end;
};

/// A pose of absent objects, which only join_layers can use, as the one of this number. With `ends` it is
/// that of half-way, and has no planes or solids. Throws Error.
Geometry build_layer(std::span<const Object> objects, std::span<const Role> roles, std::uint32_t layer,
                     const RenderSpace& space, PrototypeCache& cache, const GlideEnds* ends);

/// The first is from build_geometry, and up to seven more hold its absent objects.
std::shared_ptr<const Geometry> join_layers(std::vector<std::shared_ptr<const Geometry>> layers,
                                            SharedList<Seat> seats, float glide_share = 0,
                                            float glide_step = 0);

}  // namespace glint
