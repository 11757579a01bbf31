#include "formats/nff.hpp"

#include <map>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"
#include "formats/nff_polygons.hpp"
#include "formats/text.hpp"
#include "formats/text_window.hpp"

namespace glint {
namespace {

/// The numbers of an `f` line: red, green, blue, Kd, Ks, Shine, T and the index of refraction.
using NffFill = std::array<double, 8>;

Material material_for_fill(const NffFill& fill, std::size_t index) {
  const auto [red, green, blue, kd, ks, shine, t, ior] = fill;
  const Color diffuse = (Vec3{red, green, blue} * kd).as<float>();
  const Color specular = Color::all(static_cast<float>(ks));
  return Material::of(
      fmt::format("fill {}", index + 1), part::Lambert{{diffuse}},
      part::Gloss{ReflectionModel::phong, {specular}, {static_cast<float>(shine)}},
      part::Specular{{specular}, {Color::all(static_cast<float>(t))}, {static_cast<float>(ior)}});
}

class NffReader {
 public:
  explicit NffReader(std::string_view name) : name_(name), scanner_({}, name) {
    scene_.settings = {.max_depth = 4, .min_weight = 0, .nested_media = false, .display = {.gamma = 1}};
  }

  /// Reads the entities that start before the last `margin` bytes of `text`, and returns the offset of the
  /// next. `bytes_after` is how much of the file lies beyond `text`.
  std::size_t read(std::string_view text, std::size_t margin = 0, std::size_t bytes_after = 0) {
    scanner_ = Scanner(text, name_);
    bytes_after_ = bytes_after;
    while (scanner_.more() && scanner_.bytes_left() > margin) {
      is_empty_ = false;
      const std::string_view keyword = scanner_.word();
      if (keyword == "p") {
        polygons_.read(scanner_, material(), bytes_after_);
      } else {
        read_entity(lowercase(keyword));
      }
    }
    return scanner_.offset();
  }

  Draft finish() {
    if (is_empty_) fail("{}: the file is empty", name_);
    polygons_.move_into(scene_.objects);
    patches_.move_into(scene_.objects);
    const auto share = static_cast<float>(1 / std::sqrt(static_cast<double>(scene_.lights.size())));
    for (const std::size_t light : colorless_lights_) scene_.lights[light].color = Color::all(share);
    const Vec3 up = normalized(scene_.camera.up);
    return {.scene = std::move(scene_), .animation = {.up_axis = up}, .has_camera = has_view_};
  }

 private:
  void read_entity(const std::string& keyword) {
    if (keyword == "s") return read_sphere();
    if (keyword == "c") return read_cone();
    if (keyword == "p") return polygons_.read(scanner_, material(), bytes_after_);
    if (keyword == "pp") return patches_.read(scanner_, material(), bytes_after_);
    if (keyword == "f") return read_fill();
    if (keyword == "l") return read_light();
    if (keyword == "v") return read_view();
    if (keyword != "b") scanner_.fail_expected("an NFF entity (v, b, l, f, s, c, p or pp)");
    scene_.environment.color = color();
  }

  double number_within(double low, double high, std::string_view what) {
    const double value = scanner_.number(what);
    if (value < low || value > high) scanner_.fail_expected(fmt::format("{} from {} to {}", what, low, high));
    return value;
  }

  double amount(std::string_view what) { return number_within(0, 1e9, what); }
  Color color() { return Vec3{amount("a colour"), amount("a colour"), amount("a colour")}.as<float>(); }
  /// A negative radius shows only the inside. Surfaces have two sides here, so the sign can go.
  double radius() { return std::abs(number_within(-limits::coordinate, limits::coordinate, "a radius")); }

  bool accept(std::string_view keyword) {
    if (lowercase(scanner_.peek_word()) != keyword) return false;
    scanner_.word();
    return true;
  }

  void expect(std::string_view keyword) {
    if (lowercase(scanner_.word()) != keyword) scanner_.fail_expected(quoted_word(keyword));
  }

  void read_view() {
    Camera& camera = scene_.camera;
    expect("from");
    camera.eye = scan_nff_point(scanner_);
    expect("at");
    const Vec3 offset = scan_nff_point(scanner_) - camera.eye;
    camera.look = normalized(offset);
    camera.focus_distance = length(offset);
    if (camera.look == Vec3{}) scanner_.fail(R"("at" must differ from "from")");
    expect("up");
    camera.up = normalized(scan_nff_point(scanner_));
    if (camera.up == Vec3{}) scanner_.fail(R"("up" cannot be 0 0 0)");
    expect("angle");
    const double angle = scanner_.number("an angle");
    if (angle <= 0 || angle >= 180) scanner_.fail_expected("an angle between 0 and 180");
    camera.window_height = window_height_for(angle);
    camera.window_spans_centers = true;
    if (accept("hither")) camera.near = number_within(0, limits::coordinate, "a distance");
    if (accept("resolution")) read_resolution();
    has_view_ = true;
  }

  void read_resolution() {
    RenderSettings& settings = scene_.settings;
    for (int* side : {&settings.width, &settings.height}) {
      const std::int64_t pixels = scanner_.integer("a number of pixels");
      if (pixels < 1 || pixels > limits::image_side) {
        scanner_.fail_expected(fmt::format("a number of pixels from 1 to {}", limits::image_side));
      }
      *side = static_cast<int>(pixels);
    }
    if (std::int64_t{settings.width} * settings.height > limits::image_pixels) {
      scanner_.fail(fmt::format("the image has more than the limit of {} pixels", limits::image_pixels));
    }
  }

  void read_light() {
    Light light{.name = fmt::format("light {}", scene_.lights.size() + 1),
                .position = scan_nff_point(scanner_)};
    if (Scanner(scanner_).try_number()) {
      light.color = color();
    } else {
      colorless_lights_.push_back(scene_.lights.size());
    }
    scene_.lights.push_back(std::move(light));
  }

  void read_fill() {
    NffFill fill{amount("a colour"), amount("a colour"), amount("a colour"), amount("Kd"),
                 amount("Ks"),       amount("Shine"),    amount("T")};
    // Opaque materials often give 0 for the index, which they never use.
    const bool opaque = fill[6] == 0;
    const double ior = number_within(opaque ? 0 : 0.01, opaque ? 1e9 : 100, "an index of refraction");
    fill[7] = opaque ? 1 : ior;
    use_fill(fill);
  }

  void use_fill(const NffFill& fill) {
    const auto [entry, is_new] = fills_.try_emplace(fill, static_cast<int>(scene_.materials.size()));
    if (is_new) {
      if (entry->second == limits::materials)
        scanner_.fail(fmt::format("more than {} materials", limits::materials));
      scene_.materials.push_back(material_for_fill(fill, entry->second));
    }
    material_ = entry->second;
  }

  /// Grey until the first `f`.
  int material() {
    if (material_ < 0) use_fill({1, 1, 1, 0.6, 0, 1, 0, 1});
    return material_;
  }

  void add_object(const Shape& shape, std::string_view kind, int& count) {
    if (std::ssize(scene_.objects) == limits::objects) {
      scanner_.fail(fmt::format("the scene has more than the limit of {} objects", limits::objects));
    }
    scene_.objects.push_back(
        {.shape = shape, .material = material(), .name = fmt::format("{} {}", kind, ++count)});
  }

  // Shapes of no size, which generated scenes have, cannot be seen and are left out.
  void read_sphere() {
    const Sphere sphere{scan_nff_point(scanner_), radius()};
    if (sphere.radius > 0) add_object(sphere, "sphere", spheres_);
  }

  void read_cone() {
    Cone cone;
    cone.base = scan_nff_point(scanner_);
    cone.base_radius = radius();
    cone.apex = scan_nff_point(scanner_);
    cone.apex_radius = radius();
    if (length(cone.apex - cone.base) > 0 && cone.base_radius + cone.apex_radius > 0)
      add_object(cone, "cone", cones_);
  }

  std::string_view name_;
  Scanner scanner_;
  std::size_t bytes_after_ = 0;
  SceneDescription scene_;
  NffPolygons polygons_{false}, patches_{true};
  std::map<NffFill, int> fills_;
  std::vector<std::size_t> colorless_lights_;
  int material_ = -1;
  int spheres_ = 0, cones_ = 0;
  bool has_view_ = false, is_empty_ = true;
};

}  // namespace

Draft read_nff(std::string_view text, std::string_view name) {
  NffReader reader(name);
  reader.read(text);
  return reader.finish();
}

std::optional<Draft> stream_nff(const std::filesystem::path& file, std::size_t window_size) {
  try {
    TextWindow window(file, window_size);
    if (!is_plain_text(window.text())) return std::nullopt;
    NffReader reader("");
    while (window.bytes_after() > 0) {
      const std::size_t taken = reader.read(window.text(), window_size / 8, window.bytes_after());
      // An entity that reaches the end of the window may go on beyond it.
      if (taken == 0 || taken == window.text().size()) return std::nullopt;
      window.advance(taken);
    }
    reader.read(window.text());
    return reader.finish();
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace glint
