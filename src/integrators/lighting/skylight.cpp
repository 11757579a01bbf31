#include "integrators/lighting/direct_light.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

// There is no highlight: mirror rays see the sky itself.
LightTerms LocalLighting::sky_terms(std::uint32_t index) const {
  const LightRecord& light = tables_.lights[index];
  const Frame frame = Frame::around(surface_.normal);
  const Mask matte = active_ & (max_component(material_.kd) > 0.0F);
  LightTerms terms = LightTerms::dark();
  for (int i = 0; i < light.samples && any(matte); ++i) {
    const LaneVec direction =
        folded_above(frame.to_world(cosine_direction(sampler_.draw(Use::light, index, i, light.samples))),
                     surface_.facing);
    LightSample sample{
        direction, render_reach,
        sky_radiance(*light.sky()->model, direction) * (1.0F / static_cast<float>(light.samples)), 0.0F};
    terms.offered += only(matte, sample.color);
    const Mask lit = cast_shadow(sample, direction, matte, sample.color);
    terms.arrived += only(lit, sample.color);
  }
  terms.diffuse = only(matte, terms.arrived * material_.kd);
  return terms;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
