#include "formats/foreign/palette.hpp"

#include "base/fail.hpp"

namespace glint::foreign {

Tint Palette::add(Texture texture) {
  check_nesting(texture);
  textures_.push_back(std::move(texture));
  return {Color::all(1), static_cast<int>(textures_.size() - 1)};
}

std::shared_ptr<const Texture> Palette::map_of(const Tint& tint) const {
  return tint.texture == no_texture ? nullptr : std::make_shared<const Texture>(textures_[tint.texture]);
}

Tint Palette::between(Texture pattern, const Tint& low, const Tint& high) {
  pattern.low = low.value;
  pattern.high = high.value;
  pattern.low_map = map_of(low);
  pattern.high_map = map_of(high);
  return add(std::move(pattern));
}

Tint Palette::checkerboard(Texture placed, const Tint& even, const Tint& odd) {
  placed.pattern = Texture::Pattern::checker;
  return between(std::move(placed), even, odd);
}

Tint Palette::product(const Tint& a, const Tint& b) {
  const Color factor = a.value * b.value;
  if (a.texture == no_texture || b.texture == no_texture) return {factor, std::max(a.texture, b.texture)};
  return {factor,
          add({.pattern = Texture::Pattern::mix, .high_map = map_of(a), .amount = map_of(b)}).texture};
}

Tint Palette::mix(const Tint& a, const Tint& b, const Tint& amount) {
  if (std::max({a.texture, b.texture, amount.texture}) == no_texture)
    return {a.value + (b.value - a.value) * amount.value};
  const Texture share{.pattern = Texture::Pattern::mix, .high = amount.value, .high_map = map_of(amount)};
  return between({.pattern = Texture::Pattern::mix, .amount = std::make_shared<const Texture>(share)}, a, b);
}

Tint Palette::attribute(const std::string& name) {
  return add({.pattern = Texture::Pattern::attribute, .attribute = name});
}

Number Palette::number(const Tint& color, bool by_luminance) {
  const bool is_grey = color.value == Color::all(color.value.x);
  if (is_grey && (color.texture == no_texture || !by_luminance)) return {color.value.x, color.texture};
  if (color.texture == no_texture)
    return {by_luminance ? dot(color.value, Color{0.212671F, 0.715160F, 0.072169F}) : mean(color.value)};
  // A copy keeps the size of its image and its coordinates, by which a bump map takes its steps.
  Texture copy = textures_[color.texture];
  copy.luminance = copy.luminance || by_luminance;
  if (is_grey) return {color.value.x, add(std::move(copy)).texture};
  copy.low = copy.low * color.value;
  copy.high = copy.high * color.value;
  return {1, add(std::move(copy)).texture};
}

MaterialDraft Palette::pair_of(MaterialPair MaterialDraft::*key, const MaterialDraft& first,
                               const MaterialDraft& second) {
  if (std::ssize(materials_) + 2 > limits::materials)
    fail("there are more than {} materials", limits::materials);
  MaterialDraft pair;
  pair.*key = {static_cast<int>(materials_.size()), static_cast<int>(materials_.size() + 1)};
  materials_.insert(materials_.end(), {first, second});
  settle_mix(pair, materials_);
  return pair;
}

MaterialDraft Palette::blend(const MaterialDraft& first, const MaterialDraft& second, const Number& weight) {
  MaterialDraft result = pair_of(&MaterialDraft::mix, first, second);
  result.mix_weight = weight;
  return result;
}

MaterialDraft Palette::sides(const MaterialDraft& front, const MaterialDraft& back) {
  bool alike = true;
  MaterialParts::for_each([&]<typename Part>(const Part& /*any*/) {
    if constexpr (!std::is_empty_v<Part>)
      alike = alike && static_cast<const Part&>(front) == static_cast<const Part&>(back);
  });
  // From behind, a bump would be a dent.
  const bool symmetric =
      !front.materials().present() && static_cast<const part::Relief&>(front) == part::Relief();
  return alike && symmetric ? two_sided(front) : pair_of(&MaterialDraft::sides, front, back);
}

MaterialDraft Palette::masked(MaterialDraft material, const Number& opacity) {
  material.opacity = number(product(grey(material.opacity), grey(opacity)));
  return material;
}

MaterialDraft Palette::translucent(const Tint& kd, const Tint& ks, const Roughness& roughness,
                                   const Tint& reflect, const Tint& transmit) {
  if (ks.value == Color{}) return diffuse_sheet(product(kd, reflect), product(kd, transmit));
  // The sum of two materials is the even blend of twice each.
  const auto twice = [&](const Tint& a, const Tint& b) { return product(product(a, b), {Color::all(2)}); };
  const MaterialDraft matte = diffuse_sheet(twice(kd, reflect), twice(kd, transmit));
  return blend(matte, dielectric({1.5F}, roughness, twice(ks, reflect), twice(ks, transmit)), {0.5F});
}

void add_attribute(Mesh& mesh, const std::string& name, bool per_face, const std::vector<Color>& values) {
  const std::size_t count = per_face ? mesh.triangles.size() : mesh.positions.size();
  if (values.size() != count) fail("an attribute has {} values, but needs {}", values.size(), count);
  mesh.attributes.push_back({name, per_face, values});
}

void orient_by_normals(Mesh& mesh) {
  if (mesh.normals.empty()) return;
  for (auto& [a, b, c] : mesh.triangles) {
    const Vec3 front = cross(mesh.positions[b] - mesh.positions[a], mesh.positions[c] - mesh.positions[a]);
    if (dot(front, (mesh.normals[a] + mesh.normals[b] + mesh.normals[c]).as<double>()) < 0) std::swap(b, c);
  }
}

}  // namespace glint::foreign
