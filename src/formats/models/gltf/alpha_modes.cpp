#include "formats/models/gltf/alpha_modes.hpp"

#include "formats/models/model_images.hpp"
#include "image/bitmap.hpp"

namespace glint {
namespace {

enum class AlphaKind { opaque, cut_out, graded };

/// Exporters mark whole models as blended for the sake of a few leaves, and cut-outs are far cheaper.
AlphaKind alpha_kind(const Bitmap& bitmap) {
  std::size_t clear = 0;
  std::size_t partial = 0;
  std::size_t solid = 0;
  for (std::size_t i = 3; bitmap.has_alpha && i < bitmap.bytes.size() + bitmap.floats.size(); i += 4) {
    const float alpha = bitmap.bytes.empty() ? bitmap.floats[i] * 255 : static_cast<float>(bitmap.bytes[i]);
    ++(alpha < 3 ? clear : alpha > 252 ? solid : partial);
  }
  if (clear + partial == 0) return AlphaKind::opaque;
  // An outline has few partial pixels beside those on either side of it.
  return partial * 10 <= std::min(clear, solid) ? AlphaKind::cut_out : AlphaKind::graded;
}

/// A new texture: the alpha of the material's base colour.
int base_alpha_texture(Model& model, const Material& material) {
  if (material.kd.texture == no_texture) return no_texture;
  Texture texture = model.textures[material.kd.texture];
  if (!texture.bitmap->has_alpha) return no_texture;
  texture.channel = Texture::Channel::alpha;
  texture.srgb = false;
  return add_image_texture(model, texture);
}

}  // namespace

void mask_by_alpha(Model& model, Material& material, float factor, float cutoff) {
  material.alpha = {factor, base_alpha_texture(model, material)};
  material.alpha_cutoff = cutoff;
}

void blend_by_alpha(Model& model, Material& material, float factor) {
  const int colors = material.kd.texture;
  const AlphaKind kind =
      colors == no_texture ? AlphaKind::opaque : alpha_kind(*model.textures[colors].bitmap);
  if (kind != AlphaKind::opaque) mask_by_alpha(model, material, 1, kind == AlphaKind::cut_out ? 0.5F : 0.01F);
  if (factor == 0) material.alpha = {0};
  // Glass is often blended too, as a stand-in for viewers that lack transmission.
  if (material.transmission.value > 0) return;
  if (factor == 1 && kind != AlphaKind::graded) return;
  material.opacity = {factor, kind == AlphaKind::graded ? material.alpha.texture : no_texture};
  material.thin = true;
}

}  // namespace glint
