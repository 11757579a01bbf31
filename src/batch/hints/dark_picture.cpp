#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "batch/hints/causes.hpp"

namespace glint {
namespace {

/// How a light would fall on what the camera sees, if nothing cast a shadow.
struct Reception {
  bool in_beam = false, on_front = false;
  double strongest = 0;  ///< For a colour of 1, on a white surface that faces it.
  double distance = 0;   ///< Of the point that gets the most.
};

Vec3 center_of_light(const Light& light) {
  return light.type == Light::Type::area ? light.position + (light.edges[0] + light.edges[1]) / 2
                                         : light.position;
}

/// Lights with a size are taken as points. `way` has unit length, and leads away from the light.
double share_reaching(const Light& light, const Vec3& way, double distance) {
  const double attenuated = 1 / dot(light.attenuation, Vec3{1, distance, distance * distance});
  switch (light.type) {
    case Light::Type::directional:
    case Light::Type::sky: return 1;
    case Light::Type::point: return attenuated;
    case Light::Type::spot: {
      const double cosine = dot(way, light.direction);
      if (cosine < std::cos(radians(light.cutoff))) return 0;
      return attenuated * std::pow(std::max(cosine, 0.0), light.exponent);
    }
    case Light::Type::area:
      return std::max(dot(way, cross(light.edges[0], light.edges[1])), 0.0) /
             (std::numbers::pi * distance * distance);
    case Light::Type::sphere: return std::pow(light.radius / std::max(distance, light.radius), 2);
  }
  return 0;
}

Reception reception_of(const Light& light, std::span<const ProbedHit> hits) {
  Reception reception;
  for (const ProbedHit& hit : hits) {
    const Vec3 offset = light.is_distant() ? light.direction : hit.point - center_of_light(light);
    const double distance = length(offset);
    const double share = distance > 0 ? share_reaching(light, offset / distance, distance) : 0;
    if (share <= 0) continue;
    reception.in_beam = true;
    if (dot(offset, hit.normal.as<double>()) >= 0) continue;
    reception.on_front = true;
    if (share > reception.strongest) reception = {true, true, share, distance};
  }
  return reception;
}

double reflectance_of(const ProbedHit& hit) { return max_component(hit.kd + hit.ks); }

class DarkPicture {
 public:
  DarkPicture(const SceneDescription& scene, const std::string& simd, std::span<const ProbedHit> hits)
      : scene_(scene), simd_(simd), hits_(hits) {}

  std::vector<std::string> explain() {
    if (scene_.depth_cue && std::ranges::max(hits_, {}, &ProbedHit::depth_cue).depth_cue < 0.1)
      return {fogged()};
    if (std::ranges::all_of(hits_,
                            [](const ProbedHit& hit) { return max_component(hit.kd) < faintest_light; }))
      return {colourless()};
    around_camera_ = object_around(scene_.camera.eye, scene_, simd_);
    std::vector<std::string> causes;
    if (scene_.lights.empty()) causes.push_back(lightless());
    constexpr std::size_t most_lights = 3;
    for (std::size_t i = 0; i < std::min(scene_.lights.size(), most_lights); ++i) {
      const std::string cause = unlit_by(scene_.lights[i], hint_name("light", scene_.lights[i].name, i));
      if (std::ranges::count(causes, cause) == 0) causes.push_back(cause);
    }
    return causes;
  }

 private:
  std::string object_name(std::size_t index) const {
    return hint_name("object", scene_.objects[index].name, index);
  }

  std::string fogged() const {
    return fmt::format(
        R"(everything is lost in the "depth_cue", whose "far" is {:g}: the nearest surface is {:.3g} )"
        R"(away; raise its "far")",
        scene_.depth_cue->far, std::ranges::min(hits_, {}, &ProbedHit::distance).distance);
  }

  std::string colourless() const {
    const ProbedHit& hit = hits_.front();
    const std::string name = hint_name("material", scene_.materials[hit.material].name(), hit.material);
    if (max_component(hit.km + hit.kt) > 0) {
      return fmt::format(
          R"({} has no colour and only mirrors or transmits, but finds nothing to show; give it a )"
          R"("kd"{})",
          name,
          scene_.settings.max_depth ? R"(, add a "background", or raise "max_depth")"
                                    : R"( or add a "background")");
    }
    return fmt::format(R"({} has no colour; give it one, as in "kd": [0.8, 0.3, 0.2])", name);
  }

  std::string enclosed_camera() const {
    return fmt::format(
        R"(the camera is inside {}, where no light reaches; move its "eye" out, or a light in)",
        object_name(*around_camera_));
  }

  std::string lightless() const {
    if (!around_camera_ && std::ranges::any_of(scene_.materials, [](const Material& material) {
          return max_component(material.emission().value) > 0;
        })) {
      return R"(the scene has no lights, and its glowing objects light nothing that the camera sees; add some, or )"
             R"(set "lights": "studio")";
    }
    const bool has_sky =
        scene_.environment.type != Environment::Type::color || scene_.environment.color != Color{};
    if (around_camera_ && has_sky && scene_.settings.integrator == Integrator::path) return enclosed_camera();
    return R"(the scene has no lights; add one, or set "lights": "studio")";
  }

  std::string unlit_by(const Light& light, const std::string& name) const {
    const double brightness = max_component(light.color);
    if (brightness <= 0) return fmt::format(R"({} is black; raise its "color" or "strength")", name);
    const bool has_place = !light.is_distant();
    const auto around_light = has_place ? object_around(center_of_light(light), scene_, simd_) : std::nullopt;
    if (around_light && around_light != around_camera_) {
      return fmt::format(R"({} is inside {}; move it out. For a lamp that shows, use a "sphere" light with )"
                         R"("visible": true)",
                         name, object_name(*around_light));
    }
    if (around_camera_ && !around_light) return enclosed_camera();

    const Reception reception = reception_of(light, hits_);
    if (!reception.in_beam) {
      return fmt::format(
          "{} faces away from all that the camera sees; {}", name,
          light.type == Light::Type::area
              ? R"(it shines to the side of u x v, so swap its "edges")"
              : R"(its "direction" is the way that the light travels, and not a point to aim at)");
    }
    if (!reception.on_front) {
      return fmt::format("{} is behind all that the camera sees; {}", name,
                         has_place
                             ? "move it to the camera's side"
                             : R"(its "direction" is the way that the light travels, so try the opposite)");
    }
    const double exposure = scene_.settings.display.exposure;
    const double lit = brightness * reception.strongest *
                       reflectance_of(*std::ranges::max_element(hits_, {}, reflectance_of));
    if (lit * std::exp2(exposure) >= 4 * faintest_light) {
      return fmt::format("all that the camera sees lies in the shadows of {}; move it, or what blocks it",
                         name);
    }
    if (lit >= 4 * faintest_light)
      return fmt::format(R"(the "exposure" of {:g} stops leaves no light; raise it)", exposure);
    if (reception.strongest > 0.5)
      return fmt::format(R"({} is too faint; raise its "color" or "strength")", name);
    const bool has_size = light.type == Light::Type::area || light.type == Light::Type::sphere;
    return fmt::format(
        R"({} is attenuated to nothing over the {:.3g} units to the nearest surface; give it a "color" )"
        "of about {:.2g}, or {}",
        name, reception.distance, 1 / reception.strongest,
        has_size ? "make it larger" : R"(less "attenuation")");
  }

  const SceneDescription& scene_;
  const std::string& simd_;
  std::span<const ProbedHit> hits_;
  std::optional<std::size_t> around_camera_;
};

}  // namespace

std::vector<std::string> explain_dark_picture(const SceneDescription& scene, const std::string& simd,
                                              std::span<const ProbedHit> hits) {
  return DarkPicture(scene, simd, hits).explain();
}

}  // namespace glint
