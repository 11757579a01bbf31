#include "formats/json/settings.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/scanner.hpp"

namespace glint {
namespace {

void read_image_size(Fields& fields, const Camera& camera, std::optional<double> aspect,
                     RenderSettings& settings) {
  const double shape = aspect.value_or(static_cast<double>(settings.width) / settings.height);
  const bool cube = camera.type == Camera::Type::cube;
  if (cube && !camera.cube_face) settings.width = 6 * 256;
  const Json* width = fields.find("width");
  const Json* height = fields.find("height");
  fields.read("width", settings.width, {1, limits::image_side});
  fields.read("height", settings.height, {1, limits::image_side});
  const auto side = [](double pixels) {
    return static_cast<int>(std::clamp<double>(std::round(pixels), 1, limits::image_side));
  };
  if (height == nullptr) settings.height = side(settings.width / shape);
  if (height != nullptr && width == nullptr) settings.width = side(settings.height * shape);

  const Json* given = height != nullptr ? height : width;
  if (given == nullptr) return;
  if (std::int64_t{settings.width} * settings.height > limits::image_pixels) {
    given->fail(fmt::format("{}x{} is more than the limit of {} pixels", settings.width, settings.height,
                            limits::image_pixels));
  }
  if (cube && settings.width != settings.height * shape) {
    given->fail(fmt::format("this cube camera needs an image of shape {}:1, not {}x{}", shape, settings.width,
                            settings.height));
  }
}

void read_display(Fields& fields, Display& display) {
  if (const Json* gamma = fields.find("gamma")) {
    const bool srgb = gamma->is(Json::Kind::string) && lowercase(*gamma->string) == "srgb";
    if (!srgb && !gamma->is(Json::Kind::number)) gamma->fail_expecting("\"srgb\" or a number");
    display.gamma = srgb ? Display::srgb : to_number(*gamma, {0.01, 100});
  }
  fields.read("exposure", display.exposure, {-100, 100});
  fields.read("tone_map", display.tone_map,
              {{"clamp", ToneMap::clamp},
               {"reinhard", ToneMap::reinhard},
               {"filmic", ToneMap::filmic},
               {"neutral", ToneMap::neutral}});
  if (const Json* bits = fields.find("bits")) {
    if (to_number(*bits) != 8 && bits->number != 16) bits->fail_expecting("8 or 16");
    display.bits = static_cast<int>(bits->number);
  }
}

void read_path_tracing(Fields& fields, RenderSettings& settings) {
  fields.read("integrator", settings.integrator,
              {{"whitted", Integrator::whitted}, {"path", Integrator::path}});
  fields.read("strategy", settings.strategy,
              {{"both", LightStrategy::both},
               {"lights", LightStrategy::lights},
               {"materials", LightStrategy::materials}});
  fields.read("caustics", settings.caustics,
              {{"automatic", Caustics::automatic},
               {"auto", Caustics::automatic},
               {"photons", Caustics::photons},
               {"paths", Caustics::paths}});
  fields.read("clamp", settings.clamp, ranges::not_negative);
  fields.read("photons", settings.photons, {1, limits::photons});
  fields.read("photon_radius", settings.photon_radius, ranges::not_negative);
}

std::optional<EdgeStyle> to_edge_style(const Json& value) {
  EdgeStyle style;
  if (!value.is(Json::Kind::object)) return to_boolean(value) ? std::optional(style) : std::nullopt;
  Fields fields(value);
  fields.read("color", style.color);
  fields.read("width", style.width, {0.25, 8});
  fields.read("angle", style.angle, {1, 180});
  fields.finish();
  return style;
}

double to_percentage(const Json& value) {
  const std::string_view text = *value.string;
  Scanner scanner(text.substr(0, text.size() - 1), "");
  const std::optional<double> number = scanner.try_number();
  if (!text.ends_with('%') || !number || std::isnan(*number) || scanner.more()) {
    value.fail_expecting("a count, or a share such as \"0.1%\"");
  }
  require_in_range(value, *number, {0, 100});
  return *number;
}

}  // namespace

void read_settings(Fields& fields, const Camera& camera, std::optional<double> aspect,
                   RenderSettings& settings) {
  using enum PixelFilter;
  read_image_size(fields, camera, aspect, settings);
  fields.read("samples", settings.samples, {1, limits::samples});
  fields.read("max_depth", settings.max_depth, {0, limits::max_depth});
  fields.read("min_weight", settings.min_weight, ranges::unit);
  if (const Json* seed = fields.find("seed")) {
    settings.seed =
        static_cast<std::uint32_t>(to_integer(*seed, {0, std::numeric_limits<std::uint32_t>::max()}));
  }
  fields.read("filter", settings.filter,
              {{"box", box}, {"tent", tent}, {"gaussian", gaussian}, {"blackman_harris", blackman_harris}});
  fields.read("transparent", settings.transparent);
  fields.read("nested_media", settings.nested_media);
  fields.read("noise_target", settings.noise_target, ranges::unit);
  fields.read("denoise", settings.denoise);
  if (const Json* edges = fields.find("edges")) settings.edges = to_edge_style(*edges);
  read_display(fields, settings.display);
  read_path_tracing(fields, settings);
  fields.finish();
}

DepthCue to_depth_cue(const Json& value) {
  Fields fields(value);
  DepthCue cue;
  fields.read("color", cue.color);
  fields.read("near", cue.near);
  cue.far = to_number(fields.require("far"), {.min = cue.near, .excludes_min = true});
  fields.read("min", cue.min, ranges::unit);
  fields.read("max", cue.max, ranges::unit);
  fields.finish();
  return cue;
}

std::optional<AmbientOcclusion> to_ambient_occlusion(const Json& value) {
  AmbientOcclusion occlusion;
  if (!value.is(Json::Kind::object)) return to_boolean(value) ? std::optional(occlusion) : std::nullopt;
  Fields fields(value);
  fields.read("samples", occlusion.samples, {1, limits::light_samples});
  fields.read("distance", occlusion.distance, ranges::positive);
  fields.finish();
  return occlusion;
}

std::vector<PixelArea> read_ignored_areas(Fields& fields) {
  const Json* list = fields.find("ignore");
  if (list == nullptr) return {};
  std::vector<PixelArea> areas;
  for (const Json& area : list->is(Json::Kind::string) ? std::span(list, 1) : to_list(*list)) {
    if (!area.is(Json::Kind::string)) area.fail_expecting("an area such as \"10,20,64x48\"");
    try {
      areas.push_back(PixelArea::parse(*area.string));
    } catch (const Error& error) {
      area.fail(error.what());
    }
  }
  return areas;
}

Tolerances read_tolerances(Fields& fields) {
  Tolerances tolerances;
  const auto read = [&](std::string_view key, std::optional<double>& target, Range range) {
    if (const Json* value = fields.find(key)) target = to_number(*value, range);
  };
  read("max_diff", tolerances.max_diff, ranges::not_negative);
  read("max_flip", tolerances.max_flip, ranges::unit);
  read("min_psnr", tolerances.min_psnr, ranges::not_negative);
  read("min_ssim", tolerances.min_ssim, {-1, 1});
  if (const Json* pixels = fields.find("max_pixels")) {
    tolerances.max_pixels_is_percent = pixels->is(Json::Kind::string);
    tolerances.max_pixels = tolerances.max_pixels_is_percent
                                ? to_percentage(*pixels)
                                : static_cast<double>(to_integer(*pixels, {0, 1e15}));
  }
  fields.finish();
  return tolerances;
}

}  // namespace glint
