#include "cli/descriptions.hpp"

#include <fmt/core.h>

#include "cli/words.hpp"
#include "image/bitmap.hpp"
#include "media/field.hpp"
#include "media/grid.hpp"
#include "scene/photometry.hpp"

namespace glint::cli {
namespace {

/// Phrases separated by commas.
class Phrases {
 public:
  template <typename... Args>
  void add(fmt::format_string<Args...> format, Args&&... args) {
    phrases_.push_back(fmt::format(format, std::forward<Args>(args)...));
  }

  std::string text() const { return joined(phrases_, ", "); }

 private:
  std::vector<std::string> phrases_;
};

/// `names` are in the order of the enumeration.
template <typename Enum>
const char* name_among(Enum value, const std::vector<const char*>& names) {
  return names.at(static_cast<std::size_t>(value));
}

std::string value_text(float number) { return fmt::format("{:.4g}", number); }
std::string value_text(Color color) { return color_text(color); }
std::string value_text(int number) { return std::to_string(number); }
std::string value_text(const part::Lafortune::Terms& terms) { return std::to_string(terms.size); }
std::string value_text(const ComplexIndex& index) {
  return fmt::format("{} + {} i", color_text(index.eta), color_text(index.k));
}
std::string value_text(const part::Subsurface& subsurface) { return color_text(subsurface.color); }
std::string value_text(part::Transfer transfer) { return fmt::format("texture {}", transfer.texture); }

std::string value_text(const MaterialPair& pair) {
  return fmt::format("of {} and {}", pair.first, pair.second);
}
std::string value_text(NamedEnum auto value) { return names_of(value).at(static_cast<std::size_t>(value)); }

template <typename Value>
std::string value_text(const Textured<Value>& textured) {
  return value_text(textured.value) +
         (textured.texture == no_texture ? "" : fmt::format(" x texture {}", textured.texture));
}

template <typename Value>
std::string value_text(const std::optional<Value>& value) {
  return value ? value_text(*value) : "";
}

std::string bitmap_text(const Bitmap& bitmap) {
  return fmt::format("{}x{}{}", bitmap.width, bitmap.height, bitmap.linear ? " float" : "");
}

}  // namespace

std::string point_text(Vec3 point) {
  // Adding zero turns -0 into 0.
  return fmt::format("({:.6g}, {:.6g}, {:.6g})", point.x() + 0.0, point.y() + 0.0, point.z() + 0.0);
}

std::string color_text(Color color) {
  if (color == Color::all(color.x)) return value_text(color.x);
  return fmt::format("({:.4g}, {:.4g}, {:.4g})", color.x, color.y, color.z);
}

std::string describe_image(const RenderSettings& settings) {
  Phrases phrases;
  phrases.add("{}x{}, {} spp", settings.width, settings.height, settings.samples);
  if (settings.noise_target > 0) phrases.add("fewer below a noise of {:g}", settings.noise_target);
  phrases.add("{} filter", name_among(settings.filter,
                                      {"box", "tent", "gaussian", "blackman_harris", "mitchell", "lanczos"}));
  if (settings.seed != 0) phrases.add("seed {}", settings.seed);
  if (settings.transparent) phrases.add("transparent");
  if (settings.denoise) phrases.add("denoised");
  if (settings.edges) phrases.add("edges");
  return phrases.text();
}

std::string describe_integrator(const RenderSettings& settings) {
  Phrases phrases;
  phrases.add("{}", name_among(settings.integrator, {"whitted", "path"}));
  if (settings.max_depth) phrases.add("max_depth {}", *settings.max_depth);
  if (settings.max_depth && settings.depth_counting == DepthCounting::scatterings)
    phrases.add("counting scatterings");
  if (settings.hide_emitters) phrases.add("emitters hidden");
  if (settings.integrator == Integrator::path) {
    phrases.add("strategy {}", name_among(settings.strategy, {"both", "lights", "materials"}));
    phrases.add("caustics {}", name_among(settings.caustics, {"auto", "photons", "paths"}));
    if (settings.caustics != Caustics::paths) phrases.add("{}", counted(settings.photons, "photon"));
    if (settings.clamp > 0) phrases.add("clamp {:g}", settings.clamp);
  }
  if (settings.nested_media) phrases.add("nested media");
  return phrases.text();
}

std::string describe_display(const Display& display) {
  Phrases phrases;
  phrases.add("{}", display.gamma == Display::srgb ? "sRGB" : fmt::format("gamma {:g}", display.gamma));
  if (display.exposure != 0) phrases.add("exposure {:+g}", display.exposure);
  phrases.add("tone map {}, {} bits",
              name_among(display.tone_map, {"clamp", "reinhard", "filmic", "neutral"}), display.bits);
  return phrases.text();
}

std::string describe_camera(const Camera& camera) {
  Phrases phrases;
  phrases.add("{}, eye {}, look {}",
              name_among(camera.type, {"perspective", "orthographic", "equirectangular", "cube"}),
              point_text(camera.eye), point_text(camera.look));
  if (camera.type == Camera::Type::perspective) {
    phrases.add("fov {:.4g}", 2 * std::atan(camera.window_height / 2) / radians(1));
  }
  if (camera.type == Camera::Type::orthographic) phrases.add("height {:g}", camera.window_height);
  if (camera.fov_axis != Camera::Axis::vertical) {
    phrases.add("along the {} axis",
                name_among(camera.fov_axis, {"vertical", "horizontal", "diagonal", "smaller", "larger"}));
  }
  if (camera.mirrored) phrases.add("mirrored");
  if (camera.crop_size != Camera{}.crop_size) phrases.add("cropped");
  if (camera.cube_face) {
    phrases.add("{} face",
                name_among(*camera.cube_face, {"right", "left", "top", "bottom", "front", "back"}));
  }
  if (camera.shift_x != 0 || camera.shift_y != 0)
    phrases.add("shift ({:g}, {:g})", camera.shift_x, camera.shift_y);
  if (camera.oblique_x != 0 || camera.oblique_y != 0) {
    phrases.add("oblique ({:g}, {:g})", camera.oblique_x, camera.oblique_y);
  }
  if (camera.aperture > 0)
    phrases.add("aperture {:g} focused at {:g}", camera.aperture, camera.focus_distance);
  if (camera.shutter > 0) phrases.add("shutter {:g}", camera.shutter);
  if (camera.near > 0) phrases.add("near {:g}", camera.near);
  if (std::isfinite(camera.far)) phrases.add("far {:g}", camera.far);
  if (camera.cull_backfaces) phrases.add("back faces culled");
  return phrases.text();
}

std::string describe_environment(const Environment& environment) {
  Phrases phrases;
  switch (environment.type) {
    case Environment::Type::color: phrases.add("{}", color_text(environment.color)); break;
    case Environment::Type::gradient:
      phrases.add("gradient, zenith {}, horizon {}, ground {}", color_text(environment.zenith),
                  color_text(environment.horizon), color_text(environment.ground));
      break;
    case Environment::Type::equirectangular:
      phrases.add("equirectangular {}", bitmap_text(*environment.bitmaps[0]));
      break;
    case Environment::Type::cube:
      phrases.add("cube map, faces {}", bitmap_text(*environment.bitmaps[0]));
      break;
    case Environment::Type::equal_area:
      phrases.add("equal-area {}", bitmap_text(*environment.bitmaps[0]));
      break;
    case Environment::Type::sky:
      phrases.add("sky, sun {}, turbidity {:g}", point_text(environment.daylight.sun),
                  environment.daylight.turbidity);
      break;
    case Environment::Type::sum:
      phrases.add("sum");
      for (const Environment& part : environment.parts) phrases.add("({})", describe_environment(part));
      break;
  }
  if (environment.rotation != Transform{}) phrases.add("rotated");
  if (environment.strength != 1) phrases.add("strength {:g}", environment.strength);
  return phrases.text();
}

std::string describe_light(const Light& light) {
  using enum Light::Type;
  Phrases phrases;
  phrases.add("{}, color {}", Light::type_names[static_cast<std::size_t>(light.type)],
              color_text(light.color));
  if (!light.is_distant()) phrases.add("at {}", point_text(light.position));
  if (light.type == directional || light.type == spot)
    phrases.add("direction {}", point_text(light.direction));
  if (light.attenuation != Vec3{1, 0, 0}) phrases.add("attenuation {}", point_text(light.attenuation));
  if (light.type == spot) {
    phrases.add("cutoff {:g}, exponent {:g}, softness {:g}", light.cutoff, light.exponent, light.softness);
  }
  if (light.photometry) phrases.add("IES with a peak of {:.4g} cd", light.photometry->peak);
  if (light.image) phrases.add("image");
  if (light.angle > 0) phrases.add("angle {:g}", light.angle);
  if (light.type == area) phrases.add("{:g} by {:g}", length(light.edges[0]), length(light.edges[1]));
  if (light.type == sphere) phrases.add("radius {:g}", light.radius);
  if (light.type == area || light.type == sphere || light.type == sky || light.angle > 0) {
    phrases.add("{}", counted(light.samples, "sample"));
  }
  if (light.visible) phrases.add("visible");
  return phrases.text();
}

std::string describe_material(const Material& material) {
  Phrases phrases;
  const MaterialDraft given = material.draft(), defaults;
  const std::string_view model = traits_of(given.model).name;
  phrases.add("{}", model.substr(0, model.find('|')));
  for_each_material_key([&]<typename T>(T MaterialDraft::*member, const MaterialKey& key) {
    if (given.*member == defaults.*member) return;
    if constexpr (std::is_same_v<T, bool>) {
      phrases.add("{}", key.name);
    } else if constexpr (!std::is_same_v<T, ReflectionModel>) {
      phrases.add("{} {}", key.name, value_text(given.*member));
    }
  });
  return phrases.text();
}

std::string describe_grid(const Grid& grid) {
  const Vec3 size = grid.box.size();
  return fmt::format("grid {:g}x{:g}x{:g}, values within {:.4g} to {:.4g}, {:.1f} MB", size.x(), size.y(),
                     size.z(), grid.range().low, grid.range().high, static_cast<double>(grid.bytes()) / 1e6);
}

std::string describe_texture(const Texture& texture) {
  if (const MediumField* field = texture.field.get()) {
    return field->grid      ? describe_grid(*field->grid)
           : field->formula ? "function"
                            : counted(field->stops.size(), "stop");
  }
  Phrases phrases;
  if (texture.pattern == Texture::Pattern::image) {
    const std::vector wraps{"repeat", "mirror", "clamp", "border"};
    phrases.add("image {}", bitmap_text(*texture.bitmap));
    phrases.add("{}", texture.srgb && !texture.bitmap->linear ? "sRGB" : "linear");
    if (texture.channel != Texture::Channel::rgb) {
      phrases.add("{} channel", name_among(texture.channel, {"rgb", "red", "green", "blue", "alpha"}));
    }
    phrases.add("{}, {}", name_among(texture.filter, {"nearest", "bilinear", "mipmap"}),
                name_among(texture.wrap_u, wraps));
    if (texture.wrap_v != texture.wrap_u) phrases.add("{} in v", name_among(texture.wrap_v, wraps));
  } else {
    phrases.add("{} from {} to {}",
                name_among(texture.pattern, {"image", "checker", "gradient", "noise", "turbulence", "marble",
                                             "wood", "dots", "mix", "attribute"}),
                color_text(texture.low), color_text(texture.high));
  }
  phrases.add("{} projection",
              name_among(texture.projection, {"uv", "solid", "planar", "spherical", "cylindrical"}));
  return phrases.text();
}

}  // namespace glint::cli
