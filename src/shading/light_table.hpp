#pragma once

#include <variant>

#include "shading/lights/area.hpp"
#include "shading/lights/directional.hpp"
#include "shading/lights/patterned.hpp"
#include "shading/lights/point.hpp"
#include "shading/lights/sky.hpp"
#include "shading/lights/sphere.hpp"
#include "shading/lights/spot.hpp"

namespace glint {

/// Every kind of light in render space, in the order of Light::Type, and then a variety of two of them. Each
/// is made from a Light, says whether it `has_size()` and whether it `has_surface` that a ray can hit, gives
/// its `bound`, and for kernels has:
///
/// - `sample_kind`: the light that reaches a point from one place on it.
/// - With a surface, `meet_kind`: where rays meet it, and the density with which sample_kind gets there.
/// - Unless it is a sun or a sky, a `center()`, and for photons their `photon_origin`, its `intensity` at an
/// angle
///   from the origin's normal, and their `photon_gain` over a distance.
using LightKind =
    std::variant<DirectionalLight, PointLight, SpotLight, AreaLight, SphereLight, SkyLight, PatternedLight>;
static_assert(std::variant_size_v<LightKind> == Light::type_names.size() + 1);

struct LightRecord {
  LightKind kind;
  Color color;
  int samples;  ///< 0 if it has no size.
  bool has_surface, visible;

  const DirectionalLight* sun() const { return std::get_if<DirectionalLight>(&kind); }
  const SkyLight* sky() const { return std::get_if<SkyLight>(&kind); }
  LightBound bound() const {
    return std::visit([&](const auto& light) { return light.bound(mean(color)); }, kind);
  }
  /// None for a sun or a sky.
  std::optional<Vec3f> center() const {
    return std::visit(
        [](const auto& lamp) -> std::optional<Vec3f> {
          if constexpr (requires { lamp.center(); }) return lamp.center();
          return std::nullopt;
        },
        kind);
  }
};

}  // namespace glint
