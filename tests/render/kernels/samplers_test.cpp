#include <set>

#include "integrators/guiding/opening_aim.hpp"
#include "integrators/lighting/light_sources.hpp"
#include "integrators/path/scattering.hpp"
#include "render/kernels/sampling.hpp"

namespace glint::HWY_NAMESPACE {

TEST_CASE("the chi-square test tells a wrong density from the right one") {
  const auto draw = [](Random& random) {
    return Frame::around(Vec3f{0, 1, 0}).to_world(cosine_direction(random_point(random)));
  };
  CHECK(deviations(draw, [](const LaneVec& d) { return d.y / pi_f; }) < significant);
  CHECK(deviations(draw, [](const LaneVec& d) { return power_cosine_density(d.y, 1.3F); }) > significant);
}

TEST_CASE("a material's bounces follow their density") {
  const std::string model =
      GENERATE(as<std::string>{}, R"("lambert")", R"("blinn_phong", "phong_exponent": 20)",
               R"("phong", "phong_exponent": 8)", R"("ggx", "roughness": 0.6)",
               R"("beckmann", "roughness": 0.6)", R"("ward", "roughness": 0.5, "roughness_v": 0.7)",
               R"("ggx", "roughness": 0.8, "clearcoat": 1, "clearcoat_roughness": 0.5, "sheen": 0.6)",
               R"("ggx", "roughness": 0.5, "roughness_anisotropy": 0.7, "anisotropy_rotation": 25)",
               R"("lafortune", "lobes": [{"c": [-1, -0.6, 0.9], "exponent": 8}])");
  INFO(model);
  const Prepared floor(R"("objects": [)" + testing::floor_of(R"("kd": 0.05, "ks": 0.9, "model": )" + model) +
                       "]");
  const LaneVec view = testing::tilted(50, 20).as<float>();
  Interaction at(floor.scene.tables, ray_from(floor.origin + view, -view), Sight::plain());
  conserve_energy(at.material);
  const Scattering scattering(at, -view, {0U, 0U, 0});
  CHECK(deviations([&](Random& random) { return scattering.sample(random_sampler(random)).direction; },
                   [&](const LaneVec& d) { return scattering.density(d, at.hit); }) < significant);
}

TEST_CASE("aims at openings follow their density, also where one lies behind another") {
  const Vec3f up{0, 1, 0}, east{1, 0, 0};
  SkyGuide guide{{Opening::around({0.5F, 1, 0}, up, east, {1, 0.6F}),
                  Opening::around({2, 1, 1}, east, up, {1.5F, 2}),
                  Opening::around({0, -1, 0}, -up, east, {1, 1})}};
  guide.brightness = {1, 3, 1};
  const LaneVec point = zero();
  OpeningAim aim;
  REQUIRE(any(aim.look(guide, point, up, 0U, first_lanes(1))));
  CHECK(deviations([&](Random& random) { return aim.direction(random_point(random)); },
                   [&](const LaneVec& d) { return aim.density(d); }) < significant);
}

TEST_CASE("samples of lights with a size follow their density") {
  const Prepared lamps(
      R"("lights": [{"type": "area", "corner": [-1, 1, -2], "edges": [[3, 0.5, 0], [1, 0, 3]]},
      {"type": "sphere", "position": [1, 3, 1], "radius": 2.5}, {"type": "directional", "direction": [1, -2, 0], "angle": 100}])");
  const LightRecord& light = lamps.scene.tables.lights[GENERATE(0, 1, 2)];
  const auto draw = [&](Random& random) {
    LightSample sample;
    sample_light(light, lamps.origin, random_point(random), sample);
    return sample.direction;
  };
  const auto density = [&](const LaneVec& d) -> Float {
    const double edge = std::cos(radians(50));
    if (!light.has_surface)
      return dot(d[0], -light.sun()->direction) > edge ? static_cast<float>(0.5 / pi / (1 - edge)) : 0;
    Float t, found;
    const Mask through =
        pass_through_light(light, {lamps.origin, d, 0.0F, render_reach}, first_lanes(1), t, found);
    return select(through, found, 0.0F);
  };
  CHECK(deviations(draw, density) < significant);
}

TEST_CASE("samples of glowing objects follow their density") {
  const Prepared lamps(
      GENERATE(as<std::string>{},
               R"("objects": [{"type": "sphere", "center": [1, 1, 0], "radius": 2, "material": {"ke": 1}}])",
               R"("objects": [{"type": "sphere", "center": [3, 3, 0], "radius": 2.5, "material": {"ke": 1}},
      {"type": "polygon", "corners": [[0, 1, -2], [0, 1, 2], [-3, 1, 1], [-2, 1, -2]], "material": {"ke": 6}}])"));
  const LaneVec upwards = Vec3f{0, 1, 0};
  const LitPoints lit{lamps.origin, upwards, first_lanes(1)};
  const auto draw = [&](Random& random) {
    LightSample sample;
    sample_emitter(lamps.scene, lit, random_sampler(random), sample);
    return sample.direction;
  };
  const auto density = [&](const LaneVec& d) -> Float {
    const RayPacket packet = ray_from(lamps.origin, d);
    const Interaction at(lamps.scene.tables, packet, Sight::plain());
    if (none(at.hit)) return 0.0F;
    const Emitters& emitters = *lamps.scene.emitters;
    return emitter_density(lamps.scene, emitters.index_of(at.hits.id[0], at.hits.inner_id[0]).value_or(0),
                           lit, d, at.hits.t, at.surface.facing);
  };
  CHECK(deviations(draw, density) < significant);
}

TEST_CASE("samples of an environment follow their density") {
  const testing::Scratch folder;
  const Prepared sky(
      R"("background": {"rotation": [1, 1, 0, 40], "file": )" +
      testing::write_map(folder, "sky", 16, 8, [](int x, int y) { return Vec3::all(x % 5 + y % 3 * 4); }) +
      "}");
  const auto draw = [&](Random& random) {
    LightSample sample;
    sample_sky(sky.scene, random_point(random), first_lanes(1), sample);
    return sample.direction;
  };
  CHECK(deviations(draw, [&](const LaneVec& d) { return sky_density(sky.scene.sky, d, first_lanes(1)); }) <
        significant);
}

TEST_CASE("a pixel's 64 points fill each grid of 64 cells, and two uses are independent") {
  for (const int columns : {1, 2, 4, 8, 16, 32, 64}) {
    std::set<std::pair<int, int>> cells;
    for (std::uint32_t i = 0; i < 64; ++i) {
      const Point2 point = Sampler{77U, i, 5}.draw(Use::pixel);
      cells.emplace(static_cast<int>(point.u[0] * static_cast<float>(columns)),
                    static_cast<int>(point.v[0] * 64 / static_cast<float>(columns)));
    }
    CHECK(cells.size() == 64);
  }
  std::vector<double> observed(100);
  for (std::uint32_t pixel = 0; pixel < 5000; ++pixel) {
    const Sampler sampler{hash(pixel), pixel % 16, 0};
    ++observed[static_cast<int>(sampler.draw(Use::pixel).u[0] * 10) * 10 +
               static_cast<int>(sampler.draw(Use::light).u[0] * 10)];
  }
  CHECK(chi_square_deviations(observed, std::vector<double>(100, 50)) < significant);
}

}  // namespace glint::HWY_NAMESPACE
