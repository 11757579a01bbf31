#include "materials/fibre.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

GLINT_INLINE Float cosine_for(Float sine) { return sqrt(max(1.0F - square(sine), 0.0F)); }

/// exp(-x) I0(x), from Abramowitz and Stegun, 9.8.1 and 9.8.2.
GLINT_INLINE Float scaled_bessel(Float x) {
  const Float near = exp(-x) * polynomial(square(min(x, 3.75F) / 3.75F), 1.0F, 3.5156229F, 3.0899424F,
                                          1.2067492F, 0.2659732F, 0.0360768F, 0.0045813F);
  const Float large = max(x, 3.75F);
  const Float far = polynomial(3.75F / large, 0.39894228F, 0.01328592F, 0.00225319F, -0.00157565F,
                               0.00916281F, -0.02057706F, 0.02635537F, -0.01647633F, 0.00392377F);
  return select(x < 3.75F, near, far / sqrt(large));
}

/// An angle from the plane square to the fibre.
struct Incline {
  Float sine, cosine;

  GLINT_INLINE Incline operator+(const Incline& b) const {
    return {sine * b.cosine + cosine * b.sine, cosine * b.cosine - sine * b.sine};
  }
};

/// The four ways of light through a fibre that is seen from one direction.
class FibreWays {
 public:
  static constexpr int most = 4;

  HWY_NOINLINE FibreWays(const Fibres& fibres, const LobeQuery& q, const LaneVec& view)
      : width_(fibres.width), size_(any(q.active & fibres.round) ? most : 1) {
    const LaneVec& tangent = q.material.tangent;
    const Float sine = clamp(dot(view, tangent), -1.0F, 1.0F), cosine = cosine_for(sine);
    const LaneVec across = cross(tangent, view);
    const LaneVec y = select(dot(across, across) > 1e-10F, normalized(across), Frame::around(tangent).y);
    frame_ = {cross(y, tangent), y, tangent};
    const LaneVec normal = frame_.to_local(q.at.n);
    const Float offset = clamp(-normal.y / max(sqrt(square(normal.x) + square(normal.y)), tiny), -1.0F, 1.0F);

    const Float facing = max(cosine * cosine_for(offset), 1e-6F);
    const Float bent = sqrt(max(square(fibres.ior) - 1.0F + square(facing), 0.0F));
    const Float parallel = square(fibres.ior) * facing;
    const Float reflected =
        0.5F * (square((facing - bent) / (facing + bent)) + square((parallel - bent) / (parallel + bent)));
    const Incline tilt{fibres.tilt_sine, fibres.tilt_cosine}, twice = tilt + tilt, seen{sine, cosine};
    const Float entry = atan2_turns(offset, cosine_for(offset));
    ways_[0] = {Rgb::all(reflected), seen + Incline{-twice.sine, twice.cosine}, fibres.variance,
                -2.0F * entry, 1.0F};
    total_ = reflected;
    if (size_ == 1) return;

    const Float inner_cosine = max(cosine_for(sine / fibres.ior), 1e-4F);
    const Float inner_offset = clamp(offset * cosine / (fibres.ior * inner_cosine), -1.0F, 1.0F);
    const Rgb passed =
        only(fibres.round, exp(fibres.absorption * (-2.0F * cosine_for(inner_offset) / inner_cosine)));
    const Rgb once = passed * square(1.0F - reflected), again = passed * reflected;
    const Rgb series{again.x / max(1.0F - again.x, tiny), again.y / max(1.0F - again.y, tiny),
                     again.z / max(1.0F - again.z, tiny)};
    const Float step = 2.0F * atan2_turns(inner_offset, cosine_for(inner_offset)) + 0.5F;
    ways_[1] = {once, seen + tilt, 0.25F * fibres.variance, ways_[0].turns + step};
    ways_[2] = {once * again, seen + twice + twice, 4.0F * fibres.variance, ways_[1].turns + step};
    ways_[3] = {once * again * series, seen, 4.0F * fibres.variance, 0.0F};
    for (int p = 1; p < most; ++p) total_ += mean(ways_[p].weight);
    // Light that turns back comes from outside the fur, where it is brighter. The more a fibre absorbs, the
    // more samples it can spare for that. In clear fur they would make the weights of long paths grow.
    const Float favour = 1.0F + 2.0F * saturate(1.0F - total_);
    Float sum = 0.0F;
    for (int p = 0; p < most; ++p) sum += ways_[p].chance = mean(ways_[p].weight) * (p == 1 ? 1.0F : favour);
    for (Way& way : ways_) way.chance = way.chance / sum;
  }

  GLINT_INLINE Float albedo() const { return total_; }

  /// The share of light that leaves in a unit of solid angle, and the density of sample() there.
  struct Scattered {
    Rgb light;
    Float density;
  };
  HWY_NOINLINE Scattered scattered(const LaneVec& direction) const {
    const LaneVec l = frame_.to_local(direction);
    const Float sine = clamp(l.z, -1.0F, 1.0F), cosine = cosine_for(sine), turns = atan2_turns(l.y, l.x);
    const Float per_area = 1.0F / (width_ * (1.0F - 2.0F * logistic_tail()));
    Scattered sum{zero(), 0.0F};
    for (int p = 0; p < size_; ++p) {
      const Way& way = ways_[p];
      // d'Eon et al.'s Gaussian on the sphere, in a form that cannot overflow.
      const Float sharpness = 1.0F / way.variance, own_cosine = abs(way.incline.cosine);
      const Float apart = square(cosine - own_cosine) + square(sine + way.incline.sine);
      const Float along = scaled_bessel(cosine * own_cosine * sharpness) * exp(-0.5F * apart * sharpness) *
                          sharpness / (1.0F - exp(-2.0F * sharpness));
      const Float off = turns - way.turns, fall = exp(abs(off - floor(off + 0.5F)) * (-2 * pi_f) / width_);
      const Float around = p == most - 1 ? 0.5F / pi_f : fall / square(1.0F + fall) * per_area;
      // Smaller products would soon be subnormal, and slow.
      const Float spread = select(along * around > 1e-15F, along * around, 0.0F);
      sum = {sum.light + way.weight * spread, sum.density + way.chance * spread};
    }
    return sum;
  }

  GLINT_INLINE LaneVec sample(const Point2& random) const {
    Way way = ways_[0];
    Float start = 0.0F, end = way.chance;
    Mask even = no_lanes();
    for (int p = 1; p < size_; ++p) {
      const Way& next = ways_[p];
      const Mask taken = (random.u >= end) & (next.chance > 0.0F);
      way = {way.weight,
             {select(taken, next.incline.sine, way.incline.sine),
              select(taken, next.incline.cosine, way.incline.cosine)},
             select(taken, next.variance, way.variance),
             select(taken, next.turns, way.turns),
             select(taken, next.chance, way.chance)};
      start = select(taken, end, start);
      end += next.chance;
      even = p == most - 1 ? taken : even;
    }
    const Float share = clamp((random.u - start) / max(way.chance, tiny), 0x1p-24F, 1 - 0x1p-24F);
    const Float below = mix(logistic_tail(), 1.0F - logistic_tail(), share);
    const Float turns = select(even, share, way.turns + width_ * (0.5F / pi_f) * log(below / (1.0F - below)));
    // A third number comes from the low digits of the second. This factor keeps a golden lattice well spread.
    const Float drop =
        clamp(-way.variance * log(max(mix(exp(-2.0F / way.variance), 1.0F, random.v), tiny)), 0.0F, 2.0F);
    const Float sine =
        clamp(sqrt(drop * (2.0F - drop)) * cos_turns(fraction(random.v * 999.0F)) * abs(way.incline.cosine) -
                  (1.0F - drop) * way.incline.sine,
              -1.0F, 1.0F);
    return frame_.to_world(polar_direction(cosine_for(sine), sine, turns));
  }

 private:
  struct Way {
    Rgb weight;
    Incline incline;  ///< Of the view, as the scales have tilted it. Light leaves at about the opposite.
    Float variance;
    Float turns;   ///< From the view, round the fibre.
    Float chance;  ///< That a sample follows it.
  };

  /// The share of the logistic distribution beyond half a turn.
  GLINT_INLINE Float logistic_tail() const {
    const Float fall = exp(-pi_f / width_);
    return fall / (1.0F + fall);
  }

  Frame frame_;  ///< x is towards the view, and z along the fibre.
  Way ways_[most];
  Float width_, total_;
  int size_;
};

GLINT_INLINE Rgb each_channel(const Rgb& color, const auto& change) {
  return {change(color.x), change(color.y), change(color.z)};
}

}  // namespace

Rgb Fibres::set(Mask where, const FibreKeys& keys) {
  // The paper's fits, which make the keys look even. Floats cannot resolve a smoother fibre.
  const Float along = clamp(keys.roughness, 0.01F, 1.0F),
              around = clamp(keys.azimuthal_roughness, 0.01F, 1.0F);
  variance =
      select(where, square(polynomial(along, 0.0F, 0.726F, 0.812F) + 3.7F * pow(along, 20.0F)), variance);
  width = select(where, 0.626657F * (polynomial(around, 0.0F, 0.265F, 1.194F) + 5.372F * pow(around, 22.0F)),
                 width);
  ior = select(where, max(keys.ior, 1.0001F), ior);
  tilt_sine = select(where, sin_turns(keys.tilt / 360), tilt_sine);
  tilt_cosine = select(where, cos_turns(keys.tilt / 360), tilt_cosine);
  const Float depth = polynomial(around, 5.969F, -0.215F, 2.532F, -10.73F, 5.574F, 0.245F);
  const Rgb own = keys.pigment + each_channel(keys.dye, [&](Float channel) GLINT_LAMBDA {
                    return square(log(clamp(channel, 1e-12F, 1.0F)) / depth);
                  });
  absorption = select(where, own, absorption);
  return each_channel(own, [&](Float channel) GLINT_LAMBDA { return exp(-sqrt(channel) * depth); });
}

Rgb Fibres::evaluate(const LobeQuery& q) const {
  const auto& [n, v, l] = q.at;
  const Rgb whole = FibreWays(*this, q, v).scattered(l).light * pi_f;
  if (none(except(q.active, round))) return whole;
  // The lesser of both directions is reciprocal, and makes no light.
  const Float cos_l = max(dot(n, l), 1e-6F);
  const Float shine =
      min(whole.x, FibreWays(*this, q, l).scattered(v).light.x * pi_f) * cos_l / max(dot(n, v), cos_l);
  return select(round, whole, q.material.ks * (shine / plastic_reflectance));
}

LaneVec Fibres::sample(const LobeQuery& q, const Point2& random) const {
  return FibreWays(*this, q, q.at.v).sample(random);
}

Float Fibres::density(const LobeQuery& q) const {
  return FibreWays(*this, q, q.at.v).scattered(q.at.l).density;
}

Float Fibres::albedo(const LobeQuery& q) const { return FibreWays(*this, q, q.at.v).albedo(); }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
