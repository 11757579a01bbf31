#include "formula/elementary.hpp"

#include <numbers>

namespace glint::elementary {

double exp(double x) {
  if (!(x > -230)) return 0;
  if (x > 230) return formula_ceiling;
  const double rounded = x * std::numbers::log2e + rounder;
  const double rest = x - (rounded - rounder) * std::numbers::ln2;
  const double near_one = series(rest, 1.0, 1.0, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040,
                                 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600);
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(near_one) +
                               (std::bit_cast<std::uint64_t>(rounded) << 52));
}

double log(double x) {
  if (!(x > 1e-300)) return -formula_ceiling;
  // x = 2^e m with m within a factor sqrt(2) of 1, and ln m = 2 atanh((m - 1) / (m + 1)).
  constexpr auto sqrt_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  const std::uint64_t shifted =
      std::bit_cast<std::uint64_t>(x) + (std::bit_cast<std::uint64_t>(1.0) - sqrt_half);
  const double exponent = static_cast<int>(shifted >> 52) - 1023;
  const auto m = std::bit_cast<double>((shifted & ((std::uint64_t{1} << 52) - 1)) + sqrt_half);
  const double s = (m - 1) / (m + 1);
  return exponent * std::numbers::ln2 +
         2 * s *
             series(s * s, 1.0, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15, 1.0 / 17);
}

}  // namespace glint::elementary
