#include "render/rendering.hpp"

#include "formats/load.hpp"

namespace glint::testing {

std::string json(Vec3 v) { return fmt::format("[{}, {}, {}]", v.x(), v.y(), v.z()); }

SceneDescription described(const std::string& members, const Settings& settings) {
  return load_json(R"({"version": 1, )" + members + "}", "test.json", {.overrides = settings});
}

Image rendered(const SceneDescription& scene, Pass pass, const std::string& simd) {
  const TileRenderer renderer(scene, simd);
  Image image;
  CHECK(renderer.render(image, {.pass = pass}).non_finite == 0);
  return image;
}

Image rendered(const std::string& members, const Settings& settings, Pass pass) {
  return rendered(described(members, settings), pass);
}

Vec3 seen(const std::string& members, Vec3 eye, Vec3 direction, const Settings& settings, Pass pass) {
  const std::string view =
      fmt::format(R"("camera": {{"eye": {}, "look": {}, "fov": 0.001}}, )", json(eye), json(direction));
  return pixel_of(
      rendered(view + R"("render": {"width": 1, "height": 1, "samples": 1}, )" + members, settings, pass), 0,
      0);
}

Vec3 pixel_of(const Image& image, int x, int y) {
  const float* pixel = image.pixel(x, y);
  return {pixel[0], pixel[1], pixel[2]};
}

Vec3 mean_of(const Image& image) {
  Vec3 sum;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) sum += pixel_of(image, x, y);
  }
  return sum / static_cast<double>(image.width() * image.height());
}

int differing_pixels(const Image& a, const Image& b, double tolerance) {
  REQUIRE(a.values().size() == b.values().size());
  int count = 0;
  for (int y = 0; y < a.height(); ++y) {
    for (int x = 0; x < a.width(); ++x) {
      const Vec3 difference = abs(pixel_of(a, x, y) - pixel_of(b, x, y));
      if (!is_finite(difference) || max_component(difference) > tolerance) ++count;
    }
  }
  return count;
}

std::string write_map(const Scratch& folder, const std::string& name, int width, int height,
                      const std::function<Vec3(int, int)>& color_at) {
  Image image(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const Vec3 color = color_at(x, y);
      for (int channel = 0; channel < 3; ++channel)
        image.pixel(x, y)[channel] = static_cast<float>(color[channel]);
    }
  }
  const std::filesystem::path file = folder / (name + ".pfm");
  write_image(image, file);
  return '"' + file.string() + '"';
}

std::string floor_of(const std::string& material) {
  return R"({"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0], "material": {)" + material + "}}";
}

}  // namespace glint::testing
