#include "materials/facet_set.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// For x from 0 on. Abramowitz and Stegun, 7.1.26.
HWY_NOINLINE Float error_function(const Float& x) {
  const Float t = 1.0F / (1.0F + 0.3275911F * x);
  return 1.0F - t * polynomial(t, 0.254829592F, -0.284496736F, 1.421413741F, -1.453152027F, 1.061405429F) *
                    exp(-square(x));
}

/// Giles, "Approximating the erfinv Function", 2011.
HWY_NOINLINE Float inverse_error_function(const Float& x) {
  const Float w = -log(max((1.0F - x) * (1.0F + x), 1e-7F));
  return x *
         select(
             w < 5.0F,
             polynomial(w - 2.5F, 1.50140941F, 0.246640727F, -4.17768164e-3F, -1.25372503e-3F, 2.1858087e-4F,
                        -4.39150654e-6F, -3.5233877e-6F, 3.43273939e-7F, 2.81022636e-8F),
             polynomial(sqrt(max(w, 0.0F)) - 3.0F, 2.83297682F, 1.00167406F, 9.43887047e-3F, -7.6224613e-3F,
                        5.73950773e-3F, -3.67342844e-3F, 1.34934322e-3F, 1.00950558e-4F, -2.00214257e-4F));
}

/// As visible_ggx_normal, for Gaussian slopes of alpha 1, and not of unit length. The slope towards the view
/// comes from Newton's method (Jakob, "An Improved Visible Normal Sampling Routine for the Beckmann
/// Distribution", 2014).
HWY_NOINLINE LaneVec visible_gaussian_normal(const Point2& random, const LaneVec& view) {
  const Float sine = sqrt(square(view.x) + square(view.y)), cotangent = view.z / max(sine, 1e-4F);
  const Float tangent = sine / max(view.z, 1e-4F), steepest = error_function(cotangent);
  const auto sum_up_to = [&](Float level, Float slope) GLINT_LAMBDA {
    return 1.0F + level + tangent * std::numbers::inv_sqrtpi_v<float> * exp(-square(slope));
  };
  const Float wanted = random.u * sum_up_to(steepest, cotangent);
  Float level = steepest - (steepest + 1.0F) * error_function(sqrt(max(-log(random.u), 0.0F)));
  for (int step = 0; step < 4; ++step) {
    const Float slope = inverse_error_function(level);
    level = clamp(level - (sum_up_to(level, slope) - wanted) / max(1.0F - slope * tangent, 1e-3F), -0.999999F,
                  steepest);
  }
  const Float ahead = -inverse_error_function(level), aside = inverse_error_function(2.0F * random.v - 1.0F);
  const Mask slanted = sine > 1e-6F;
  const Float x = select(slanted, view.x / max(sine, tiny), 1.0F),
              y = select(slanted, view.y / max(sine, tiny), 0.0F);
  return {ahead * x - aside * y, ahead * y + aside * x, 1.0F};
}

}  // namespace

Float FacetSet::distribution(const LaneVec& h) const {
  const Float height = max(h.z, 1e-6F);
  const Float of_ggx =
      1.0F / (pi_f * along * across * square(square(h.x / along) + square(h.y / across) + square(height)));
  if (none(gaussian)) return of_ggx;
  return select(gaussian, gaussian_slopes({h.x, h.y, height}, along, across) / square(square(height)),
                of_ggx);
}

Float FacetSet::hidden_area(const LaneVec& w) const {
  const Float square_slope = (square(w.x * along) + square(w.y * across)) / max(square(w.z), 1e-12F);
  const Float of_ggx = 0.5F * (sqrt(1.0F + square_slope) - 1.0F);
  if (none(gaussian)) return of_ggx;
  const Float a = min(1.0F / max(sqrt(square_slope), tiny), 1.6F);
  return select(gaussian, max(polynomial(a, 1.0F, -1.259F, 0.396F) / (a * (3.535F + 2.181F * a)), 0.0F),
                of_ggx);
}

Float FacetSet::reflected_density(const LaneVec& v, const LaneVec& h) const {
  return distribution(h) / (4.0F * v.z * (1.0F + hidden_area(v)));
}

Float FacetSet::lit(const LaneVec& v, const LaneVec& l) const {
  const Float own = any(correlated) ? select(correlated, 1.0F + hidden_area(v), 1.0F) : 1.0F;
  return own / (own + hidden_area(l));
}

LaneVec FacetSet::draw(const LaneVec& v, const Point2& random) const {
  const LaneVec slopes{along, across, 1.0F}, stretched = normalized(v * slopes);
  LaneVec normal = visible_ggx_normal(random, stretched, 1.0F);
  if (any(gaussian)) normal = select(gaussian, visible_gaussian_normal(random, stretched), normal);
  return normalized(normal * slopes);
}

FacetExits FacetSet::exits(const LaneVec& v, Float eta, Mask thin, const Point2& random) const {
  const LaneVec h = draw(v, random), back = reflected(-v, h);
  const Float cosine = max(dot(v, h), 0.0F);
  const Float cos_out = sqrt(max(square_cosine_out(cosine, eta), 0.0F));
  const LaneVec on = select(thin, {back.x, back.y, -back.z}, h * (eta * cosine - cos_out) - v * eta);
  return {cosine, back, on, select(back.z > 0.0F, lit(v, back), 0.0F), select(on.z < 0.0F, lit(v, on), 0.0F)};
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
