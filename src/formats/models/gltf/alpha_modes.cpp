#include "formats/models/gltf/alpha_modes.hpp"

#include "base/srgb.hpp"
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

/// The colours times their alpha, in linear light.
std::shared_ptr<const Bitmap> premultiplied_copy(const Bitmap& source) {
  const auto scaled = [](double value, double alpha) {
    return linear_to_srgb(srgb_to_linear(value) * alpha);
  };
  auto copy = std::make_shared<Bitmap>(source);
  std::vector<std::int16_t> known(256 * 256, -1);
  for (std::size_t i = 0; i < copy->bytes.size(); ++i) {
    if (i % 4 == 3) continue;
    const std::uint8_t alpha = source.bytes[i | 3];
    std::int16_t& result = known[alpha * 256 + source.bytes[i]];
    if (result < 0)
      result = static_cast<std::int16_t>(std::lround(255 * scaled(source.bytes[i] / 255.0, alpha / 255.0)));
    copy->bytes[i] = static_cast<std::uint8_t>(result);
  }
  for (std::size_t i = 0; i < copy->floats.size(); ++i) {
    if (i % 4 == 3) continue;
    const float alpha = source.floats[i | 3];
    copy->floats[i] =
        source.linear ? source.floats[i] * alpha : static_cast<float>(scaled(source.floats[i], alpha));
  }
  return copy;
}

/// The term that holds the base colour: unlit materials emit it.
Textured<Color>& base_color_term(Material& material) {
  const bool unlit = material.model == ReflectionModel::lambert && material.kd.value == Color{};
  return unlit ? material.ke : material.kd;
}

}  // namespace

int AlphaModes::alpha_texture(int colors, float clear, float solid) {
  if (colors == no_texture) return no_texture;
  Texture texture = model_.textures[colors];
  texture.channel = Texture::Channel::alpha;
  texture.srgb = false;
  texture.low = Color::all(clear);
  texture.high = Color::all(solid);
  return add_image_texture(model_, texture);
}

void AlphaModes::mask(Material& material, float factor, float cutoff) {
  const int colors = base_color_term(material).texture;
  const bool varies = colors != no_texture && model_.textures[colors].bitmap->has_alpha;
  material.alpha = {factor, varies ? alpha_texture(colors, 0, 1) : no_texture};
  material.alpha_cutoff = cutoff;
}

void AlphaModes::blend(Material& material, float factor) {
  Textured<Color>& base = base_color_term(material);
  const AlphaKind kind =
      base.texture == no_texture ? AlphaKind::opaque : alpha_kind(*model_.textures[base.texture].bitmap);
  if (kind != AlphaKind::opaque) mask(material, 1, kind == AlphaKind::cut_out ? 0.5F : 0.01F);
  if (factor == 0) material.alpha = {0};
  if (material.kt.value != Color{} || (factor == 1 && kind != AlphaKind::graded)) return;

  material.thin = true;
  material.kt.value = Color::all(1 - factor);
  if (kind == AlphaKind::graded) {
    material.kt = {Color::all(1), alpha_texture(base.texture, 1, 1 - factor)};
    std::shared_ptr<const Bitmap>& bitmap = model_.textures[base.texture].bitmap;
    std::shared_ptr<const Bitmap>& copy = premultiplied_[bitmap.get()];
    if (!copy) copy = premultiplied_copy(*bitmap);
    bitmap = copy;
  }
  for (Textured<Color>* term : {&material.ka, &material.kd, &material.ke}) term->value = term->value * factor;
}

}  // namespace glint
