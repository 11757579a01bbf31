#pragma once

#include "materials/lobes.hpp"
#include "materials/metals.hpp"
#include "media/medium.hpp"
#include "media/varying.hpp"

// The parts of a material besides its lobes and its medium, and the list of all.
namespace glint {

/// What Mesh::alphas multiply: nothing, `alpha` or `opacity`.
enum class VertexAlpha { ignored, masks, blends };

/// glint's own maps are averaged over a pixel, and follow their object's scale and their image's axes.
/// `exact` ones do neither, as in pbrt. `shadowed` ones also shade themselves, as in Mitsuba.
enum class ReliefRule { filtered, exact, shadowed };
constexpr auto names_of(ReliefRule /*any*/) { return std::array{"filtered", "exact", "shadowed"}; }

/// Indices into the materials of the scene or model.
struct MaterialPair {
  int first = -1, second = -1;

  bool present() const { return first >= 0; }
  bool operator==(const MaterialPair&) const = default;
};

namespace part {

/// Whitted's stand-ins for light that he does not follow.
struct Ambient {
  std::optional<Textured<Color>> ka;
  Textured<float> wrap, occlusion{1};

  static void keys(const auto& add) {
    add(&Ambient::ka, {"ka", "Reflectance of ambient light; kd by default"});
    add(&Ambient::wrap, {"wrap", "Carries diffuse light past the terminator", ranges::unit});
    add(&Ambient::occlusion, {"occlusion", "Scales ka", ranges::unit, MaterialKey::Kind::models_only});
  }
  bool operator==(const Ambient&) const = default;
};

/// What the reflection models share.
struct Gloss {
  ReflectionModel model = ReflectionModel::blinn_phong;
  Textured<Color> ks;
  Textured<float> phong_exponent{32}, roughness{0.5F}, metallic;
  /// For glTF's specular-glossiness: what `ks` has beyond a plastic's reflectance is that of a metal.
  bool metal_by_ks = false;

  static void keys(const auto& add) {
    add(&Gloss::model, {"model", "How the highlight is spread"});
    add(&Gloss::ks, {"ks", "The highlight; for ggx and beckmann, the reflectance head-on"});
    add(&Gloss::phong_exponent, {"phong_exponent", "For blinn_phong and phong", exponent_range});
    add(&Gloss::roughness, {"roughness", "For ggx, beckmann and ward: the root of the slope", ranges::unit});
    add(&Gloss::metallic, {"metallic", "The share of kd that becomes metal", ranges::unit});
  }
  bool operator==(const Gloss&) const = default;
};

/// What the facets of `ggx` and `beckmann` are made of, where `ks` does not tell.
struct Substance {
  ComplexIndex conductor;
  Textured<float> grazing{1}, iridescence, iridescence_thickness{400};
  float iridescence_ior = 1.3F;
  Textured<Color> ks_tint{Color::all(1)};

  static void keys(const auto& add) {
    add(&Substance::conductor, {"conductor", "A metal, by its name or its complex index of refraction"});
    add(&Substance::grazing,
        {"grazing", "What a plastic reflects edge-on", ranges::unit, MaterialKey::Kind::models_only});
    add(&Substance::ks_tint, {"ks_tint", "A factor on ks", {}, MaterialKey::Kind::models_only});
    add(&Substance::iridescence,
        {"iridescence", "The share of the surface that has a thin film", ranges::unit});
    add(&Substance::iridescence_thickness,
        {"iridescence_thickness", "That of the film, in nanometres", {0, 1e5}});
    add(&Substance::iridescence_ior, {"iridescence_ior", "The film's index of refraction", {1, 10}});
  }
  bool conducts() const { return conductor != ComplexIndex(); }
  bool operator==(const Substance&) const = default;
};

/// Lambert's lobe on the far side, as of a leaf or paper.
struct Translucency {
  Textured<float> diffuse_transmission;
  std::optional<Textured<Color>> diffuse_transmission_color;

  static void keys(const auto& add) {
    add(&Translucency::diffuse_transmission,
        {"diffuse_transmission", "The share of diffuse light that leaves on the other side", ranges::unit});
    add(&Translucency::diffuse_transmission_color,
        {"diffuse_transmission_color", "The colour of that light; kd by default"});
  }
  bool operator==(const Translucency&) const = default;
};

/// Mirrors and glass, which send a ray on one way.
struct Specular {
  Textured<Color> km, kt;
  Textured<float> ior{1.5F}, blur, transmission;
  float abbe = 0;  ///< 0 for no dispersion.
  int priority = 0;
  bool fresnel = false, thin = false, relative_ior = false, skin = false;

  static void keys(const auto& add) {
    using enum MaterialKey::Kind;
    add(&Specular::km, {"km", "Mirror reflection"});
    add(&Specular::kt, {"kt", "Transmission"});
    add(&Specular::transmission,
        {"transmission", "The share of kd that becomes kt, after metallic", ranges::unit, models_only});
    add(&Specular::ior, {"ior", "The index of refraction", {0.01, 100}, index});
    add(&Specular::relative_ior, {"relative_ior", "ior is a ratio to that outside, whatever lies there"});
    add(&Specular::blur, {"blur", "Roughness of reflection and refraction", ranges::unit});
    add(&Specular::fresnel, {"fresnel", "Moves the share of kt that Fresnel's equations reflect to km"});
    add(&Specular::thin, {"thin", "A sheet with no inside, which does not bend light"});
    add(&Specular::skin, {"skin", "The thin sheet is closed, and holds a medium as a solid does"});
    add(&Specular::abbe, {"abbe", "Abbe's number: the lower, the more dispersion", {1, 1000}, inside});
    add(&Specular::priority, {"priority", "The higher fills the space where solids overlap", {-1000, 1000}});
  }
  bool has_inside() const { return !thin || skin; }
  bool operator==(const Specular&) const = default;
};

struct Emission {
  Textured<Color> ke;
  bool unlit = false, one_sided_ke = false;

  static void keys(const auto& add) {
    add(&Emission::ke, {"ke", "Emission"});
    add(&Emission::one_sided_ke, {"one_sided_ke", "Only the outer side glows"});
    add(&Emission::unlit, {"unlit", "Emits kd instead of reflecting it", {}, MaterialKey::Kind::models_only});
  }
  bool operator==(const Emission&) const = default;
};

/// Where, and for which rays, the surface is there.
struct Presence {
  Textured<float> opacity{1}, alpha{1};
  float alpha_cutoff = 0.5F;
  VertexAlpha vertex_alpha = VertexAlpha::ignored;
  bool single_sided = false;
  bool shadow_catcher = false;  ///< Its material has no other part.
  bool one_sided = false, flipped = false;

  static void keys(const auto& add) {
    using Kind = MaterialKey::Kind;
    add(&Presence::opacity,
        {"opacity", "The share of rays that meet the surface", ranges::unit, Kind::alpha});
    add(&Presence::alpha, {"alpha", "The surface is cut away below alpha_cutoff", ranges::unit, Kind::alpha});
    add(&Presence::alpha_cutoff, {"alpha_cutoff", "The least alpha that is not cut away", ranges::unit});
    add(&Presence::single_sided, {"single_sided", "The camera and mirrors look through the inner side"});
    add(&Presence::one_sided, {"one_sided", "The inner side is opaque and black"});
    add(&Presence::flipped, {"flipped", "Swaps the outer and the inner side"});
    add(&Presence::shadow_catcher,
        {"shadow_catcher", "Shows only the background, and the shadows of other objects"});
  }
  bool operator==(const Presence&) const = default;
};

/// The maps count only with a texture, which their value scales.
struct Relief {
  Textured<float> bump{1}, normal_map{1}, displacement{1};
  int subdivisions = 0;
  ReliefRule relief = ReliefRule::filtered;

  static void keys(const auto& add) {
    using enum MaterialKey::Kind;
    add(&Relief::bump, {"bump", "Heights that tilt the normal, in the object's units", {}, map});
    add(&Relief::normal_map, {"normal_map", "A tangent-space map with green towards +v", {}, map});
    add(&Relief::relief, {"relief", "How bump and normal maps are read"});
    add(&Relief::displacement,
        {"displacement", "Heights that move the surface of a mesh or sphere", {}, map});
    add(&Relief::subdivisions,
        {"subdivisions", "How often each triangle is split in four before displacement", {0, 12}});
  }
  bool operator==(const Relief&) const = default;
};

/// Oren and Nayar, "Generalization of Lambert's Reflectance Model", 1994, in their simpler form.
struct Grain {
  Textured<float> oren_nayar;

  static void keys(const auto& add) {
    add(&Grain::oren_nayar, {"oren_nayar", "The deviation of the diffuse facets' tilt, in degrees", {0, 90}});
  }
  bool operator==(const Grain&) const = default;
};

/// Two other materials, which reflect and refract in place of this one.
struct Mix {
  MaterialPair mix, sides;
  Textured<float> mix_weight{0.5F};
  int mix_depth = 0;  ///< The most mixes on a way down from here, with this one.

  static void keys(const auto& add) {
    add(&Mix::mix, {"mix", "Two materials to blend"});
    add(&Mix::mix_weight, {"mix_weight", "The share of the second", ranges::unit});
    add(&Mix::sides, {"sides", "The materials of the outer and the inner side"});
  }
  const MaterialPair& materials() const { return sides.present() ? sides : mix; }
  bool operator==(const Mix&) const = default;
};

/// Marks the grey that glint gives a surface whose file says nothing of its look.
struct alignas(4) StandIn {
  bool is_stand_in = false;

  bool operator==(const StandIn&) const = default;
};

}  // namespace part

/// The earlier a part is, the sooner a Material finds it. Lobes with no members take no time.
using MaterialParts =
    decltype(KindList<part::Lambert, part::Ambient, part::Gloss, part::Specular, part::Emission,
                      part::Presence, part::Relief, part::StandIn, part::Substance, part::Translucency,
                      part::Grain, part::Mix>() +
             HighlightLobes() + LayerLobes() + MediumKinds() + KindList<part::VaryingMedium>());

}  // namespace glint
