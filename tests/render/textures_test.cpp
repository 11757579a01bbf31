#include "render/rendering.hpp"

namespace glint::testing {
namespace {

/// What glows at the coordinates u and v of a floor.
Vec3 glow_at(const std::string& texture, double u, double v) {
  return seen(R"("objects": [)" + floor_of(R"("ke": {)" + texture + "}") + "]", {u, 1, -v}, {0, -1, 0});
}

Vec3 floor_normal(const std::string& material) {
  return seen(R"("objects": [)" + floor_of(material) + "]", {0.5, 1, -0.5}, {0, -1, 0}, {"/camera/fov=1"},
              Pass::normal);
}

}  // namespace

TEST_CASE("images are filtered and wrapped") {
  const Scratch folder;
  // Red counts the columns from 1, and green the rows from the bottom.
  const std::string file = R"("file": )" + write_map(folder, "ramp", 4, 2, [](int x, int y) {
                             return Vec3{x + 1.0, 2.0 - y, 0};
                           });
  const std::string nearest = file + R"(, "filter": "nearest")";
  CHECK(glow_at(nearest, 0.3, 0.9) == Near{{2, 2, 0}});
  CHECK(glow_at(file + R"(, "filter": "bilinear")", 0.3, 0.5) == Near{{1.7, 1.5, 0}});
  CHECK(glow_at(file, 0.3, 0.5) == Near{{1.7, 1.5, 0}});
  CHECK(glow_at(nearest, 1.3, -0.1) == Near{{2, 2, 0}});
  CHECK(glow_at(nearest + R"(, "wrap": "mirror")", 1.3, -0.1) == Near{{3, 1, 0}});
  CHECK(glow_at(nearest + R"(, "wrap": "clamp")", 1.3, -0.7) == Near{{4, 1, 0}});
  CHECK(glow_at(nearest + R"(, "wrap": "border", "border": 7)", 1.3, 0.5) == grey(7));
}

TEST_CASE("a single channel is filtered as it is within the colour") {
  const Scratch folder;
  Random random(3);
  std::string bytes = "P6 8 8 255\n";
  for (int i = 0; i < 8 * 8 * 3; ++i) bytes += static_cast<char>(static_cast<int>(random.between(0, 256)));
  const std::string file = folder.write("noise.ppm", bytes).string();
  // From a third of a texel a pixel to several.
  const auto view = [&](const char* channel) {
    return rendered(
        R"("camera": {"eye": [0, 1, 0], "look": [0.2, -0.6, -1]}, "render": {"width": 24, "height": 24, "samples": 1},
        "objects": [)" +
        floor_of(fmt::format(R"("ke": {{"file": "{}", "channel": "{}"}})", file, channel)) + "]");
  };
  const Image color = view("rgb"), channels[3] = {view("red"), view("green"), view("blue")};
  for (int y = 0; y < color.height(); ++y) {
    for (int x = 0; x < color.width(); ++x)
      CHECK(pixel_of(color, x, y) ==
            Vec3{channels[0].pixel(x, y)[2], channels[1].pixel(x, y)[0], channels[2].pixel(x, y)[1]});
  }
}

TEST_CASE("colour images are decoded from sRGB, and data maps are not") {
  const Scratch folder;
  const std::string file =
      R"({"file": ")" + folder.write("grey.ppm", "P6 1 1 255\n\x80\x80\x80").string() + R"("})";
  CHECK(seen(R"("objects": [)" + floor_of(R"("ke": )" + file) + "]", {0, 1, 0}, {0, -1, 0}) ==
        grey(std::pow((128 / 255.0 + 0.055) / 1.055, 2.4), 1e-3));
  const std::string lit =
      R"("ambient": 0, "lights": [{"type": "directional", "direction": [-3, -4, 0]}], "objects": [)";
  const double wrap = 128 / 255.0;
  CHECK(seen(lit + floor_of(R"("kd": 1, "wrap": )" + file) + "]", {0, 1, 0}, {0, -1, 0}) ==
        grey((0.8 + wrap) / (1 + wrap), 1e-3));
}

TEST_CASE("checkers, gradients and projections give their patterns") {
  const std::string checker = R"("type": "checker", "low": 1, "high": 3, "scale": 2)";
  CHECK(glow_at(checker, 0.2, 0.2) == grey(1));
  CHECK(glow_at(checker, 0.7, 0.2) == grey(3));
  CHECK(glow_at(checker, -0.2, 0.7) == grey(1));
  CHECK(glow_at(R"("type": "gradient")", 0.3, 5) == grey(0.3));
  CHECK(glow_at(R"("type": "gradient", "projection": "planar", "scale": 0.5)", 0.8, 5) == grey(0.4));
  CHECK(glow_at(R"("type": "gradient", "projection": "spherical")", 2, 0) == grey(0.75));
  CHECK(glow_at(R"("type": "gradient", "projection": "cylindrical", "center": [3, 0, -1])", 2, 0) ==
        grey(0.375));
}

TEST_CASE("Perlin noise is one half on its lattice, continuous across it, and varies between") {
  const std::string noise = R"("type": "noise", "octaves": 1)";
  CHECK(glow_at(noise, 3, -2) == grey(0.5));
  CHECK(glow_at(noise, 2.9999, 0.4) == Near{glow_at(noise, 3.0001, 0.4), 1e-3});
  double spread = 0;
  for (int i = 0; i < 8; ++i) spread += std::abs(glow_at(noise, i + 0.3, 0.6).x() - 0.5) / 8;
  CHECK(spread > 0.03);
}

TEST_CASE("a filtered checker floor fades to grey at the horizon, in a mirror too") {
  const Scratch folder;
  const std::string file =
      write_map(folder, "checks", 64, 64, [](int x, int y) { return Vec3::all((x / 32 + y / 32) % 2); });
  const bool from_file = GENERATE(true, false);
  const std::string texture = from_file ? R"("file": )" + file : R"("type": "checker", "scale": 2)";
  const std::string mirror =
      GENERATE(as<std::string>{}, "",
               R"(, {"type": "plane", "point": [0, 0, -2], "normal": [0.1, 0, 1], "material": {"km": 1}})");
  const auto farthest_from_grey = [&](const std::string& filter) {
    const Image image = rendered(
        R"("camera": {"eye": [0.1, 3, 0], "fov": 40}, "render": {"width": 64, "height": 64, "samples": 1}, "objects": [)" +
        floor_of(R"("ke": {)" + texture + filter + "}") + mirror + "]");
    double worst = 0;
    for (int y = 32; y < 40; ++y) {
      for (int x = 0; x < 64; ++x) worst = std::max(worst, std::abs(pixel_of(image, x, y).x() - 0.5));
    }
    return worst;
  };
  CHECK(farthest_from_grey("") < 0.02);
  if (from_file) CHECK(farthest_from_grey(R"(, "filter": "nearest")") == 0.5);
}

TEST_CASE("a flat normal map changes nothing") {
  const Scratch folder;
  const std::string file = folder.write("flat.ppm", "P6 1 1 255\n\x80\x80\xFF").string();
  const std::string ball =
      R"("camera": {"eye": [0, 0, 4]}, "render": {"width": 24, "height": 24, "samples": 1}, "lights": [{"type": "point", "position": [3, 4, 5]}],
      "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {"kd": 0.5, "ks": 0.5}}])";
  CHECK(differing_pixels(rendered(ball), rendered(ball, {"/objects/0/material/normal_map/file=" + file}),
                         0) == 0);
}

TEST_CASE("normal maps and bumps tilt the normal") {
  const Scratch folder;
  const Vec3 tilt = normalized(Vec3{0.3, 0.5, 0.8});
  const std::string file =
      write_map(folder, "tilt", 1, 1, [&](int, int) { return tilt * 0.5 + Vec3::all(0.5); });
  CHECK(floor_normal(R"("normal_map": {"file": )" + file + "}") ==
        Near{{tilt.x(), tilt.z(), -tilt.y()}, 0.005});
  // The slopes follow the image when it is mirrored or turned.
  CHECK(floor_normal(R"("normal_map": {"scale": [-2, 3], "file": )" + file + "}") ==
        Near{{-tilt.x(), tilt.z(), -tilt.y()}, 0.005});
  CHECK(floor_normal(R"("normal_map": {"transform": {"rotate": [0, 0, 1, 90]}, "file": )" + file + "}") ==
        Near{{tilt.y(), tilt.z(), tilt.x()}, 0.005});
  CHECK(floor_normal(R"("bump": {"type": "gradient", "strength": 0.75})") == Near{{-0.6, 0.8, 0}, 1e-3});
}

TEST_CASE("displacement is framed whole, and refused beyond the limit of triangles") {
  const std::string ball =
      R"("render": {"width": 20, "height": 20, "samples": 1}, "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1,
      "material": {"displacement": {"type": "checker", "low": 2, "high": 2}}}])";
  const Image depths = rendered(ball, {}, Pass::depth);
  CHECK(pixel_of(depths, 0, 10).x() == 0);
  CHECK(pixel_of(depths, 2, 10).x() > 0);
  CHECK_THROWS_WITH(described(ball, {"/objects/0/material/subdivisions=9"}),
                    contains("9 subdivisions of 960 triangles"));
}

TEST_CASE("displacement moves the surface itself") {
  const std::string sheet =
      R"("objects": [{"type": "polygon", "corners": [[0, 0, 0], [1, 0, 0], [1, 0, -1], [0, 0, -1]], "uvs": [[0, 0], [1, 0], [1, 1], [0, 1]],
      "material": {"displacement": {"type": "gradient", "scale": 2, "wrap": "mirror", "strength": 0.4}, "subdivisions": 3}}])";
  CHECK(seen(sheet, {0.3, 2, -0.4}, {0, -1, 0}, {}, Pass::depth) == grey(2 - 0.4 * 0.6));
  CHECK(seen(sheet, {0.9, 2, -0.4}, {0, -1, 0}, {}, Pass::depth) == grey(2 - 0.4 * 0.2));
}

TEST_CASE("a cut-out lets the camera and the light through") {
  const std::string scene =
      R"("ambient": 0, "lights": [{"type": "directional", "direction": [0, -1, 0]}], "objects": [)" +
      floor_of(R"("kd": 1)") +
      R"(, {"type": "plane", "point": [0, 1, 0], "normal": [0, 1, 0], "material": {"kd": 0.25, "alpha": {"type": "checker"}}}])";
  CHECK(seen(scene, {0.5, 2, -0.5}, {0, -1, 0}) == grey(1));
  CHECK(seen(scene, {1.5, 2, -0.5}, {0, -1, 0}) == grey(0.25));
  CHECK(seen(scene, {1.5, 0.5, -0.5}, {0, -1, 0}) == grey(0));
}

}  // namespace glint::testing
