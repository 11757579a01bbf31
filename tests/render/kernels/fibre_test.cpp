#include "render/kernels/sampling.hpp"
#include "render/strand_scenes.hpp"
#include "shading/reflection.hpp"

// The tests of parts_test.cpp see hair on a surface. These see it on a strand, over the whole sphere.
namespace glint::HWY_NAMESPACE {
namespace {

/// A strand along x, met `offset` radii from its middle by a ray that leans by `degrees` along it.
struct MetFibre {
  Prepared prepared;
  LaneVec view;
  Interaction at;

  MetFibre(const std::string& keys, double degrees, float offset)
      : prepared(R"("objects": [)" +
                 testing::strand_of({{-50, 0, 0}, {50, 0, 0}},
                                    R"("radius": 1, "material": {"model": "hair", )" + keys + "}") +
                 "]"),
        view(testing::tilted(degrees).as<float>()),
        at(prepared.scene.tables,
           ray_from(prepared.origin + (view * 9.0F + LaneVec(Vec3f{0, 0, offset})) *
                                          static_cast<float>(prepared.scene.tables.space.scale),
                    -view),
           Sight::plain()) {
    REQUIRE(any(at.hit));
    conserve_energy(at.material);
  }

  Color scattered(const LaneVec& l) const {
    return highlight(at.material, {at.surface.normal, view, l}, at.hit)[0] / pi_f;
  }
  Float density(const LaneVec& l) const {
    return highlight_density(at.material, {at.surface.normal, view, l}, at.hit);
  }
  LaneVec sample(Random& random) const {
    return normalized(sample_highlight(at.material, at.surface.normal, view, random_point(random), at.hit));
  }

  /// The integral of weight(l) times what it scatters there.
  Vec3 total(const std::function<double(Vec3)>& weight = [](const Vec3& /*l*/) { return 1.0; }) const {
    constexpr int side = 96;
    Vec3 sum;
    for (int row = 0; row < side; ++row) {
      const double polar = pi * (row + 0.5) / side, ring = std::sin(polar);
      for (int column = 0; column < side; ++column) {
        const double angle = 2 * pi * (column + 0.5) / side;
        const Vec3 l{std::cos(polar), ring * std::cos(angle), ring * std::sin(angle)};
        sum += scattered(l.as<float>()).as<double>() * (weight(l) * ring);
      }
    }
    return sum * (2 * pi * pi / (side * side));
  }
};

}  // namespace

TEST_CASE("a fibre samples by its density, and a clear one loses no light") {
  const auto [degrees, offset] = GENERATE(table<double, float>({{0, 0}, {35, 0.6F}, {-65, -0.9F}}));
  const double roughness = GENERATE(0.3, 0.8);
  INFO(degrees << " degrees, roughness " << roughness);
  const std::string rough = fmt::format(R"("roughness": {0}, "azimuthal_roughness": {0}, )", roughness);
  CHECK(MetFibre(rough + R"("kd": 1)", degrees, offset).total() == testing::grey(1, 0.003));

  const MetFibre brown(rough + R"("eumelanin": 0.8)", degrees, offset);
  for (const float side : {1.0F, -1.0F}) {
    CHECK(deviations([&](Random& from) { return brown.sample(from) * side; },
                     [&](const LaneVec& l) { return brown.density(l * side); }) < significant);
  }
  CHECK(highlight_albedo(brown.at.material)[0] == Approx(mean(brown.total().as<float>())).epsilon(0.003));
}

TEST_CASE("a fibre reflects, bends and absorbs light as a glass rod does") {
  const std::string smooth = R"("roughness": 0.2, "azimuthal_roughness": 0.15, "ior": 1.5, )";
  // Through its middle, light crosses two radii and meets each face head-on.
  const double passed = std::exp(-2 * 0.5), inner = 0.96 * 0.96 * passed / (1 - 0.04 * passed);
  CHECK(MetFibre(smooth + R"("hair_absorption": 0.5)", 0, 0).total() == testing::grey(0.04 + inner, 0.003));

  // At half a radius it enters at 30 degrees.
  const auto heading = [](const MetFibre& fibre, int axis) {
    return fibre.total([axis](Vec3 l) { return l[axis]; }).x();
  };
  const MetFibre black(smooth + R"("hair_absorption": 100, "cuticle_tilt": 5)", 0, 0.5F);
  CHECK(std::atan2(heading(black, 2), heading(black, 1)) == Approx(radians(60)).margin(0.01));
  CHECK(heading(black, 0) / black.total().x() == Approx(std::sin(radians(10))).margin(0.01));
  const MetFibre clear(smooth + R"("kd": 1)", 0, 0.5F);
  const auto behind = [&](int axis) {
    return clear.total([axis](Vec3 l) { return l.y() < 0 ? -l[axis] : 0; }).x();
  };
  CHECK(std::atan2(behind(2), behind(1)) == Approx(2 * (radians(30) - std::asin(0.5 / 1.5))).margin(0.01));
}

}  // namespace glint::HWY_NAMESPACE
