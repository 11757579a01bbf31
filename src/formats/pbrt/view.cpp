#include "base/fail.hpp"
#include "formats/pbrt/context.hpp"
#include "formats/text.hpp"

// The camera, film, filter, sampler and integrator.
namespace glint::pbrt {
namespace {

void set_crop(const Statement& film, SceneDescription& scene) {
  const Parameter* window = film.find("cropwindow", type::number);
  const Parameter* given = window != nullptr ? window : film.find("pixelbounds", type::number);
  if (given == nullptr) return;
  for (const std::size_t axis : {0, 1}) {
    int& size = axis == 0 ? scene.settings.width : scene.settings.height;
    const auto pixel = [&](std::size_t end) {
      // In float, as pbrt rounds.
      const auto value = static_cast<float>(std::clamp(given->exactly(4)[2 * axis + end], 0.0, 1e9));
      return std::min<double>(std::ceil(window != nullptr ? value * static_cast<float>(size) : value), size);
    };
    const double first = std::min(pixel(0), pixel(1)), count = std::abs(pixel(1) - pixel(0));
    if (count < 1) given->fail("leaves no pixels");
    scene.camera.crop_offset.at(axis) = first / size;
    scene.camera.crop_size.at(axis) = count / size;
    size = static_cast<int>(count);
  }
}

void set_film(Context& context, const Statement& film) {
  RenderSettings& settings = context.scene.settings;
  settings.width = film.integer("xresolution", 1280, {1, limits::image_side});
  settings.height = film.integer("yresolution", 720, {1, limits::image_side});
  if (std::int64_t{settings.width} * settings.height > limits::image_pixels)
    film.place.fail(fmt::format("the image has more than the limit of {} pixels", limits::image_pixels));
  film.ignore({"filename", "savefp16", "diagonal"});
  if (!film.kind().empty() && film.kind() != "image" && film.kind() != "rgb")
    context.warn(film.place,
                 fmt::format("of the film {}, only the colours are made", quoted_word(film.kind())));
  context.film_gain = Vec3::all(context.is_version_3 ? film.number("scale", 1, ranges::not_negative)
                                                     : film.number("iso", 100, ranges::not_negative) / 100);
  if (film.text("sensor", "cie1931") != "cie1931")
    context.warn(film.place, "the sensor is approximated by the standard observer");
  if (const double kelvin = film.number("whitebalance", 0, {0, 1e6}); kelvin > 0) {
    const auto white = [](double temperature) {
      const Color light = spectra::of_black_body(std::max(temperature, 2500.0));
      return light.as<double>() / spectra::luminance(light);
    };
    context.film_gain = context.film_gain * Vec3(white(6504).cwiseQuotient(white(kelvin).eigen()));
    context.warn(film.place, "the white balance is approximated by a gain for each channel");
  }
  const char* limit = context.is_version_3 ? "maxsampleluminance" : "maxcomponentvalue";
  settings.clamp = tamed(film.number(limit, 0, ranges::not_negative));
  if (settings.clamp > 0) context.warn(film.place, fmt::format("\"{}\" limits only indirect light", limit));
}

void set_filter(Context& context, const Statement& filter) {
  RenderSettings& settings = context.scene.settings;
  FilterShape& shape = settings.filter_shape;
  const bool old = context.is_version_3;
  const std::string_view kind = filter.kind().empty() ? (old ? "box" : "gaussian") : filter.kind();
  double radius = 2;
  if (kind == "box") {
    settings.filter = PixelFilter::box;
    radius = 0.5;
  } else if (kind == "triangle") {
    settings.filter = PixelFilter::tent;
  } else if (kind == "mitchell") {
    settings.filter = PixelFilter::mitchell;
    shape.b = filter.number("B", shape.b, {-2, 2});
    shape.c = filter.number("C", shape.c, {-2, 2});
  } else if (kind == "sinc") {
    settings.filter = PixelFilter::lanczos;
    shape.lobes = filter.number("tau", 3, {1, 16});
    radius = 4;
  } else {
    if (kind != "gaussian")
      context.warn(filter.place, fmt::format("a Gaussian stands in for the filter {}", quoted_word(kind)));
    settings.filter = PixelFilter::gaussian;
    shape.sigma = old ? std::sqrt(0.5 / filter.number("alpha", 2, {2e-3, 5e3}))
                      : filter.number("sigma", 0.5, {0.01, 16});
    radius = old ? 2 : 1.5;
  }
  shape.radius = {filter.number(old ? "xwidth" : "xradius", radius, {0.01, 16}),
                  filter.number(old ? "ywidth" : "yradius", radius, {0.01, 16})};
}

void set_sampler(const Statement& sampler, RenderSettings& settings) {
  double samples = sampler.number("pixelsamples", 16, {1});
  if (sampler.kind() == "stratified")
    samples = sampler.number("xsamples", 4, {1}) * sampler.number("ysamples", 4, {1});
  settings.samples = static_cast<int>(std::min<double>(samples, limits::samples));
  sampler.ignore({"seed", "randomization", "jitter", "dimensions"});
}

void set_integrator(Context& context, const Statement& integrator) {
  RenderSettings& settings = context.scene.settings;
  const std::string_view kind =
      integrator.kind().empty() ? (context.is_version_3 ? "path" : "volpath") : integrator.kind();
  const auto is_among = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, kind) > 0;
  };
  settings.depth_counting = DepthCounting::scatterings;
  settings.max_depth =
      static_cast<int>(std::min<double>(integrator.number("maxdepth", 5, {0}), limits::max_depth));
  context.has_media =
      !is_among({"path", "simplepath", "randomwalk", "lightpath", "sppm", "directlighting", "whitted"});
  // Only those that follow light from its source find the caustics of a point.
  settings.caustics = is_among({"bdpt", "mlt", "sppm", "lightpath"}) ? Caustics::automatic : Caustics::paths;
  integrator.ignore({"lightsampler", "lightsamplestrategy", "rrthreshold", "strategy", "samplelights",
                     "samplebsdf", "bootstrapsamples", "chains", "mutationsperpixel", "largestepprobability",
                     "sigma", "iterations", "numiterations", "photonsperiteration", "imagewritefrequency",
                     "radius", "seed"});
  if (integrator.boolean("regularize", false)) context.warn(integrator.place, "\"regularize\" is left out");
  if (is_among({"directlighting", "whitted"})) {
    if (settings.max_depth > 1)
      context.warn(integrator.place, "mirrors and glass show only lamps and the sky");
    settings.max_depth = 1;
  } else if (!is_among({"path", "volpath", "simplepath", "simplevolpath", "randomwalk"})) {
    context.warn(integrator.place, fmt::format("the path tracer stands in for {}", quoted_word(kind)));
  }
}

/// In millimetres, by a ray close to the axis. A row has a radius, a thickness, an index and an aperture.
double focal_length_of(Context& context, const Parameter& name) {
  const FileGate::Found found = context.find_file(name.place, name.word(), "the lens");
  const std::string text = decode_text(context.file.gate.read(found), found.name);
  double height = 1, slope = 0, ior = 1;
  for (Scanner rows(text, found.name.native()); rows.more(); rows.number("an aperture")) {
    const double radius = rows.number("a radius"), thickness = rows.number("a thickness");
    const double given = rows.number("an index of refraction"), next_ior = given > 0 ? given : 1;
    if (radius != 0) slope = (ior * slope - height * (next_ior - ior) / radius) / next_ior;
    height += slope * thickness;
    ior = next_ior;
  }
  if (!(slope < -1e-9 && slope > -1e9)) name.fail("is a lens that does not focus");
  return -1 / slope;
}

/// `scale` is that from the screen's units to the world's, or to slopes.
void set_window(Context& context, const Statement& given, const Transform& to_world, Vec3 scale) {
  Camera& camera = context.scene.camera;
  const double shape = static_cast<double>(context.scene.settings.width) / context.scene.settings.height;
  const double frame = given.number("frameaspectratio", shape, {1e-6, 1e6});
  const double right = std::max(frame, 1.0), top = std::max(1 / frame, 1.0);
  std::array screen{-right, right, -top, top};
  if (const Parameter* window = given.find("screenwindow", type::number))
    std::ranges::copy(window->exactly(4), screen.begin());
  // Either is negative in a window that is flipped.
  const double width = (screen[1] - screen[0]) * scale.x(), height = (screen[3] - screen[2]) * scale.y();
  camera.place(to_world.offset, to_world.column(0) * (width < 0 ? -1 : 1),
               to_world.column(1) * (height < 0 ? -1 : 1), to_world.column(2));
  camera.fov_axis = Camera::Axis::smaller;
  camera.window_height = std::min(std::abs(width), std::abs(height));
  camera.pixel_aspect = std::abs(width / height) / shape;
  if (std::abs(camera.pixel_aspect - 1) < 1e-5) camera.pixel_aspect = 1;
  camera.shift_x = (screen[0] + screen[1]) / 2 * std::copysign(scale.x(), width) / camera.window_height;
  camera.shift_y = (screen[2] + screen[3]) / 2 * std::copysign(scale.y(), height) / camera.window_height;
  if (!Range{1e-12, 1e12}.holds(camera.window_height) || !Range{1e-3, 1e3}.holds(camera.pixel_aspect) ||
      std::abs(camera.shift_x) + std::abs(camera.shift_y) > 1e6)
    given.place.fail("the camera's window is too thin, too large or too far aside");
}

void set_camera(Context& context, const Statement& given, const Statement& film, const Transform& to_world) {
  Camera& camera = context.scene.camera;
  const std::string_view kind = given.kind().empty() ? "perspective" : given.kind();
  const double open = given.number("shutteropen", 0), time = std::abs(given.number("shutterclose", 1) - open);
  if (!context.is_version_3) context.film_gain = context.film_gain * time;
  if (kind == "spherical" || kind == "environment") {
    camera.type = Camera::Type::equirectangular;
    camera.place(to_world.offset, -to_world.column(2), to_world.column(1), -to_world.column(0));
    if (kind == "spherical" && given.text("mapping", "equalarea") != "equirectangular")
      context.warn(given.place, "the panorama is equirectangular, not of equal area");
    return;
  }
  const Vec3 size{length(to_world.column(0)), length(to_world.column(1)), length(to_world.column(2))};
  if (std::abs(to_world.determinant()) < 0.9999 * size.prod())
    context.warn(given.place, "the camera's shear is left out");
  double slope = 1;
  if (kind == "realistic") {
    const RenderSettings& image = context.scene.settings;
    const double focal_length = focal_length_of(context, given.require("lensfile", type::string));
    slope = film.number("diagonal", 35, ranges::positive) / 2 / focal_length *
            std::min(image.width, image.height) / std::hypot(image.width, image.height);
    camera.aperture = given.number("aperturediameter", 1, ranges::not_negative) / 1000 * size.x();
    camera.focus_distance = given.number("focusdistance", 10, ranges::positive) * size.z();
    context.warn(given.place, "a thin lens, which loses no light, stands in for the realistic one");
  } else if (kind == "perspective" || kind == "orthographic") {
    camera.aperture = 2 * given.number("lensradius", 0, ranges::not_negative) * size.x();
    if (const double focus = given.number("focaldistance", 1e6); camera.aperture > 0) {
      if (focus <= 0) given.place.fail("a camera with a lens needs a \"focaldistance\" above 0");
      camera.focus_distance = focus * size.z();
    }
    if (kind == "orthographic") camera.type = Camera::Type::orthographic;
    if (kind == "perspective") {
      const double half = given.number("fov", 90, ranges::field_of_view) / 2;
      slope = std::tan(radians(given.number("halffov", half, {0, 90, true, true})));
    }
  } else {
    given.place.fail(fmt::format("there is no camera {}", quoted_word(kind)));
  }
  set_window(context, given, to_world, kind == "orthographic" ? size : size * (slope / size.z()));
}

}  // namespace

void set_view(Context& context, const Options& options) {
  const Statement absent{.place = {&context.file.name()}};
  const auto given = [&](Directive directive) -> const Statement& {
    const auto found = options.statements.find(directive);
    return found != options.statements.end() ? found->second : absent;
  };
  const Statement& film = given(Directive::film);
  context.scene.camera = {};
  set_film(context, film);
  set_camera(context, given(Directive::camera), film, options.camera_to_world);
  if (context.scene.camera.type != Camera::Type::equirectangular) set_crop(film, context.scene);
  set_filter(context, given(Directive::pixel_filter));
  set_sampler(given(Directive::sampler), context.scene.settings);
  set_integrator(context, given(Directive::integrator));
  for (const auto& [directive, statement] : options.statements) context.warn_of_unread(statement);
}

}  // namespace glint::pbrt
