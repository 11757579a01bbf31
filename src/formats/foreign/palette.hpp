#pragma once

#include "formats/foreign/materials.hpp"
#include "scene/scene.hpp"

namespace glint::foreign {

/// Makes the textures and materials that refer to others, and adds what they need to the lists of a scene or
/// model. Its functions throw Error, with no place, for what is nested beyond the limits.
class Palette {
 public:
  Palette(std::vector<Texture>& textures, std::vector<Material>& materials)
      : textures_(textures), materials_(materials) {}

  Tint add(Texture texture);
  /// `low` where the pattern is 0, and `high` where it is 1.
  Tint between(Texture pattern, const Tint& low, const Tint& high);
  /// Cells of size 1 in the coordinates of `placed`; the one at the origin is `even`.
  Tint checkerboard(Texture placed, const Tint& even, const Tint& odd);
  Tint product(const Tint& a, const Tint& b);
  /// `a` where `amount` is 0, and `b` where it is 1.
  Tint mix(const Tint& a, const Tint& b, const Tint& amount);
  /// What add_attribute() has given the mesh that is hit, or black.
  Tint attribute(const std::string& name);

  /// By the mean of its channels as in pbrt, or by its luminance as in Mitsuba.
  Number number(const Tint& color, bool by_luminance = false);
  static Tint grey(const Number& number) { return {Color::all(number.value), number.texture}; }

  /// `first` where `weight` is 0, and `second` where it is 1. All of materials.hpp can be applied to the
  /// result.
  MaterialDraft blend(const MaterialDraft& first, const MaterialDraft& second, const Number& weight);
  /// Mitsuba's twosided, of one material or two. Either side sees the front of its own.
  MaterialDraft sides(const MaterialDraft& front, const MaterialDraft& back);
  /// Mitsuba's mask, and pbrt's alpha and opacity.
  MaterialDraft masked(MaterialDraft material, const Number& opacity);
  /// pbrt-v3's translucent.
  MaterialDraft translucent(const Tint& kd, const Tint& ks, const Roughness& roughness, const Tint& reflect,
                            const Tint& transmit);

 private:
  std::shared_ptr<const Texture> map_of(const Tint& tint) const;
  MaterialDraft pair_of(MaterialPair MaterialDraft::*key, const MaterialDraft& first,
                        const MaterialDraft& second);

  std::vector<Texture>& textures_;
  std::vector<Material>& materials_;
};

/// `values` has one item for each triangle, or else for each vertex.
void add_attribute(Mesh& mesh, const std::string& name, bool per_face, const std::vector<Color>& values);

/// Turns the triangles whose front is not on the side of their vertices' normals, by which Mitsuba and pbrt
/// go.
void orient_by_normals(Mesh& mesh);

}  // namespace glint::foreign
