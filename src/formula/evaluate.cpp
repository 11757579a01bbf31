#include <array>
#include <limits>

#include "formula/elementary.hpp"
#include "formula/formula.hpp"
#include "formula/noise.hpp"

// One interpreter gives values, gradients and bounds: it carries derivatives along by the chain rule.
namespace glint {
namespace {

template <typename Value, typename Slope>
struct Dual {
  Value value;
  Slope slope;
};

/// In place of a derivative that nobody wants, so that the compiler drops its arithmetic.
struct NoSlope {
  NoSlope operator+(NoSlope /*other*/) const { return {}; }
  NoSlope operator*(double /*factor*/) const { return {}; }
};

template <typename Slope>
Slope blended(double share, const Slope& a, const Slope& b) {
  return a * share + b * (1 - share);
}
Interval blended(Interval share, Interval a, Interval b) {
  return hull(blended(share.low, a, b), blended(share.high, a, b));
}

Domain domain_of_root(double x) { return x < 0 ? Domain::nowhere : Domain::everywhere; }
Domain domain_of_root(Interval x) {
  return x.high < 0 ? Domain::nowhere : x.low < 0 ? Domain::in_parts : Domain::everywhere;
}

double reciprocal_slope(double inverse) { return -inverse * inverse; }
/// Across a pole the value jumps against its slope.
Interval reciprocal_slope(Interval inverse) {
  if (inverse.magnitude() >= formula_ceiling) return Interval::around(0, formula_ceiling);
  return -elementary::whole_power(inverse, 2);
}

template <typename Slope>
Dual<double, Slope> noise_of(const Dual<double, Slope>& x, const Dual<double, Slope>& y,
                             const Dual<double, Slope>& z) {
  const auto [value, gradient] = gradient_noise({x.value, y.value, z.value});
  return {value, x.slope * gradient.x() + y.slope * gradient.y() + z.slope * gradient.z()};
}

/// By Taylor's theorem about the middle of the box.
Dual<Interval, Interval> noise_of(const Dual<Interval, Interval>& x, const Dual<Interval, Interval>& y,
                                  const Dual<Interval, Interval>& z) {
  const Vec3 radii{x.value.radius(), y.value.radius(), z.value.radius()};
  const double radius = length(radii);
  const double speed = length({x.slope.magnitude(), y.slope.magnitude(), z.slope.magnitude()});
  if (!(radius < 0.5))
    return {Interval::around(0, noise_limit::value), Interval::around(0, noise_limit::slope * speed)};
  const auto [value, gradient] = gradient_noise({x.value.middle(), y.value.middle(), z.value.middle()});
  const double bend = noise_limit::curvature * radius;
  const Interval slope = x.slope * gradient.x() + y.slope * gradient.y() + z.slope * gradient.z();
  return {Interval::around(value, dot(abs(gradient), radii) + 0.5 * bend * radius).within(noise_limit::value),
          (slope + Interval::around(0, bend * speed)).within(noise_limit::slope * speed)};
}

template <typename Value, typename Slope>
Dual<Value, Slope> run_formula(const Formula& formula, const std::array<Dual<Value, Slope>, 3>& coordinates,
                               Domain& domain) {
  namespace e = elementary;
  using Number = Dual<Value, Slope>;
  using enum Formula::Operation;
  thread_local std::vector<Number> storage;
  if (storage.size() < formula.steps.size() + 3) storage.resize(formula.steps.size() + 3);
  Number* const values = storage.data();
  Number* out = std::copy(coordinates.begin(), coordinates.end(), values);
  domain = Domain::everywhere;
  for (const Formula::Step& step : formula.steps) {
    const Number &a = values[step.a], &b = values[step.b];
    switch (step.operation) {
      case affine: *out = {a.value * step.p + step.q, a.slope * step.p}; break;
      case sum: *out = {a.value * step.p + b.value * step.q, a.slope * step.p + b.slope * step.q}; break;
      case product: *out = {a.value * b.value, a.slope * b.value + b.slope * a.value}; break;
      case reciprocal:
        out->value = e::reciprocal(a.value);
        out->slope = a.slope * reciprocal_slope(out->value);
        break;
      case whole_power: {
        const auto exponent = static_cast<int>(step.p);
        *out = {e::whole_power(a.value, exponent),
                a.slope * (e::whole_power(a.value, exponent - 1) * step.p)};
        break;
      }
      case real_power:
        domain = std::max(domain, domain_of_root(a.value));
        out->value = e::real_power(a.value, step.p);
        if constexpr (!std::is_same_v<Slope, NoSlope>)
          out->slope = a.slope * (e::real_power(a.value, step.p - 1) * step.p);
        break;
      case sqrt:
        domain = std::max(domain, domain_of_root(a.value));
        out->value = e::sqrt(a.value);
        out->slope = a.slope * (e::reciprocal(out->value) * 0.5);
        break;
      case abs: *out = {e::abs(a.value), a.slope * e::sign(a.value)}; break;
      case min:
        *out = {e::smooth_min(a.value, b.value, step.p),
                blended(e::smooth_min_share(a.value, b.value, step.p), a.slope, b.slope)};
        break;
      case sin: {
        const auto both = e::sin_cos(a.value);
        out[0] = {both.sin, a.slope * both.cos};
        out[1] = {both.cos, a.slope * -both.sin};
        break;
      }
      case cos: break;
      case exp:
        out->value = e::exp(a.value);
        out->slope = a.slope * out->value;
        break;
      case log:
        domain = std::max(domain, domain_of_root(a.value));
        *out = {e::log(a.value), a.slope * e::reciprocal(a.value)};
        break;
      case noise: *out = noise_of(a, b, values[step.c]); break;
    }
    ++out;
  }
  return values[formula.result];
}

}  // namespace

double value_at(const Formula& formula, const Vec3& point) {
  Domain domain{};
  const double value =
      run_formula<double, NoSlope>(formula, {{{point.x(), {}}, {point.y(), {}}, {point.z(), {}}}}, domain)
          .value;
  return domain == Domain::everywhere ? value : std::numeric_limits<double>::quiet_NaN();
}

Vec3 gradient_at(const Formula& formula, const Vec3& point) {
  Domain domain{};
  return run_formula<double, Vec3>(
             formula, {{{point.x(), {1, 0, 0}}, {point.y(), {0, 1, 0}}, {point.z(), {0, 0, 1}}}}, domain)
      .slope;
}

FormulaBounds bounds_between(const Formula& formula, const Vec3& corner, const Vec3& opposite,
                             const Vec3& direction) {
  std::array<Dual<Interval, Interval>, 3> coordinates;
  for (int axis = 0; axis < 3; ++axis)
    coordinates[axis] = {Interval::between(corner[axis], opposite[axis]), {direction[axis], direction[axis]}};
  Domain domain{};
  const auto [value, slope] = run_formula(formula, coordinates, domain);
  return {value, slope, domain};
}

}  // namespace glint
