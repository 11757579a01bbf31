#include "render/probe.hpp"

#include <fmt/core.h>

namespace glint {
namespace {

template <typename Vector>
std::string triple(const Vector& v) {
  // Adding zero removes the sign of -0.
  return fmt::format("({:.6g}, {:.6g}, {:.6g})", v[0] + 0, v[1] + 0, v[2] + 0);
}

std::string named(std::string_view what, std::size_t index, std::string_view name) {
  return name.empty() ? fmt::format("{} {}", what, index) : fmt::format("{} \"{}\"", what, name);
}

std::string describe_light(const ProbedLight& light, const SceneDescription& scene) {
  if (light.source == LightOrigin::photons)
    return fmt::format("caustics: diffuse {}, specular {}", triple(light.diffuse), triple(light.specular));
  const std::string name = light.source == LightOrigin::light
                               ? named("light", light.index, scene.lights[light.index].name)
                           : light.source == LightOrigin::emitters ? "glowing objects"
                                                                   : "environment";
  if (!light.visibility) return name + ": does not shine here";
  if (max_component(*light.visibility) == 0) return name + ": visibility (0, 0, 0), in shadow";
  return fmt::format("{}: visibility {}, diffuse {}, specular {}", name, triple(*light.visibility),
                     triple(light.diffuse), triple(light.specular));
}

std::vector<std::string> describe_hit(const ProbedHit& hit, const SceneDescription& scene) {
  std::vector<std::string> lines{
      fmt::format("hits {}{} on its {} side, at distance {:.6g}",
                  named("object", hit.object, scene.objects[hit.object].name),
                  hit.triangle ? fmt::format(", triangle {},", *hit.triangle) : "",
                  hit.inside ? "inner" : "outer", hit.distance),
      fmt::format("point {}, normal {}{}{}", triple(hit.point), triple(hit.normal),
                  hit.normal == hit.true_normal ? "" : ", true normal " + triple(hit.true_normal),
                  hit.uv ? fmt::format(", uv ({:.6g}, {:.6g})", hit.uv->x, hit.uv->y) : "")};
  std::string material =
      named("material", hit.material, scene.materials[hit.material].name()) + ": kd " + triple(hit.kd);
  for (const auto& [key, value] : {std::pair{"ks", hit.ks}, {"km", hit.km}, {"kt", hit.kt}}) {
    if (max_component(value) > 0) material += fmt::format(", {} {}", key, triple(value));
  }
  lines.push_back(material);
  if (max_component(hit.emitted) > 0) lines.push_back("emitted " + triple(hit.emitted));
  if (hit.ambient) lines.push_back("ambient " + triple(*hit.ambient));
  for (const ProbedLight& light : hit.lights) lines.push_back(describe_light(light, scene));
  if (scene.depth_cue) lines.push_back(fmt::format("depth cue keeps {:.6g}", hit.depth_cue));
  return lines;
}

std::string describe_ray(const ProbedRay& ray, const SceneDescription& scene) {
  constexpr std::array kinds{"camera", "reflected", "refracted", "scattered"};
  std::vector<std::string> lines =
      ray.hit ? describe_hit(*ray.hit, scene) : std::vector<std::string>{"hits nothing"};
  if (!ray.hit || max_component(ray.background) > 0)
    lines.push_back((ray.hit ? "lights in view " : "background ") + triple(ray.background));
  if (ray.scattered) lines.push_back("scattered into it by a medium " + triple(*ray.scattered));
  lines.push_back("adds " + triple(ray.contribution));
  const std::string indent(2 * static_cast<std::size_t>(ray.depth) + 2, ' ');
  std::string text = fmt::format("{}{} ray from {} along {}, weight {}\n", indent,
                                 kinds.at(static_cast<std::size_t>(ray.kind)), triple(ray.origin),
                                 triple(ray.direction), triple(ray.weight));
  for (const std::string& line : lines) text += fmt::format("{}| {}\n", indent, line);
  return text;
}

}  // namespace

std::string describe_pixel(const ProbedPixel& pixel, const SceneDescription& scene) {
  std::string text;
  std::size_t number = 0;
  for (const std::vector<ProbedRay>& tree : pixel.trees) {
    Color sum;
    for (const ProbedRay& ray : tree) sum += ray.contribution;
    text += fmt::format("sample {} of {}: {}\n", ++number, pixel.samples, triple(sum));
    for (const ProbedRay& ray : tree) text += describe_ray(ray, scene);
  }
  // Nine digits give back the very floats.
  text += fmt::format("pixel {} {}: total ({:.9g}, {:.9g}, {:.9g})", pixel.x, pixel.y, pixel.color.x,
                      pixel.color.y, pixel.color.z);
  if (scene.settings.transparent) text += fmt::format(", alpha {:.6g}", pixel.alpha);
  return pixel.samples > 1 ? text + fmt::format(", the mean of {} samples", pixel.samples) : text;
}

}  // namespace glint
