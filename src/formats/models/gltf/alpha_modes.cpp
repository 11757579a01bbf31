#include "formats/models/gltf/alpha_modes.hpp"

#include "formats/models/model_images.hpp"
#include "image/bitmap.hpp"

namespace glint {
namespace {

enum class AlphaKind { opaque, cut_out, graded };

/// Exporters often mark a material as blended that needs only a cut-out, which is far cheaper, or nothing.
AlphaKind alpha_kind(const Bitmap& bitmap) {
  AlphaKind kind = AlphaKind::opaque;
  for (std::size_t i = 3; bitmap.has_alpha && i < bitmap.bytes.size() + bitmap.floats.size(); i += 4) {
    const float alpha = bitmap.bytes.empty() ? bitmap.floats[i] * 255 : static_cast<float>(bitmap.bytes[i]);
    if (alpha > 0 && alpha < 255) return AlphaKind::graded;
    if (alpha <= 0) kind = AlphaKind::cut_out;
  }
  // The pixels of a small image are seen large, and so is the ramp from one to the next.
  constexpr int smallest_cut_out = 128;
  const bool small = std::min(bitmap.width, bitmap.height) < smallest_cut_out;
  return kind == AlphaKind::cut_out && small ? AlphaKind::graded : kind;
}

/// A new texture: the alpha of the material's base colour.
int base_alpha_texture(Model& model, const MaterialDraft& material) {
  if (material.kd.texture == no_texture) return no_texture;
  Texture texture = model.textures[material.kd.texture];
  if (!texture.bitmap->has_alpha) return no_texture;
  texture.channel = Texture::Channel::alpha;
  texture.srgb = false;
  return add_image_texture(model, texture);
}

}  // namespace

void mask_by_alpha(Model& model, MaterialDraft& material, GltfAlpha alpha, float cutoff) {
  material.alpha = {alpha.factor, base_alpha_texture(model, material)};
  material.alpha_cutoff = cutoff;
  if (alpha.of_vertices) material.vertex_alpha = VertexAlpha::masks;
}

void blend_by_alpha(Model& model, MaterialDraft& material, GltfAlpha alpha) {
  const int colors = material.kd.texture;
  const AlphaKind kind =
      colors == no_texture ? AlphaKind::opaque : alpha_kind(*model.textures[colors].bitmap);
  // Glass is often blended too, as a stand-in for viewers that lack transmission.
  const bool glass = material.transmission.value > 0;
  if (kind == AlphaKind::cut_out) mask_by_alpha(model, material, {}, 0.5F);
  if (kind == AlphaKind::graded && glass) mask_by_alpha(model, material, {}, 0.01F);
  if (alpha.factor == 0) material.alpha = {0};
  if (glass || (alpha.factor == 1 && kind != AlphaKind::graded && !alpha.of_vertices)) return;
  material.opacity = {alpha.factor,
                      kind == AlphaKind::graded ? base_alpha_texture(model, material) : no_texture};
  if (alpha.of_vertices) material.vertex_alpha = VertexAlpha::blends;
}

}  // namespace glint
