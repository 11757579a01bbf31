#pragma once

#include <map>

#include "formula/formula.hpp"

namespace glint {

/// Writes a Formula's steps. It works out what is constant, and does each step only once.
class FormulaProgram {
 public:
  /// `scale` times a value of the formula, plus `offset`. Keeping these apart saves most steps on constants.
  struct Term {
    std::uint32_t value = 0;
    double scale = 0, offset = 0;

    bool is_constant() const { return scale == 0; }
    Term operator*(double factor) const { return {value, scale * factor, offset * factor}; }
  };

  static Term constant(double number) { return {0, 0, number}; }
  static Term coordinate(std::uint32_t axis) { return {axis, 1, 0}; }

  // A constant that has no value, as 1 / 0, comes out as NaN or at least formula_ceiling.
  Term sum(Term a, Term b);
  Term product(Term a, Term b);
  Term power(Term base, Term exponent);
  Term apply(Formula::Operation operation, std::initializer_list<Term> operands, double p = 0);

  Formula finish(Term result) &&;

 private:
  std::uint32_t value_of(Term term);
  std::uint32_t add(const Formula::Step& step);

  Formula formula_;
  std::map<Formula::Step, std::uint32_t> known_;
};

}  // namespace glint
