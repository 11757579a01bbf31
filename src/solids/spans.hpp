#pragma once

#include "shapes/shape.hpp"
#include "solids/box_tree.hpp"

// Where a whole line is inside a simple solid, in double. A plane stands for the half-space behind it, a cone
// has its caps, and Bounds are a box.
namespace glint {

struct SpanEnd {
  double t;
  /// Of a box, as in box_mesh. Of a cone, 0 for the side, 1 for the base and 2 for the top.
  std::uint32_t face = 0;
};

/// It is empty unless it ends after it begins.
struct Span {
  SpanEnd in{0}, out{0};

  bool empty() const { return !(in.t < out.t); }
};

using Spans = std::array<Span, 2>;

Spans spans_of(const Sphere& sphere, const Line& line);
Spans spans_of(const Plane& plane, const Line& line);
Spans spans_of(const Cone& cone, const Line& line);
Spans spans_of(const Torus& torus, const Line& line);
Spans spans_of(const Bounds& box, const Line& line);

// These have any length, and point either way.
Vec3 normal_of(const Sphere& sphere, const Vec3& point, std::uint32_t face);
Vec3 normal_of(const Plane& plane, const Vec3& point, std::uint32_t face);
Vec3 normal_of(const Cone& cone, const Vec3& point, std::uint32_t face);
Vec3 normal_of(const Torus& torus, const Vec3& point, std::uint32_t face);
Vec3 normal_of(const Bounds& box, const Vec3& point, std::uint32_t face);

}  // namespace glint
