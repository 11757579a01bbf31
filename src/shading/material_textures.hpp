#pragma once

#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The hits of a packet, with all that their textures are looked up by.
struct TexturedHits {
  const SceneTables& tables;
  const Rays& rays;
  const Hits& hits;
  const Surface& surface;  ///< It has its coordinates.
};

/// Looks up textures for the lanes that share one material. It remembers the last lookup, since `ka` and `kd`
/// mostly share a texture, and the last further set of coordinates.
class MaterialTextures {
 public:
  GLINT_INLINE MaterialTextures(const TexturedHits& at, Mask group) : at_(at), group_(group) {}

  GLINT_INLINE const TextureRecord& operator[](int texture) const { return (*at_.tables.textures)[texture]; }
  GLINT_INLINE Mask group() const { return group_; }

  GLINT_INLINE const Coordinates& coordinates_of(int texture) {
    const int set = (*this)[texture].uv_set;
    if (set == 0) return at_.surface.coordinates;
    if (set != other_set_)
      find_coordinates(at_.tables, at_.rays, at_.hits, at_.surface, at_.surface.coordinates.step, group_, set,
                       other_);
    other_set_ = set;
    return other_;
  }

  const Rgb& color_of(int texture) {
    if (texture != last_texture_)
      last_color_ = max(look_up((*this)[texture], coordinates_of(texture).footprint, group_), zero());
    last_texture_ = texture;
    return last_color_;
  }

  /// These multiply the group's lanes by the texture of `from`, if it has one.
  GLINT_INLINE void operator()(Rgb& into, const Textured<Color>& from) {
    if (from.texture != no_texture) into = select(group_, into * color_of(from.texture), into);
  }
  GLINT_INLINE void operator()(Float& into, const Textured<float>& from) {
    if (from.texture != no_texture) into = select(group_, into * mean(color_of(from.texture)), into);
  }

  /// The value times the texture.
  template <typename T>
  GLINT_INLINE auto value_of(const Textured<T>& from) {
    std::conditional_t<std::is_same_v<T, Color>, Rgb, Float> value = from.value;
    (*this)(value, from);
    return value;
  }

 private:
  const TexturedHits& at_;
  Mask group_;
  int last_texture_ = no_texture;
  int other_set_ = 0;
  Rgb last_color_;
  Coordinates other_;
};

/// Calls apply(record, textures) for each material of the lanes in `left`.
template <typename Apply>
GLINT_INLINE void for_each_material(const TexturedHits& at, Mask left, const Apply& apply) {
  while (any(left)) {
    std::uint32_t index = 0;
    MaterialTextures textures(at, take_group(left, at.surface.material, index));
    apply(at.tables.materials->records[index], textures);
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
