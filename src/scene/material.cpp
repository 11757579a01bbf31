#include "scene/material.hpp"

#include <cstring>

#include "base/fail.hpp"

namespace glint {

Material::Material(const MaterialDraft& draft) {
  std::bitset<MaterialParts::size> present;
  std::array<char, 2 * sizeof(MaterialDraft)> packed;  // With room for padding that bases share.
  std::size_t size = 0;
  MaterialParts::for_each([&]<typename Part>(const Part& absent) {
    if constexpr (!std::is_empty_v<Part>) {
      static_assert(std::is_trivially_copyable_v<Part> && (alignof(Part) == 4));
      const Part& own = draft;
      if (own == absent) return;
      present.set(MaterialParts::index_of<Part>);
      std::memcpy(&packed[size], &own, sizeof own);
      size += sizeof own;
    }
  });
  char* block = new char[sizeof(Head) + size + draft.name.size()];
  head_ = new (block) Head{present, 1, static_cast<std::uint32_t>(draft.name.size())};
  std::ranges::copy(draft.name, std::copy_n(packed.data(), size, block + sizeof(Head)));
}

Material::~Material() {
  if (--head_->owners == 0) delete[] reinterpret_cast<char*>(head_);
}

MaterialDraft Material::draft() const {
  MaterialDraft result{.name = std::string(name())};
  MaterialParts::for_each([&]<typename Part>(const Part&) {
    if (has<Part>()) static_cast<Part&>(result) = get<Part>();
  });
  return result;
}

void settle_mix(MaterialDraft& mix, std::span<const Material> materials) {
  const auto [first, second] = mix.materials();
  mix.mix_depth =
      1 + std::max(materials[first].get<part::Mix>().mix_depth, materials[second].get<part::Mix>().mix_depth);
  if (mix.mix_depth > limits::mix_nesting)
    fail("materials are nested more than {} deep", limits::mix_nesting);
}

void shift_references(MaterialDraft& material, int first_material, int first_texture) {
  for_each_textured(material, [&](auto& member) {
    if (member.texture != no_texture) member.texture += first_texture;
  });
  for (MaterialPair* pair : {&material.mix, &material.sides}) {
    if (pair->present()) *pair = {pair->first + first_material, pair->second + first_material};
  }
}

MaterialDraft satin_material(Color color) {
  MaterialDraft material;
  material.kd.value = color;
  material.model = ReflectionModel::ggx;
  material.ks.value = Color::all(plastic_reflectance);
  material.roughness.value = 0.35F;
  return material;
}

Material fallback_material(bool has_vertex_colors) {
  return Material::of(has_vertex_colors ? "vertex colours" : "default",
                      part::Lambert{{Color::all(has_vertex_colors ? 1 : 0.6F)}},
                      part::StandIn{!has_vertex_colors});
}

}  // namespace glint
