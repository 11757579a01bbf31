#include "simd/lane_math.hpp"

#include "render/rendering.hpp"

namespace glint::HWY_NAMESPACE {

TEST_CASE("the kernels' elementary functions agree with the standard library's") {
  testing::Random random(6);
  for (int i = 0; i < 500; ++i) {
    const auto x = static_cast<float>(random.between(-3, 3)), y = static_cast<float>(random.between(-3, 3));
    const auto large = static_cast<float>(std::exp(10.0 * x));
    INFO(x << " " << y);
    REQUIRE(exp2(Float(10 * x))[0] == Approx(std::exp2(double{10 * x})).epsilon(4e-7));
    REQUIRE(log2(Float(large))[0] == Approx(std::log2(double{large})).epsilon(2e-7).margin(2e-7));
    REQUIRE(pow(Float(std::abs(x)), Float(std::abs(y)))[0] ==
            Approx(std::pow(std::abs(x), std::abs(y))).epsilon(3e-6));
    REQUIRE(sin_turns(x)[0] == Approx(std::sin(2 * pi * x)).margin(3e-7));
    REQUIRE(cos_turns(x)[0] == Approx(std::cos(2 * pi * x)).margin(2e-6));
    REQUIRE(atan2_turns(y, x)[0] == Approx(std::atan2(y, x) / (2 * pi)).margin(1e-7));
  }
}

TEST_CASE("pow is exact at its corners") {
  CHECK(pow(Float(0.0F), Float(0.0F))[0] == 1);
  CHECK(pow(Float(-0.5F), Float(2.0F))[0] == 0);
  CHECK(pow(Float(1.0F), Float(1e6F))[0] == 1);
  CHECK(pow(Float(0.5F), Float(1e6F))[0] == 0);
}

}  // namespace glint::HWY_NAMESPACE
