#include "formats/ies.hpp"
#include "glint/error.hpp"
#include "render/rendering.hpp"

namespace glint::testing {
namespace {

/// An LM-63 file whose candelas are value_at(vertical, horizontal).
std::string ies_text(int type, const std::vector<double>& vertical, const std::vector<double>& horizontal,
                     const std::function<double(double, double)>& value_at) {
  std::string text = fmt::format("IESNA:LM-63-2002\n[TEST] 1\nTILT=NONE\n1 -1 1 {} {} {} 2 0 0 0\n1 1 10\n",
                                 vertical.size(), horizontal.size(), type);
  for (const double angle : vertical) text += fmt::format("{} ", angle);
  for (const double angle : horizontal) text += fmt::format("{} ", angle);
  for (const double h : horizontal) {
    for (const double v : vertical) text += fmt::format("\n{}", value_at(v, h));
  }
  return text;
}

/// What a light at the origin with these keys gives to a white surface that faces it, 2 away along `way`.
Vec3 shone(const std::string& keys, const Vec3& way, const Settings& settings = {}) {
  const Vec3 unit = normalized(way);
  return seen(
      fmt::format(
          R"("ambient": 0, "lights": [{{"position": [0, 0, 0], {0}}}], "objects": [{{"type": "plane", "point": {1}, "normal": {1}, "material": {{"kd": 1}}}}])",
          keys, json(unit * 2)),
      unit, unit, settings);
}

std::string ies_key(const Scratch& folder, const std::string& text) {
  return fmt::format(R"("ies": "{}")", folder.write("lamp.ies", text).string());
}

}  // namespace

TEST_CASE("IES: type C has every symmetry, with its planes counter-clockwise from +x") {
  struct Case {
    std::vector<double> planes;
    double azimuth, as_plane;
  };
  const Case each = GENERATE(values<Case>({{{0}, 200, 0},
                                           {{0, 45, 90}, 200, 20},
                                           {{0, 90}, 110, 70},
                                           {{0, 90, 180}, 250, 110},
                                           {{90, 180, 270}, 20, 160},
                                           {{-90, 0, 90}, 150, 30},
                                           {{270, 0, 90}, 150, 30},
                                           {{0, 90, 180, 270}, 300, 180},
                                           {{-180, 0, 180}, 300, -60},
                                           {{0, 120, 240, 360}, 300, 300}}));
  INFO(each.planes.front() << " to " << each.planes.back());
  const auto candelas = [](double v, double h) { return 1000 + h - 3 * v; };
  const Scratch folder;
  const std::string lamp = R"("type": "point", "candelas": true, )" +
                           ies_key(folder, ies_text(1, {0, 10, 60, 120}, each.planes, candelas));
  const Settings integrator{GENERATE("/render/integrator=whitted", "/render/integrator=path")};
  CHECK(shone(lamp, tilted(180 - 35, each.azimuth), integrator) ==
        grey(candelas(35, each.as_plane) / (4 * pi), 1e-4));
  CHECK(shone(lamp, tilted(180 - 125, each.azimuth), integrator) == Vec3{});
}

TEST_CASE("IES: types A and B turn about their own axes, and a spot aims them") {
  const auto candelas = [](double v, double h) { return 500 + 2 * v + h; };
  const Scratch folder;
  const auto lamp = [&](int type, const std::vector<double>& horizontal) {
    return R"("type": "spot", "direction": [0, 0, -1], )" +
           ies_key(folder, ies_text(type, {-90, 0, 90}, horizontal, candelas));
  };
  const Transform raise = Transform::rotation({1, 0, 0}, 50), left = Transform::rotation({0, 1, 0}, 30);
  CHECK(shone(lamp(2, {-90, 90}), (raise * left).vector({0, 0, -1})) == grey(candelas(50, -30) / 770, 1e-4));
  CHECK(shone(lamp(3, {-90, 90}), (left * raise).vector({0, 0, -1})) == grey(candelas(50, -30) / 770, 1e-4));
  CHECK(shone(lamp(2, {0, 90}), (raise * left).vector({0, 0, -1})) == grey(candelas(50, 30) / 770, 1e-4));
  CHECK(shone(lamp(2, {-90, 90}) + R"(, "up": [0, -1, 0])", (raise * left).vector({0, 0, -1})) ==
        grey(candelas(-50, 30) / 770, 1e-4));
  CHECK(shone(lamp(2, {-90, 90}), {0.1, 0.1, 1}) == Vec3{});
}

TEST_CASE("IES: the files of every year read alike, however they are laid out") {
  const std::string rest = " 2 1 1 1 0 0 0 0.5 ", table = " 60 0 90 0 100 -0.01";
  const std::string text = GENERATE_COPY(
      "A maker's lamp, tilt=5\r\nTILT=NONE\r\n1 900 2" + rest + "2" + table + "\r\nEND\r\n\x1a",
      "TILT=NONE 1,900,4," + rest + "1,\n" + table,
      "IESNA91\r[MANUFAC] \xe9\xb0 #1 \\\rTilt = lamp 2.tlt\r1.0 900 4" + rest + "1" + table,
      "\xef\xbb\xbfIESNA:LM-63-1995\nTILT=INCLUDE\n1\n2\n0 90\n1 .9\n1 900 4" + rest + "0" + table,
      "IES:LM-63-2019\n[MORE] TILT=3\nTILT=NONE\n\n1\t-1\t+4.0E0" + rest + "1.11100" + table);
  INFO(text);
  const Photometry lamp = decode_ies(text, "a.ies");
  CHECK(lamp.peak == 200);
  CHECK(lamp.share_at(22.5, 77) == 0.75F);
}

TEST_CASE("IES: a bad file gets an error with its place") {
  const auto error_of = [](const std::string& numbers) {
    decode_ies("IESNA91\nTILT=NONE\n" + numbers, "a.ies");
  };
  CHECK_THROWS_WITH(decode_ies("hello", "a.ies"), contains("a.ies: this is no IES file"));
  CHECK_THROWS_WITH(error_of("1 1 1 2000000000 1"),
                    contains("a.ies:3:7: the number of vertical angles is 2000000000"));
  CHECK_THROWS_WITH(error_of("1 1 1 1 1 4 1"), contains("photometric type must be"));
  CHECK_THROWS_WITH(error_of("1 1 1 2 1 1 1 0 0 0 1 1 1 90 0 0 1 1"), contains("0 follows 90"));
  CHECK_THROWS_WITH(error_of("1 1 1 2 1 1 1 0 0 0 1 1 1 0 90 0 1"), contains("expected a candela value"));
  CHECK_THROWS_WITH(error_of("1 1 1 2 1 1 1 0 0 0 1 1 1 0 90 0 0 0"), contains("gives no light"));

  Random random(5);
  const std::string whole = ies_text(1, {0, 45, 90}, {0, 90, 200}, [](double v, double h) { return v + h; });
  int read = 0;
  for (int i = 0; i < 2000; ++i) {
    std::string text = whole;
    for (int k = 0; k < 2; ++k)
      text[static_cast<std::size_t>(random.between(0, static_cast<double>(text.size())))] =
          "0123-. e\n"[static_cast<int>(random.between(0, 9))];
    try {
      const float share = decode_ies(text, "a.ies").share_at(30, -100);
      CHECK((share >= 0 && share <= 1.001F));
      ++read;
    } catch (const Error& error) {
      CHECK_THAT(error.what(), contains("a.ies:"));
    }
  }
  CHECK(read > 100);
}

TEST_CASE("projected images: they stand upright and unmirrored, and fill the cone or their fov") {
  const Scratch folder;
  const std::string image = R"("direction": [0, 0, -1], "image": )" +
                            write_map(folder, "a.pfm", 4, 2, [](int x, int y) { return Vec3(x, y, 1); });
  const std::string spot = R"("type": "spot", "cutoff": 45, )" + image,
                    point = R"("type": "point", )" + image;
  const Settings integrator{GENERATE("/render/integrator=whitted", "/render/integrator=path")};
  CHECK(shone(spot, {0.5, 0.5, -1}, integrator) == Near{{2, 0, 1}});
  CHECK(shone(spot, {-0.5, -0.5, -1}, integrator) == Near{{1, 1, 1}});
  CHECK(shone(spot, {1.5, 0.5, -1}, integrator) == Vec3{});
  CHECK(shone(spot + R"(, "mirrored": true)", {0.5, 0.5, -1}) == Near{{1, 0, 1}});
  CHECK(shone(spot + R"(, "aspect": 1)", {0.75, -0.5, -1}) == Near{{3, 1, 1}});
  CHECK(shone(point + R"(, "fov": 90)", {1.99, -0.99, -1}) == Near{{3, 1, 1}});
  CHECK(shone(point + R"(, "fov": 90)", {2.01, 0, -1}) == Vec3{});
  CHECK(shone(point + R"(, "fov": 90)", {0, 0, 1}) == Vec3{});
  CHECK(shone(point + R"(, "fov": 90, "even": true)", {0.5, 0.5, -1}) ==
        Near{Vec3{2, 0, 1} * std::pow(1.5, 1.5)});
  CHECK(shone(point + R"(, "image_shape": "equirectangular")", {1, -2, 0}) == Near{{2.5, 1, 1}});
  CHECK(shone(point + R"(, "image_shape": "equal_area")", {0, 1, -0.01}) == Near{{1.5, 0, 1}});
}

TEST_CASE("projected images: photons carry them by way of a mirror") {
  const std::string scene =
      R"("lights": [{"type": "spot", "position": [0, 1, 0], "direction": [0, 1, 0], "cutoff": 40, "attenuation": [0, 0, 1], "even": true,
      "image": {"type": "checker", "scale": [2, 0.5], "low": [9, 0, 0], "high": [0, 0, 9]}}], "objects": [)" +
      floor_of(R"("kd": 0.01)") +
      R"(, {"type": "disc", "center": [0, 2, 0], "normal": [0, -1, 0], "radius": 1, "material": {"kd": 0, "km": 1}}])";
  const Settings settings{"/render/integrator=path", "/render/samples=64", "/render/photons=30000"};
  CHECK(seen(scene, {-1, 0.5, 0}, {0, -1, 0}, settings) == Near{{0.01, 0, 0}, 0.1});
  CHECK(seen(scene, {1, 0.5, 0}, {0, -1, 0}, settings) == Near{{0, 0, 0.01}, 0.1});
}

TEST_CASE("patterns: among many lights, none is left out where it shines") {
  const Scratch folder;
  const std::string beam = ies_key(
      folder, ies_text(1, {0, 30, 60, 90}, {0}, [](double v, double /*h*/) { return v < 45 ? 1 : 0; }));
  const std::string pattern =
      GENERATE(true, false) ? beam : R"("image": {"type": "checker", "low": 1}, "fov": 100)";
  const std::string lamp = R"("type": "point", )" + pattern;
  std::string lamps = lamp;
  for (int i = 0; i < 7; ++i) lamps += R"(}, {"position": [0, 0, 0], )" + lamp;
  const Settings integrator{GENERATE("/render/integrator=whitted", "/render/integrator=path")};
  const Vec3 way = tilted(180 - 57, 45), one = shone(lamp, way);
  CHECK(one.x() > 0);
  CHECK(shone(lamps, way, integrator) == Near{one * 8, 1e-3});
}

TEST_CASE("spots: the ramps of Mitsuba and pbrt-v3") {
  const std::string spot =
      R"("type": "spot", "direction": [0, 1, 0], "cutoff": 60, "softness": 40, "ramp": )";
  CHECK(shone(spot + R"("linear")", tilted(50)) == grey(0.25, 1e-4));
  CHECK(shone(spot + R"("linear")", tilted(15)) == grey(1));
  CHECK(shone(spot + R"("quartic")", tilted(35)) ==
        grey(std::pow((tilted(35).y() - 0.5) / (tilted(20).y() - 0.5), 4), 1e-4));
}

}  // namespace glint::testing
