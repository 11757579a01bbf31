#pragma once

#include <string>
#include <vector>

#include "scene/reflection_model.hpp"
#include "scene/texture.hpp"

namespace glint {

/// weight * (c.x l.x v.x + c.y l.y v.y + c.z l.z v.z)^exponent, in the tangent frame.
struct LafortuneLobe {
  Vec3f c{-1, -1, 1};
  float exponent = 20;
  float weight = 1;
};

/// What Mesh::alphas multiply: nothing, `alpha` or `opacity`.
enum class VertexAlpha { ignored, masks, blends };

struct Material {
  std::string name;
  ReflectionModel model = ReflectionModel::blinn_phong;
  /// The grey that glint gives a surface whose file says nothing of its look.
  bool is_stand_in = false;

  /// Ambient, diffuse, specular, mirror, transmitted, emitted. Vertex colours multiply `ka` and `kd`. For
  /// `ggx` and `beckmann` (Cook-Torrance), `ks` is the reflectance head-on.
  Textured<Color> ka, kd, ks, km, kt, ke;
  Textured<float> phong_exponent{32};
  /// `ggx`, `beckmann` and `ward` use its square as the slope alpha, as glTF does.
  Textured<float> roughness{0.5F};
  /// `ward` only: the roughness along v, where `roughness` is that along u.
  Textured<float> roughness_v{0.5F};
  /// Turns this share of `kd` into a metal of that colour: into `ks`, and into `km` as far as it is smooth.
  Textured<float> metallic;
  /// Diffuse light is (n.l + wrap) / (1 + wrap).
  Textured<float> wrap;
  std::vector<LafortuneLobe> lobes;

  Textured<float> ior{1.5F};
  bool fresnel = false;
  /// A sheet with no inside, such as a window pane of one polygon: light passes without bending.
  bool thin = false;
  /// The roughness of mirror reflection and refraction.
  Textured<float> blur;
  /// Light inside falls by exp(-absorption * distance).
  Color absorption;
  /// Light inside also falls by exp(-scattering * distance), and that part goes on in other directions.
  Color scattering;
  float anisotropy = 0;  ///< Henyey and Greenstein's g: the mean cosine of the turn.
  /// The colour of a thick piece, if the coefficients were chosen to give one.
  Color subsurface_color;
  float abbe = 0;  ///< Abbe's number; 0 for no dispersion.
  /// Where transparent solids overlap, the one of higher priority fills the space.
  int priority = 0;

  // For glTF, whose base colour is `kd` with its texture and vertex colours. These apply after `metallic`.
  /// Emits `kd` instead of reflecting it.
  bool unlit = false;
  /// Turns this share of `kd` into `kt`.
  Textured<float> transmission;
  /// The share of rays that meet the surface; the others go on as if it were not there. Not for glass.
  Textured<float> opacity{1};

  /// The surface is cut away where this is below `alpha_cutoff`.
  Textured<float> alpha{1};
  float alpha_cutoff = 0.5F;
  /// Heights along the normal, in the object's own units. They count only with a texture.
  Textured<float> bump{1}, displacement{1};
  /// A displaced mesh has each triangle split in four this many times.
  int subdivisions = 0;
  /// A tangent-space map with green towards +v. The value scales its slopes.
  Textured<float> normal_map{1};

  /// The camera, and what it sees by way of mirrors and glass, looks through the surface from behind.
  bool single_sided = false;
  /// The surface shows the background, and the shadows that other objects cast on it. It has no other terms.
  bool shadow_catcher = false;
  VertexAlpha vertex_alpha = VertexAlpha::ignored;
  /// For glTF's specular-glossiness: what `ks` has beyond a plastic's reflectance is that of a metal.
  bool metal_by_ks = false;
  /// Scales `ka`.
  Textured<float> occlusion{1};

  /// The share of the surface that has a clear varnish of index 1.5 over everything else.
  Textured<float> clearcoat, clearcoat_roughness;
  /// Like `normal_map`. Without it the varnish follows the mesh's normals, and not the relief below.
  Textured<float> clearcoat_normal_map{1};
  /// The colour of fibres that catch the light at grazing angles, as on velvet.
  Textured<Color> sheen;
  Textured<float> sheen_roughness{0.5F};
};

/// Calls visit(member) for each member of `material` that can have a texture.
template <typename MaterialType, typename Visit>
void for_each_textured(MaterialType& m, Visit visit) {
  for (auto* color : {&m.ka, &m.kd, &m.ks, &m.km, &m.kt, &m.ke, &m.sheen}) visit(*color);
  for (auto* scalar :
       {&m.phong_exponent, &m.roughness, &m.roughness_v, &m.metallic, &m.wrap, &m.ior, &m.blur,
        &m.transmission, &m.opacity, &m.alpha, &m.bump, &m.displacement, &m.normal_map, &m.occlusion,
        &m.clearcoat, &m.clearcoat_roughness, &m.clearcoat_normal_map, &m.sheen_roughness}) {
    visit(*scalar);
  }
}

}  // namespace glint
