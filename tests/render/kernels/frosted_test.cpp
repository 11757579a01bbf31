#include "shading/frosted.hpp"
#include "render/kernels/sampling.hpp"
#include "shading/reflection.hpp"

namespace glint::HWY_NAMESPACE {
namespace {

/// A frosted floor, as a path meets it from the direction `view`, above or below.
struct FrostedHit {
  Interaction at;
  LaneVec direction;
  Frosted lobe;

  FrostedHit(const Prepared& floor, Vec3f view)
      : at(floor.scene.tables, ray_from(floor.origin + LaneVec(view), -view), Sight::plain()),
        direction(-view),
        lobe(at.surface, conserving(at.material), at.boundary, direction) {}

  static const MaterialLanes& conserving(MaterialLanes& material) {
    conserve_energy(material);
    return material;
  }

  /// f |n.l|
  double towards(Vec3f l) const { return lobe.evaluate(l, l.y * direction.y[0] > 0, at.hit).x[0] / pi; }
};

Prepared frosted_floor(const std::string& material, double blur) {
  return Prepared(R"("objects": [)" + testing::floor_of(fmt::format(R"({}, "blur": {})", material, blur)) +
                  "]");
}

std::string any_lobe() {
  return GENERATE(as<std::string>{}, R"("km": 1)", R"("kt": 1, "fresnel": true)", R"("kt": 1, "ior": 2.42)",
                  R"("km": 0.3, "kt": 0.7, "fresnel": true, "thin": true)");
}

}  // namespace

TEST_CASE("a frosted lobe samples what it evaluates, on both sides, and loses no light") {
  const std::string material = any_lobe();
  const auto [polar, blur] = GENERATE(std::pair{65.0, 0.97}, std::pair{150.0, 0.73});
  INFO(material << " from " << polar << " degrees");
  const Prepared floor = frosted_floor(material, blur);
  const FrostedHit hit(floor, testing::tilted(polar, 20).as<float>());

  // Cells of equal solid angle over the whole sphere.
  constexpr int side = 12, steps = 16, samples = 10'000;
  Random random(5);
  std::vector<double> observed(side * side), expected(side * side);
  double least_sum = 1, greatest_sum = 1;
  for (int i = 0; i < samples; ++i) {
    SpecularRays rays;
    split_specular(hit.at.surface, hit.at.material, hit.at.boundary, hit.direction, random_sampler(random),
                   rays);
    const double sum = (rays.reflected_share + rays.refracted_share).x[0];
    least_sum = std::min(least_sum, sum);
    greatest_sum = std::max(greatest_sum, sum);
    const Vec3f d = (random.between(0, 1) < rays.refracted_share.x[0] ? rays.refracted : rays.reflected)[0];
    const int row = std::min(static_cast<int>((d.y + 1) / 2 * side), side - 1);
    ++observed[row * side + static_cast<int>((std::atan2(d.z, d.x) / (2 * pi) + 0.5) * side) % side];
  }
  CHECK(greatest_sum - least_sum < 1e-5);

  double whole = 0;
  for (int row = 0; row < side * steps; ++row) {
    const double polar_of_row = 180 * (row + 0.5) / (side * steps);
    for (int column = 0; column < side * steps; ++column) {
      const double y = std::cos(radians(polar_of_row + random.between(-90, 90) / (side * steps))),
                   ring = std::sqrt(1 - y * y);
      const double angle = 2 * pi * ((column + 0.5) / (side * steps) - 0.5);
      const double share = hit.towards(Vec3{ring * std::cos(angle), y, ring * std::sin(angle)}.as<float>()) *
                           ring * 2 * pi * pi / std::pow(side * steps, 2);
      expected[std::min(static_cast<int>((y + 1) / 2 * side), side - 1) * side + column / steps] +=
          share * samples;
      whole += share;
    }
  }
  CHECK(whole == Approx(1).margin(0.006));
  CHECK(chi_square_deviations(observed, expected) < significant);
}

TEST_CASE("a frosted lobe is reciprocal, by the squares of the indices") {
  const std::string material = any_lobe();
  const double blur = GENERATE(0.3, 0.9);
  INFO(material << " with " << blur);
  const Prepared floor = frosted_floor(material, blur);
  const MaterialDraft draft = floor.description.materials.at(0).draft();
  const double ior = draft.thin || draft.kt.value == Color{} ? 1 : draft.ior.value;
  Random random(11);
  const auto draw = [&] {
    return (testing::tilted(random.between(0, 85), random.between(0, 360)) *
            (random.between(0, 1) < 0.5 ? 1.0 : -1.0))
        .as<float>();
  };
  const auto basic = [&](Vec3f v, Vec3f l) {
    return FrostedHit(floor, v).towards(l) / std::abs(l.y) / (l.y < 0 ? ior * ior : 1);
  };
  double asymmetry = 0;
  for (int i = 0; i < 200; ++i) {
    const Vec3f a = draw(), b = draw();
    const double there = basic(a, b), back = basic(b, a);
    asymmetry = std::max(asymmetry, std::abs(there - back) / (there + back + 1e-3));
  }
  CHECK(asymmetry < 2e-3);
}

}  // namespace glint::HWY_NAMESPACE
