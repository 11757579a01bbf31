#pragma once

#include <deque>

#include "bvh/geometry.hpp"

// What is too large to be built for each moment of an exposure glides: each of its points goes straight from
// one pose to the next. Its tree holds both poses, and a ray meets the mix of the two at its own time.
namespace glint {

/// The record of a gliding primitive. The first places are those of its start, laid out as its shape has
/// them. But a triangle has only the sign of its normal, and an instance the columns and the offset of the
/// map from its prototype's space.
namespace glide_field {
inline constexpr int inner_id = field::count;
/// Where the same places follow for its end. A sphere has room for them before its id.
template <typename Kind>
inline constexpr int end = std::is_same_v<Kind, Sphere> ? Sphere::traits.fields : inner_id + 1;
template <typename Kind>
inline constexpr int count = inner_id + 1 + (std::is_same_v<Kind, Sphere> ? 0 : field::id);
}  // namespace glide_field

/// In place of the index of an instance, in the one leaf that stands for a gliding layer.
inline constexpr std::uint32_t whole_glide = (1U << 28) - 1;

/// A Child points to the first member.
struct GlidingNode {
  static constexpr std::ptrdiff_t to_end = sizeof(Node) / sizeof(float);

  Node start;
  float end_bounds[6][node_width];
};

/// How one object goes. Its Placement is that of half-way.
struct Glide {
  std::array<Transform, 2> to_render;
  /// If it bends. They are dropped once its tree is built, unless it glows.
  std::array<std::shared_ptr<const Mesh>, 2> meshes;
  std::array<Bounds, 2> bounds;

  // `share` is 0 at the start and 1 at the end.
  Transform to_render_at(double share) const;
  Bounds bounds_at(double share) const;
  std::array<Vec3, 3> corners_at(const Placement& placement, std::uint32_t triangle, double share) const;
  /// Of a Sphere, or of a ball of Particles.
  Sphere sphere_at(const Placement& placement, std::uint32_t ball, double share) const;
  /// Where a point of the primitive lies half-way.
  Vec3 half_way_place(const Placement& placement, std::uint32_t primitive, double share,
                      const Vec3& point) const;
};

struct Glides {
  std::vector<Glide> objects;
  Child root;
  float reach = 0;  ///< No coordinate of a box is greater.
  Buffer<float> records;
  std::deque<GlidingNode> nodes;
};

/// Null if the object does not glide.
inline const Glide* glide_of(const Geometry& geometry, std::size_t object) {
  const bool glides = geometry.glides && geometry.seats[object].layer + 1 == geometry.layers.size();
  return glides ? &geometry.glides->objects[geometry.seats[object].index] : nullptr;
}

/// Gives a layer, whose placements are those of half-way, its `glides` and a tree of one leaf around them.
void add_glides(const GlideEnds& ends, std::span<const Role> roles, const RenderSpace& space,
                Geometry& layer);

}  // namespace glint
