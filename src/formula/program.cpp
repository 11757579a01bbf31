#include "formula/program.hpp"

#include <utility>

namespace glint {

using Operation = Formula::Operation;

FormulaProgram::Term FormulaProgram::sum(Term a, Term b) {
  const double offset = a.offset + b.offset;
  if (a.is_constant()) return {b.value, b.scale, offset};
  if (b.is_constant() || a.value == b.value) return {a.value, a.scale + b.scale, offset};
  return {add({Operation::sum, a.value, b.value, 0, a.scale, b.scale}), 1, offset};
}

FormulaProgram::Term FormulaProgram::product(Term a, Term b) {
  if (a.is_constant()) return b * a.offset;
  if (b.is_constant()) return a * b.offset;
  double scale = 1;
  for (Term* factor : {&a, &b}) {
    if (factor->offset == 0) scale *= std::exchange(factor->scale, 1);
  }
  // Interval arithmetic would not know that a square is never negative.
  if (value_of(a) == value_of(b)) return apply(Operation::whole_power, {a}, 2) * scale;
  return apply(Operation::product, {a, b}) * scale;
}

FormulaProgram::Term FormulaProgram::power(Term base, Term exponent) {
  if (!exponent.is_constant())
    return apply(Operation::exp, {product(exponent, apply(Operation::log, {base}))});
  const double p = exponent.offset;
  if (p == 0) return constant(1);
  if (p == 1) return base;
  if (p == 0.5) return apply(Operation::sqrt, {base});
  if (p != std::floor(p) || std::abs(p) > 1e6) return apply(Operation::real_power, {base}, p);
  if (p < 0) return apply(Operation::reciprocal, {power(base, constant(-p))});
  return apply(Operation::whole_power, {base}, p);
}

FormulaProgram::Term FormulaProgram::apply(Operation operation, std::initializer_list<Term> operands,
                                           double p) {
  const bool is_constant = std::ranges::all_of(operands, &Term::is_constant);
  FormulaProgram scratch;
  FormulaProgram& program = is_constant ? scratch : *this;
  std::uint32_t values[3] = {};
  std::ranges::transform(operands, values, [&](Term term) { return program.value_of(term); });
  const Term result{program.add({operation, values[0], values[1], values[2], p}), 1, 0};
  return is_constant ? constant(value_at(std::move(scratch).finish(result), {})) : result;
}

Formula FormulaProgram::finish(Term result) && {
  formula_.result = value_of(result);
  return std::move(formula_);
}

std::uint32_t FormulaProgram::value_of(Term term) {
  if (term.scale == 1 && term.offset == 0) return term.value;
  return add({Operation::affine, term.value, 0, 0, term.scale, term.offset});
}

std::uint32_t FormulaProgram::add(const Formula::Step& step) {
  if (step.operation == Operation::cos) return add({Operation::sin, step.a}) + 1;
  const auto [entry, is_new] =
      known_.try_emplace(step, static_cast<std::uint32_t>(formula_.steps.size() + 3));
  if (is_new) formula_.steps.push_back(step);
  if (is_new && step.operation == Operation::sin) formula_.steps.push_back({Operation::cos, step.a});
  return entry->second;
}

}  // namespace glint
