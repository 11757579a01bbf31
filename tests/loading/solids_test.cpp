#include <fmt/core.h>

#include <random>

#include "formula/zeros.hpp"
#include "loading/scenes.hpp"
#include "stage/framing.hpp"

namespace glint::testing {
namespace {

struct KnownFormula {
  const char* text;
  double (*value)(double x, double y, double z);
};

const KnownFormula known_formulas[] = {
    {"1 - x - y * z / 4 / x", [](double x, double y, double z) { return 1 - x - y * z / 4 / x; }},
    {"-x^2 + 2^-y - 2^3^2 * z",
     [](double x, double y, double z) { return -x * x + std::pow(2, -y) - 512 * z; }},
    {"(x + 1) * (x + 1) * (3*y) * y + z^-3 + z^5",
     [](double x, double y, double z) {
       return std::pow((x + 1) * y, 2) * 3 + std::pow(z, -3) + std::pow(z, 5);
     }},
    {"sin(40*x) * cos(y*z) + cos(40*x) - sin(pi/6)",
     [](double x, double y, double z) {
       return std::sin(40 * x) * std::cos(y * z) + std::cos(40 * x) - 0.5;
     }},
    {"exp(3*x) + log(y) - sqrt(z + 1)",
     [](double x, double y, double z) { return std::exp(3 * x) + std::log(y) - std::sqrt(z + 1); }},
    {"abs(x)^2.5 + y^.25 + (z*z)^x",
     [](double x, double y, double z) {
       return std::pow(std::abs(x), 2.5) + std::pow(y, .25) + std::pow(z * z, x);
     }},
    {"min(x, y, 1e-1) - max(z, -x)",
     [](double x, double y, double z) {
       return std::min({x, y, 0.1}) - std::max(z, -x);
     }},
    {"smin(x, y, 2) + smax(z, z, 1)",
     [](double x, double y, double z) {
       return std::min(x, y) - std::pow(std::max(2 - std::abs(x - y), 0.0), 2) / 8 + z + 0.25;
     }},
    {"x\u00b2\u00a0\u2212 \u03c0\u00b7y\n+\tz",
     [](double x, double y, double z) { return x * x - pi * y + z; }},
};

std::string fault_in(const std::string& text) {
  try {
    parse_formula(text);
  } catch (const FormulaFault& fault) {
    return fmt::format("{}: {}", fault.column, fault.message);
  }
  return "";
}

Vec3 point_within(std::mt19937& engine, double reach) {
  const auto number = [&] { return reach * (static_cast<double>(engine()) * 0x1p-31 - 1); };
  return {number(), number(), number()};
}

std::string csg_with(const std::string& part) {
  return R"({"type": "csg", "operation": "union", "objects": [{"type": "group", "objects": [)" + part +
         "]}]}";
}

}  // namespace

TEST_CASE("formulas have the values of the standard library") {
  std::mt19937 engine(1);
  for (const KnownFormula& known : known_formulas) {
    const Formula formula = parse_formula(known.text);
    int wrong = 0;
    for (int i = 0; i < 200; ++i) {
      const Vec3 p = point_within(engine, 2);
      const double expected = known.value(p.x(), p.y(), p.z()), value = value_at(formula, p);
      wrong += (std::isnan(expected) ? std::isnan(value)
                                     : std::abs(value - expected) < 1e-12 * (1 + std::abs(expected)))
                   ? 0
                   : 1;
    }
    INFO(known.text);
    CHECK(wrong == 0);
  }
}

TEST_CASE("a formula's gradient is that of its values, and its bounds hold both") {
  std::vector<std::string> texts{"noise(3*x, y + z, x*z)", "1 / (x*y) + noise(x, 0, 7)"};
  for (const KnownFormula& known : known_formulas) texts.emplace_back(known.text);
  std::mt19937 engine(2);
  for (const std::string& text : texts) {
    const Formula formula = parse_formula(text);
    int wrong_slopes = 0, outside = 0;
    for (int i = 0; i < 300; ++i) {
      const Vec3 start = point_within(engine, 2), step = point_within(engine, std::ldexp(1.0, -(i % 8)));
      const FormulaBounds bounds = bounds_between(formula, start, start + step, step);
      for (const double t : {0.01, 0.3, 0.5, 0.99}) {
        const auto value_near = [&](double dt) { return value_at(formula, start + step * (t + dt)); };
        const double value = value_near(0), slope = dot(gradient_at(formula, start + step * t), step);
        outside += bounds.domain == (std::isnan(value) ? Domain::everywhere : Domain::nowhere) ? 1 : 0;
        if (std::isnan(value)) continue;
        const double room = 1e-9 * (1 + std::abs(value) + std::abs(slope));
        wrong_slopes += std::abs((value_near(1e-7) - value_near(-1e-7)) / 2e-7 - slope) > 1e4 * room ? 1 : 0;
        outside += std::abs(value - std::clamp(value, bounds.value.low, bounds.value.high)) > room ? 1 : 0;
        if (bounds.domain == Domain::everywhere)
          outside += std::abs(slope - std::clamp(slope, bounds.slope.low, bounds.slope.high)) > room ? 1 : 0;
      }
    }
    INFO(text);
    CHECK(wrong_slopes == 0);
    CHECK(outside == 0);
  }
}

TEST_CASE("the search finds every zero in order, however close, and tells them from poles") {
  const auto changes = [](const char* text) {
    const Formula formula = parse_formula(text);
    ZeroSearch search(formula, {}, {1, 0, 0}, 0, 10);
    std::vector<double> found;
    while (const auto change = search.next(10))
      found.push_back(std::round(change->t * 1e6) * (change->is_zero ? 1 : -1));
    return found;
  };
  CHECK(changes("(x - 3) * (x - 3.00001) * (x - 7)") == std::vector{3e6, 3000010.0, 7e6});
  CHECK(changes("1 - 2 * exp(-1e8 * (x - 5)^2)") == std::vector{4999917.0, 5000083.0});
  CHECK(changes("1 / (x - 3) - 1") == std::vector{-3e6, 4e6});
  CHECK(changes("sqrt(x - 2) - 1") == std::vector{-2e6, 3e6});
  CHECK(changes("sin(100 * x + 1)").size() == 318);
  CHECK(changes("(x - 4)^2").empty());
  CHECK(changes("sin(1e8 * x)^2 + cos(1e8 * x)^2 - 0.99").empty());
}

TEST_CASE("a fault in a formula has its column") {
  const auto [text, fault] = GENERATE(table<std::string, std::string>(
      {{"", "1: expected a number, a name or \"(\", but found the end"},
       {"x + w", "5: unknown name \"w\""},
       {"x\u00b2 + \u03c0 + $", "10: expected a number"},
       {"2x", "2: expected an operator, but found \"x\"; a product needs"},
       {"x**2", "3: expected a number, a name or \"(\", but found \"*\"; a power"},
       {"x = 1", "3: expected an operator, but found \"=\"; write"},
       {"1 + (x", "5: this \"(\" is never closed"},
       {"x)", "2: this \")\" closes nothing"},
       {"sin x", "5: expected \"(\" after sin"},
       {"1+sin(x, y)", "3: sin takes 1 argument, not 2"},
       {"min(x)", "1: min takes 2 or more arguments, not 1"},
       {"smin(x, y, z)", "12: the width of smin must be a constant"},
       {"x / (y - y)", "3: this divides by 0"},
       {"x + sqrt(-1)", "5: this has no value"},
       {"x + 1e999", "5: this number is out of range"},
       {std::string("x\0", 2), "2: expected an operator, but found a character"},
       {std::string(101, '(') + "x", "102: brackets, signs and powers nest more than 100 deep"},
       {std::string(10'000, ' ') + "x", "10001: a formula has at most 10000 characters"}}));
  CHECK(fault_in(text).substr(0, fault.size()) == fault);
}

TEST_CASE("formulas reach their limits, and scenes give the place of a fault") {
  CHECK(fault_in(std::string(100, '(') + "x" + std::string(100, ')')).empty());
  CHECK(fault_in(std::string(9'999, ' ') + "x").empty());
  CHECK_THROWS_WITH(
      scene_of_objects(R"({"type": "implicit", "function": "x +", "min": [0, 0, 0], "max": [1, 1, 1]})"),
      contains("room.json:1:61: /objects/0/function: column 4 of the formula"));
}

TEST_CASE("an open shape within CSG is an error that names it") {
  const std::string shape = GENERATE(
      R"("disc", "center": [0, 0, 0], "normal": [0, 1, 0], "radius": 1)",
      R"("triangle", "corners": [[0, 0, 0], [1, 0, 0], [0, 1, 0]])",
      R"("cylinder", "base": [0, 0, 0], "top": [0, 1, 0], "radius": 1, "capped": false)",
      R"("implicit", "function": "x", "min": [-1, 0, 0], "max": [1, 1, 1], "capped": false)",
      R"("mesh", "vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], "faces": [[0, 2, 1], [0, 1, 3], [1, 2, 3]])");
  CHECK_THROWS_WITH(
      scene_of_objects(csg_with(R"({"name": "lid", "type": )" + shape + "}")),
      contains("/objects/0/objects/0/objects/0: CSG needs closed") && contains(R"("lid" is open)"));
}

TEST_CASE("framing sees what is left of a solid") {
  const auto size_of = [](const std::string& object) {
    return tight_bounds(scene_of_objects(object).objects).size();
  };
  CHECK(close_to(size_of(R"({"type": "csg", "operation": "difference", "objects": [
      {"type": "sphere", "center": [0, 0, 0], "radius": 1}, {"type": "sphere", "center": [9, 0, 0], "radius": 8.5},
      {"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0]}]})"),
                 {2, 1, 2}));
  std::string octahedron = R"({"type": "csg", "operation": "intersection", "objects": [)";
  for (int i = 0; i < 8; ++i) {
    const Vec3 n = Bounds{Vec3::all(-1), Vec3::all(1)}.corner(i);
    octahedron += fmt::format(R"({3}{{"type": "plane", "point": [{0}, 0, 0], "normal": [{0}, {1}, {2}]}})",
                              n.x(), n.y(), n.z(), i > 0 ? "," : "");
  }
  CHECK(close_to(size_of(octahedron + "]}"), {2, 2, 2}, 1e-6));
  CHECK(close_to(
      size_of(
          R"({"type": "implicit", "function": "x^2 + y^2 + z^2 - 1", "min": [-900, -900, -900], "max": [900, 900, 900]})"),
      {2, 2, 2}, 0.3));
}

}  // namespace glint::testing
