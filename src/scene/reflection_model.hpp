#pragma once

#include <array>
#include <string_view>

namespace glint {

/// How a highlight is spread. Each has a row below, and a file in shading/models/.
enum class ReflectionModel { blinn_phong, phong, lambert, ggx, beckmann, ward, lafortune, count };

struct ReflectionTraits {
  std::string_view name;
  bool has_exponent = false;   ///< It reads `phong_exponent`.
  bool has_roughness = false;  ///< It reads `roughness`, and its highlight grows without bound as that falls.
  bool has_fresnel = false;    ///< It shines at a slant even if `ks` is 0.
  bool anisotropic = false;    ///< It needs a tangent.
};

inline constexpr auto reflection_models = std::to_array<ReflectionTraits>({
    {.name = "blinn_phong", .has_exponent = true},
    {.name = "phong", .has_exponent = true},
    {.name = "lambert"},
    {.name = "ggx", .has_roughness = true, .has_fresnel = true},
    {.name = "beckmann", .has_roughness = true, .has_fresnel = true},
    {.name = "ward", .has_roughness = true, .anisotropic = true},
    {.name = "lafortune", .anisotropic = true},
});
static_assert(reflection_models.size() == static_cast<std::size_t>(ReflectionModel::count));

constexpr const ReflectionTraits& traits_of(ReflectionModel model) {
  return reflection_models[static_cast<std::size_t>(model)];
}

}  // namespace glint
