// The hashed grid, its sets and its random part of a crowd, against a sum over all photons.
#include "prepare/photon_map.hpp"

#include "render/rendering.hpp"

namespace glint::testing {
namespace {

/// On a floor, on its underside and on a shelf just above it. Each carries its power's red in `to_light` too.
std::vector<Photon> strewn_photons(Random& random, int count, std::uint32_t sets) {
  std::vector<Photon> photons;
  for (int i = 0; i < count; ++i) {
    const Vec3f place = random.point(1).as<float>();
    const Color power = abs(random.point(1)).as<float>();
    photons.push_back({.position = {place.x, i % 5 == 0 ? 0.1F : 0.01F * place.y, place.z},
                       .normal = {0, i % 7 == 0 ? -1.0F : 1.0F, 0},
                       .power = power,
                       .to_light = {power.x, 0, 0},
                       .set = static_cast<std::uint16_t>(i % sets)});
  }
  return photons;
}

TEST_CASE("a photon map gives the density that all its photons give, and picks one by its part in that") {
  constexpr float radius = 0.2F;
  constexpr int draws = 1575;  // Each small odd stride divides it.
  const int count = GENERATE(30, 500, 6000);
  const std::uint32_t sets = GENERATE(1U, 4U);
  const bool glancing = GENERATE(false, true);
  CAPTURE(count, sets, glancing);
  Random random(count);
  const std::array runs{strewn_photons(random, count, sets), strewn_photons(random, count + 1, sets)};
  const PhotonMap map(runs, sets, radius);
  for (int place = 0; place < (under_sanitizers ? 1 : 6); ++place) {
    const Vec3f point = runs[0][1 + 35 * place % (count - 1)].position * Vec3f{1, 0, 1}, up{0, 1, 0};
    // Each is the light, and the light times the red of the photon that brings it.
    double expected = 0, expected_red = 0, found = 0, found_red = 0;
    for (const std::vector<Photon>& run : runs) {
      for (const Photon& photon : run) {
        const double share = 1 - dot(photon.position - point, photon.position - point) / (radius * radius);
        if (share <= 0 || photon.normal.y < 0 || photon.position.y > radius / 4) continue;
        const double light = mean(photon.power) * share * 2 / (pi * radius * radius);
        expected += light;
        expected_red += light * photon.power.x;
      }
    }
    for (std::uint32_t set = 0; set < sets; ++set) {
      for (int draw = 0; draw < draws; ++draw) {
        const auto [density, source, index] =
            map.gather({point, up, set, (static_cast<float>(draw) + 0.5F) / draws, glancing});
        if (source == nullptr) continue;
        found += mean(density);
        found_red += mean(density) * source->photon(index).to_light.x;
      }
    }
    CHECK(found / (draws * sets) == Approx(expected).epsilon(0.005));
    CHECK(found_red / (draws * sets) == Approx(expected_red).epsilon(0.03));
  }
}

}  // namespace
}  // namespace glint::testing
