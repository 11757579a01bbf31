#pragma once

#include "bvh/render_space.hpp"
#include "shading/texture_table.hpp"

namespace glint {

/// A Light in render space.
struct LightRecord {
  Light::Type type;
  Color color;
  Vec3f position;
  Vec3f direction;  ///< For an area, its normal.
  Vec3f attenuation;
  float exponent;
  float cos_cutoff, cos_full;  ///< A spot fades between these.
  float sun_cap;               ///< 1 - cos of a sun's angular radius.
  std::array<Vec3f, 2> edges;
  std::array<Vec3f, 2> duals;  ///< Their dot products with an offset from the corner are shares of the edges.
  float area;
  float radius;
  int samples;  ///< 0 if it has no size.
  bool visible;

  /// Whether a ray can hit it.
  bool has_surface() const { return type == Light::Type::area || type == Light::Type::sphere; }
};

struct EnvironmentRecord : Environment {
  FloatTransform to_local;
  std::vector<Mipmap> images;
};

/// Throws Error.
std::vector<LightRecord> prepare_lights(const std::vector<Light>& lights, const RenderSpace& space);
EnvironmentRecord prepare_environment(const Environment& environment);

}  // namespace glint
