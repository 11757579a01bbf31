#include "shading/frosted.hpp"

#include "materials/lobes/blocked_light.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

using Ggx = Lobe<part::Ggx>;

GLINT_INLINE LaneVec flipped(const LaneVec& w) { return {w.x, w.y, -w.z}; }

}  // namespace

/// Calls visit(lane, its table).
GLINT_INLINE void Frosted::for_each_table(Broad lobe, Mask active, const auto& visit) const {
  const Mask glass = lobe == Broad::mirror ? no_lanes() : active & solid_;
  for (const int lane : EachLane(except(active, glass))) visit(lane, BlockedLight::of_mirror(m_.blur[lane]));
  const std::uint32_t fresnel = bits(m_.with(feature::fresnel));
  for (const int lane : EachLane(glass)) {
    const float eta = lobe == Broad::glass_near ? eta_[lane] : 1 / eta_[lane];
    visit(lane, BlockedLight::of_glass(m_.blur[lane], eta, (fresnel >> lane & 1) != 0));
  }
}

Frosted::Frosted(const Surface& surface, const MaterialLanes& m, const Boundary& boundary,
                 const LaneVec& direction)
    : surface_(surface), m_(m), active_(surface.active & frosted_lanes(m)) {
  passing_ = active_ & spreads_through(m, boundary);
  eta_ = any(passing_) ? select(passing_, boundary.eta, 1.0F) : 1.0F;
  if (m.uses(feature::literal)) {
    literal_ = passing_ & m.with(feature::literal);
    active_ = except(active_, literal_);
    passing_ = except(passing_, literal_);
  }
  thin_ = passing_ & m.with(feature::thin);
  solid_ = except(passing_, thin_);
  tilted_ = is_tilted(surface);
  frame_ = Frame::around(specular_normal(surface, m, direction));
  if (any(literal_)) {
    const LaneVec y = normalized(cross(surface.normal, m.glass_tangent));
    frame_ = {select(literal_, cross(y, surface.normal), frame_.x), select(literal_, y, frame_.y),
              select(literal_, surface.normal, frame_.z)};
  }
  view_ = frame_.to_local(-direction);
  view_.z = max(view_.z, 1e-6F);
  alpha_ = slope_of(m.blur);
  face_ = only(passing_, glass_face(m));
  per_value_ = (1 / pi_f) / select(literal_, 1.0F, max(mean(m.kd + m.km + m.kt), 1e-3F));

  const Mask mirroring = thin_ | (active_ & (max_component(m.km) > 0.0F));
  for_each_table(Broad::mirror, mirroring, [&](int lane, const BlockedLight& table) GLINT_LAMBDA {
    mirror_blocked_.set(lane, table.at(view_.z[lane]));
  });
  if (any(thin_)) {
    glass_blocked_ = select(thin_, mirror_blocked_, 0.0F);
    // At 60 degrees, glass reflects about its mean over all directions.
    crossing_ = select(thin_, 1.0F - glass_reflectance(m, 0.5F, eta_), 0.0F);
  }
  if (none(solid_)) return;
  Float blocked = 1.0F, from_here = 0.0F, from_there = 0.0F;
  for_each_table(Broad::glass_near, solid_, [&](int lane, const BlockedLight& table) GLINT_LAMBDA {
    glass_blocked_.set(lane, table.at(view_.z[lane]));
    blocked.set(lane, table.mean());
    from_here.set(lane, table.mean_refracted());
  });
  for_each_table(Broad::glass_far, solid_, [&](int lane, const BlockedLight& table) GLINT_LAMBDA {
    from_there.set(lane, table.mean_refracted());
  });
  // To be reciprocal, as much has to cross one way as the other.
  crossing_ =
      select(solid_, min(min(from_here, from_there / square(eta_)) / max(blocked, tiny), 1.0F), crossing_);
}

Float Frosted::unblocked(const LaneVec& l) const {
  const Float own = 1.0F / Ggx::masking(view_, alpha_);
  const Float other = 1.0F / Ggx::masking({l.x, l.y, max(l.z, 1e-6F)}, alpha_);
  return select(l.z > 0.0F, own / (own + other - 1.0F), 0.0F);
}

Float Frosted::facets(const LaneVec& h, const LaneVec& l) const {
  return Ggx::distribution(h, alpha_) * Ggx::masking(view_, alpha_) * unblocked(l) / view_.z;
}

Float Frosted::broad_shape(Broad lobe, Float cosine, Mask active) const {
  Float shape = 0.0F;
  for_each_table(lobe, active, [&](int lane, const BlockedLight& table) GLINT_LAMBDA {
    shape.set(lane, table.at(cosine[lane]) / std::max(table.mean(), tiny));
  });
  return shape * cosine;
}

LaneVec Frosted::broad_direction(Broad lobe, const Point2& random, Mask active) const {
  if (none(active)) return view_;
  Float cosine = 1.0F;
  for_each_table(lobe, active, [&](int lane, const BlockedLight& table) GLINT_LAMBDA {
    cosine.set(lane, table.draw_cosine(random.u[lane]));
  });
  return polar_direction(sqrt(max(1.0F - cosine * cosine, 0.0F)), cosine, random.v);
}

Rgb Frosted::reflection(const LaneVec& l, Mask active) const {
  active &= l.z > 1e-6F;
  if (none(active)) return zero();
  const LaneVec h = normalized(view_ + l);
  const Float once = facets(h, l) * (pi_f / 4);
  Rgb value = m_.km * (once + mirror_blocked_ *
                                  broad_shape(Broad::mirror, l.z, active & (max_component(m_.km) > 0.0F)));
  if (const Mask glass = active & passing_; any(glass)) {
    value += face_ * (once * glass_reflectance(m_, dot(view_, h), eta_) +
                      glass_blocked_ * (1.0F - crossing_) * broad_shape(Broad::glass_near, l.z, glass));
  }
  return only(active, value);
}

Rgb Frosted::transmission(const LaneVec& l, Mask active) const {
  active &= l.z < -1e-6F;
  if (none(active)) return zero();
  const LaneVec between = select(thin_, view_ + flipped(l), view_ * eta_ + l);
  const Float square_size = max(dot(between, between), tiny);
  const LaneVec h = between * (select(between.z < 0.0F, -1.0F, 1.0F) / sqrt(square_size));
  const Float cos_in = max(dot(view_, h), 0.0F), cos_out = max(-dot(l, h), 0.0F);
  // The solid angle of facets for one of directions, times cos_in.
  const Float stretch = select(thin_, 0.25F, cos_in * cos_out / square_size);
  const Float once = pi_f * facets(h, flipped(l)) * stretch * (1.0F - glass_reflectance(m_, cos_in, eta_));
  return only(active,
              m_.kt * (once + glass_blocked_ * crossing_ * broad_shape(Broad::glass_far, -l.z, active)));
}

Rgb Frosted::literal_value(const LaneVec& l, bool through, Mask active) const {
  const Mask bent = through ? ~m_.with(feature::thin) : no_lanes();
  const LaneVec between = select(bent, view_ * eta_ + l, view_ + (through ? flipped(l) : l));
  const Float square_size = max(dot(between, between), tiny);
  const LaneVec h = between * (select(between.z < 0.0F, -1.0F, 1.0F) / sqrt(square_size));
  const Float cos_in = max(dot(view_, h), 0.0F), turned_back = glass_reflectance(m_, cos_in, eta_);
  const Float stretch = select(bent, 4.0F * cos_in * max(-dot(l, h), 0.0F) / square_size, 1.0F);
  const FacetSet& own = m_.glass_facets;
  return only(active & (through ? l.z < -1e-6F : l.z > 1e-6F),
              (through ? m_.kt * (1.0F - turned_back) : glass_face(m_) * turned_back) *
                  (pi_f * own.reflected_density(view_, h) * own.lit(view_, l) * stretch));
}

void Frosted::sample_literal(const Sampler& sampler, SpecularRays& rays) const {
  const FacetExits exits =
      m_.glass_facets.exits(view_, eta_, m_.with(feature::thin), sampler.draw(Use::blur));
  const Float turned_back = glass_reflectance(m_, exits.cosine, eta_);
  rays.reflected = select(literal_, normalized(folded_above(frame_.to_world(exits.back), surface_.facing)),
                          rays.reflected);
  rays.refracted =
      select(literal_, normalized(folded_above(frame_.to_world(exits.on), -surface_.facing)), rays.refracted);
  rays.reflected_share =
      select(literal_, (m_.km + glass_face(m_) * turned_back) * exits.free_back, rays.reflected_share);
  rays.refracted_share =
      select(literal_, m_.kt * ((1.0F - turned_back) * exits.free_on), rays.refracted_share);
}

Rgb Frosted::evaluate(const LaneVec& l, bool through, Mask active) const {
  active &= spreading(through);
  const auto towards = [&](const LaneVec& way, Mask own) GLINT_LAMBDA {
    const LaneVec local = frame_.to_local(way);
    const Rgb value =
        through ? transmission(local, except(own, literal_)) : reflection(local, except(own, literal_));
    return any(own & literal_) ? value + literal_value(local, through, own & literal_) : value;
  };
  const Rgb value = towards(l, active);
  // What a tilted normal sends to the wrong side of the true surface is folded back.
  return any(active & tilted_) ? value + towards(reflected(l, surface_.facing), active & tilted_) : value;
}

void Frosted::sample(const Sampler& sampler, SpecularRays& rays) const {
  if (any(literal_)) sample_literal(sampler, rays);
  if (none(active_)) return;
  const LaneVec h = visible_ggx_normal(sampler.draw(Use::blur), view_, alpha_);
  const Point2 choice = sampler.draw(Use::blur, 1), place = sampler.draw(Use::blur, 2);
  const Float cos_in = dot(view_, h);
  LaneVec back = reflected(-view_, h);
  const Float free_back = unblocked(back);
  Rgb once = m_.km * free_back, glass_again = zero();
  if (any(passing_)) {
    const Float turned_back = glass_reflectance(m_, cos_in, eta_);
    const Float cos_out = sqrt(max(square_cosine_out(cos_in, eta_), 0.0F));
    LaneVec on = select(thin_, back, flipped(h * (eta_ * cos_in - cos_out) - view_ * eta_));
    const Float passed = (1.0F - turned_back) * unblocked(on);
    const Float blocked = max(1.0F - passed - turned_back * free_back, 0.0F);
    const Float share = passed + blocked * crossing_;
    once += face_ * (turned_back * free_back);
    glass_again = face_ * (blocked * (1.0F - crossing_));
    const Mask broad = passing_ & (choice.v * share > passed);
    on = frame_.to_world(flipped(select(broad, broad_direction(Broad::glass_far, place, broad), on)));
    rays.refracted = select(passing_, normalized(folded_above(on, -surface_.facing)), rays.refracted);
    rays.refracted_share = select(passing_, m_.kt * share, rays.refracted_share);
  }
  // One of three lobes, by its share.
  const Rgb mirror_again = m_.km * (1.0F - free_back);
  const Float total = mean(once + mirror_again + glass_again), mark = choice.u * total;
  const Mask of_glass = active_ & (mark < mean(glass_again));
  const Mask of_mirror = except(active_ & (mark < mean(glass_again + mirror_again)), of_glass);
  back = select(of_glass, broad_direction(Broad::glass_near, place, of_glass),
                select(of_mirror, broad_direction(Broad::mirror, place, of_mirror), back));
  const Rgb color = select(of_glass, glass_again, select(of_mirror, mirror_again, once));
  rays.reflected =
      select(active_, normalized(folded_above(frame_.to_world(back), surface_.facing)), rays.reflected);
  rays.reflected_share = select(active_, color * (total / max(mean(color), tiny)), rays.reflected_share);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
