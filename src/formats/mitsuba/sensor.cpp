#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/spelling.hpp"
#include "formats/mitsuba/reading.hpp"

namespace glint::mitsuba {
namespace {

void read_filter(Reading& reading, const Element* filter) {
  RenderSettings& settings = reading.scene.settings;
  FilterShape& shape = settings.filter_shape = {};
  const std::string type = filter != nullptr ? filter->type() : "gaussian";
  const auto number = [&](std::string_view key, double fallback, Range range) {
    return filter != nullptr ? filter->number(key, fallback, range) : fallback;
  };
  double radius = 2;
  if (type == "box" || type == "tent") {
    settings.filter = type == "box" ? PixelFilter::box : PixelFilter::tent;
    radius = number("radius", type == "box" ? 0.5 : 1, {0.01, 16});
  } else if (type == "mitchell" || type == "catmullrom") {
    settings.filter = PixelFilter::mitchell;
    shape.b = type == "mitchell" ? number("b", 1.0 / 3, ranges::unit) : 0;
    shape.c = type == "mitchell" ? number("c", 1.0 / 3, ranges::unit) : 0.5;
  } else if (type == "lanczos") {
    settings.filter = PixelFilter::lanczos;
    radius = shape.lobes = number("lobes", 3, {1, 16});
  } else {
    if (filter != nullptr && type != "gaussian") reading.replace(*filter, "a Gaussian");
    settings.filter = PixelFilter::gaussian;
    shape.sigma = number("stddev", 0.5, {0.01, 4});
    radius = 4 * shape.sigma;
  }
  shape.radius = {radius, radius};
}

void read_display(Reading& reading, const Element& film) {
  Display& display = reading.scene.settings.display;
  if (film.type() == "ldrfilm") {
    const double gamma = film.number("gamma", -1, {-1, 100});
    display.gamma = gamma >= 0.01 ? gamma : Display::srgb;
    display.exposure = film.number("exposure", 0, {-100, 100});
    if (film.choice("tonemap_method", {"gamma", "reinhard"}) == 1) {
      display.tone_map = ToneMap::reinhard;
      reading.warn(film.require("tonemap_method"),
                   "the tone curve is approximated by glint's own of that name");
    }
  } else if (film.type() != "hdrfilm" && film.type() != "tiledhdrfilm") {
    reading.warn(film, film.description() + " is approximated by one of RGB");
  }
  if (const std::string format = lowercase(film.text("pixel_format", "rgb")); format != "rgb") {
    reading.warn(film.require("pixel_format"),
                 fmt::format("the pixel format {} is approximated by RGB{}", in_quotes(format),
                             format == "rgba" ? "; --transparent adds alpha" : ""));
  }
  // glint's output is chosen by its own options.
  film.ignore({"file_format", "component_format", "banner", "attach_log", "high_quality_edges",
               "sample_border", "compensate"});
}

void read_film(Reading& reading, const Element* film) {
  RenderSettings& settings = reading.scene.settings;
  Camera& camera = reading.scene.camera;
  std::array size{768, 576}, crop = size;
  read_filter(reading, film != nullptr ? film->first("rfilter") : nullptr);
  for (std::size_t axis = 0; axis < 2 && film != nullptr; ++axis) {
    const std::string side = axis == 0 ? "width" : "height";
    size[axis] = film->integer(side, size[axis], {1, limits::image_side});
    const double whole = size[axis];
    const int offset = film->integer(axis == 0 ? "crop_offset_x" : "crop_offset_y", 0, {0, whole - 1});
    crop[axis] = film->integer("crop_" + side, size[axis] - offset, {1, whole - offset});
    camera.crop_offset[axis] = offset / whole;
    camera.crop_size[axis] = crop[axis] / whole;
  }
  if (film != nullptr) {
    if (std::int64_t{crop[0]} * crop[1] > limits::image_pixels)
      film->fail(
          fmt::format("{}x{} is more than the limit of {} pixels", crop[0], crop[1], limits::image_pixels));
    read_display(reading, *film);
  }
  settings.width = crop[0];
  settings.height = crop[1];
}

/// Every sampler converges to the same picture, so only the count matters.
void read_sampler(RenderSettings& settings, const Element* sampler) {
  settings.samples = 4;
  if (sampler == nullptr) return;
  settings.samples = sampler->integer("sample_count", 4, {1, limits::samples});
  settings.seed = sampler->integer("seed", 0, {0, std::numeric_limits<int>::max()});
  sampler->ignore({"jitter", "strength", "dimension", "scramble"});
}

/// The principal point is in widths and heights of the frame, from the top left.
void read_principal_point(const Element& sensor, const RenderSettings& film, Camera& camera) {
  const auto [width, height] = camera.frame_size(film.width, film.height);
  const double window = camera.window_rows(film.width, film.height);
  constexpr Range offsets{-1000, 1000};
  camera.shift_x = sensor.number("principal_point_offset_x", 0, offsets) * width / window;
  camera.shift_y = 0 - sensor.number("principal_point_offset_y", 0, offsets) * height / window;
}

void read_projection(const Element& sensor, const Transform& frame, SceneDescription& scene) {
  Camera& camera = scene.camera;
  const std::string& type = sensor.type();
  camera.near = sensor.number("near_clip", 0.01);
  camera.far = sensor.number("far_clip", 1e4, above_zero);
  if (camera.far <= camera.near) sensor.fail("\"far_clip\" must be greater than \"near_clip\"");
  const double focus = sensor.number("focus_distance", camera.far);
  if (type == "thinlens" || type == "telecentric") {
    camera.aperture = 2 * sensor.number("aperture_radius", 0);
    camera.focus_distance = std::max(focus, above_zero.min);
  }
  if (type == "orthographic" || type == "telecentric") {
    camera.type = Camera::Type::orthographic;
    camera.fov_axis = Camera::Axis::horizontal;
    camera.window_height = 2 * length(frame.column(0));
    camera.pixel_aspect = length(frame.column(0)) / length(frame.column(1));
    camera.near *= length(frame.column(2));
    camera.far *= length(frame.column(2));
  } else if (type == "spherical") {
    camera.type = Camera::Type::equirectangular;
  } else {
    std::tie(camera.fov_axis, camera.window_height) = window_of(sensor);
    read_principal_point(sensor, scene.settings, camera);
  }
}

std::vector<double> listed(const Vec3& vector) { return {vector.x(), vector.y(), vector.z()}; }

bool is_one_of(std::string_view type, std::initializer_list<std::string_view> types) {
  return std::ranges::count(types, type) > 0;
}

}  // namespace

std::pair<Camera::Axis, double> window_of(const Element& owner) {
  const auto axis = std::array{Camera::Axis::horizontal, Camera::Axis::vertical, Camera::Axis::diagonal,
                               Camera::Axis::smaller, Camera::Axis::larger}
                        .at(owner.choice("fov_axis", {"x", "y", "diagonal", "smaller", "larger"}));
  if (owner.find("fov") != nullptr)
    return {axis, window_height_for(owner.number("fov", 0, {1e-6, 180, false, true}))};
  // A focal length is that for film of 36 by 24 mm.
  const Element* focal_length = owner.find("focal_length");
  const double millimetres =
      focal_length != nullptr ? focal_length->one_number("value", {1e-3, 1e9}, "mm") : 50;
  return {Camera::Axis::diagonal, std::hypot(36, 24) / millimetres};
}

void read_sensor(Reading& reading, const Element& sensor) {
  Camera& camera = reading.scene.camera = {};
  read_film(reading, sensor.first("film"));
  read_sampler(reading.scene.settings, sensor.first("sampler"));
  reading.shutter_open = sensor.number("shutter_open", 0, any_number);
  reading.shutter_close = sensor.number("shutter_close", reading.shutter_open, {.min = reading.shutter_open});
  if (sensor.type() == "perspective_rdist") {
    reading.warn(sensor, "the lens's distortion is left out");
  } else if (!is_one_of(sensor.type(),
                        {"perspective", "thinlens", "orthographic", "telecentric", "spherical"})) {
    return reading.replace(sensor, "a camera that frames the scene");
  }
  const std::vector<Transform> poses = poses_of(reading, sensor);
  const Transform& frame = poses[0];
  if (!is_usable(frame)) sensor.fail("the sensor's transform has no inverse");
  if (poses.size() > 1) {
    CameraTracks& tracks = reading.draft.animation.camera;
    tracks.eye = track_of(poses, [](const Transform& pose) { return listed(pose.offset); });
    tracks.look = track_of(poses, [](const Transform& pose) { return listed(normalized(pose.column(2))); });
    tracks.up = track_of(poses, [](const Transform& pose) { return listed(normalized(pose.column(1))); });
  }
  camera.place(frame.offset, -frame.column(0), frame.column(1), frame.column(2));
  read_projection(sensor, frame, reading.scene);
  reading.draft.has_camera = true;
}

void read_integrator(Reading& reading, const Element* integrator) {
  RenderSettings& settings = reading.scene.settings;
  settings.depth_counting = DepthCounting::scatterings;
  settings.caustics = Caustics::paths;
  settings.max_depth.reset();
  if (integrator == nullptr) return;
  const std::string& type = integrator->type();
  if (const Element* inner = integrator->first("integrator")) {
    if (type != "moment")
      reading.warn(*integrator, "only the integrator within " + integrator->description() + " is read");
    return read_integrator(reading, inner);
  }
  if (!is_one_of(type, {"path", "direct", "volpath", "volpathmis", "volpath_simple", "prb", "prbvolpath"}))
    reading.warn(*integrator, integrator->description() + " is replaced by path tracing");
  reading.traces_media = !is_one_of(type, {"path", "direct", "prb"});
  settings.hide_emitters = integrator->boolean("hide_emitters", false);
  // Mitsuba counts the stretches of a path, which are one more than its turns.
  const int depth = type.starts_with("direct") ? 2 : integrator->integer("max_depth", -1, {-1, 1e9});
  if (depth >= 0) settings.max_depth = std::clamp(depth - 1, 0, limits::max_depth);
  if (depth == 0) settings.hide_emitters = true;
  // These also follow light from its source, and so find the caustics of points.
  if (is_one_of(type, {"ptracer", "bdpt", "mlt", "pssmlt", "erpt", "photonmapper", "ppm", "sppm"}))
    settings.caustics = Caustics::automatic;
  integrator->ignore({"rr_depth", "block_size", "samples_per_pass", "timeout", "strict_normals",
                      "shading_samples", "emitter_samples", "bsdf_samples", "use_spectral_mis"});
}

}  // namespace glint::mitsuba
