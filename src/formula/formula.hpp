#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/vector.hpp"
#include "formula/interval.hpp"

namespace glint {

/// A function of x, y and z as a list of steps. The values 0 to 2 are the coordinates, and step i gives the
/// value 3 + i from the earlier values a, b and c and the numbers p and q.
struct Formula {
  enum class Operation : std::uint8_t {
    affine,  ///< p a + q
    sum,     ///< p a + q b
    product,
    reciprocal,
    whole_power,  ///< a^p, for a whole p from 2 on.
    real_power,   ///< a^p, for a from 0 on.
    sqrt,
    abs,
    min,  ///< Rounded where a and b differ by less than p.
    sin,  ///< It also gives the value of the next step, which is always `cos`.
    cos,
    exp,
    log,
    noise,
  };
  struct Step {
    Operation operation;
    std::uint32_t a = 0, b = 0, c = 0;
    double p = 0, q = 0;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a 0 in what the compiler writes.
    auto operator<=>(const Step&) const = default;
  };

  std::vector<Step> steps;
  std::uint32_t result = 0;
};

struct FormulaFault {
  std::size_t column;  ///< From 1.
  std::string message;
};

/// Throws FormulaFault.
Formula parse_formula(std::string_view text);

/// NaN where the formula has no value, as for the root of a negative number.
double value_at(const Formula& formula, const Vec3& point);
Vec3 gradient_at(const Formula& formula, const Vec3& point);

/// Where in a region a formula has a value.
enum class Domain { everywhere, in_parts, nowhere };

/// What holds for a formula throughout a box, but for rounding.
struct FormulaBounds {
  Interval value;
  Interval slope;  ///< The derivative along a direction. It means nothing unless `domain` is everywhere.
  Domain domain;

  bool never_negative() const { return domain == Domain::nowhere || value.low >= 0; }
  bool always_negative() const { return domain == Domain::everywhere && value.high < 0; }
};

/// For the box between two opposite corners.
FormulaBounds bounds_between(const Formula& formula, const Vec3& corner, const Vec3& opposite,
                             const Vec3& direction = {});

}  // namespace glint
