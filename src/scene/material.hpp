#pragma once

#include <atomic>
#include <bitset>
#include <string>
#include <utility>

#include "materials/parts.hpp"

namespace glint {

template <typename... Parts>
struct EveryPart : Parts... {};

/// Every part at once, to fill in or change.
struct MaterialDraft : MaterialParts::Apply<EveryPart> {
  std::string name;
};

/// The table of keys: calls visit(pointer to the member of MaterialDraft, const MaterialKey&) for each.
template <typename Visit>
void for_each_material_key(const Visit& visit) {
  const auto add = [&]<typename T, typename Part>(T Part::*member, const MaterialKey& key) {
    visit(static_cast<T MaterialDraft::*>(member), key);
  };
  MaterialParts::for_each([&]<typename Part>(const Part&) {
    if constexpr (requires { Part::keys(add); }) Part::keys(add);
  });
}

/// Calls visit(member) for each member of a MaterialDraft that can have a texture.
void for_each_textured(auto& draft, const auto& visit) {
  for_each_material_key([&](auto member, const MaterialKey& /*key*/) {
    auto& value = draft.*member;
    if constexpr (requires { value.texture; }) {
      visit(value);
    } else if constexpr (requires { value->texture; }) {
      if (value) visit(*value);
    }
  });
}

/// A name, and the list of those lobes, layers, medium and other parts that differ from their defaults. It
/// never changes, so copies share one block of memory, of 32 bytes and the name for a plain colour.
class Material {
 public:
  Material() : Material(MaterialDraft()) {}
  Material(const MaterialDraft& draft);
  template <typename... Parts>
  static Material of(std::string name, const Parts&... parts) {
    MaterialDraft draft{.name = std::move(name)};
    ((static_cast<Parts&>(draft) = parts), ...);
    return draft;
  }
  Material(const Material& other) noexcept : head_(other.head_) { ++head_->owners; }
  Material& operator=(Material other) noexcept {
    std::swap(head_, other.head_);
    return *this;
  }
  ~Material();

  template <typename Part>
  bool has() const {
    return head_->parts[MaterialParts::index_of<Part>];
  }
  /// Its defaults if it is absent.
  template <typename Part>
  [[gnu::always_inline]] const Part& get() const {
    static constexpr Part absent{};
    return has<Part>() ? *reinterpret_cast<const Part*>(after(MaterialParts::index_of<Part>, MaterialParts()))
                       : absent;
  }
  std::string_view name() const { return {after(MaterialParts::size, MaterialParts()), head_->name_size}; }
  bool is_single_sided() const { return get<part::Presence>().single_sided; }
  Textured<Color> emission() const { return get<part::Emission>().ke; }
  MaterialDraft draft() const;

 private:
  /// The parts follow it in their order, and then the name.
  struct Head {
    std::bitset<MaterialParts::size> parts;
    std::atomic<std::uint32_t> owners;
    std::uint32_t name_size;
  };

  /// Where the first `count` kinds of part end.
  template <typename... Parts>
  [[gnu::always_inline]] const char* after(std::size_t count, KindList<Parts...> /*all*/) const {
    return reinterpret_cast<const char*>(head_ + 1) +
           ((MaterialParts::index_of<Parts> < count && !std::is_empty_v<Parts> ? has<Parts>() * sizeof(Parts)
                                                                               : 0) +
            ...);
  }

  Head* head_;
};

/// Sets the `mix_depth` of a mix of two of `materials`. Throws Error with just the cause.
void settle_mix(MaterialDraft& mix, std::span<const Material> materials);

/// For a material whose lists are appended to others of these sizes.
void shift_references(MaterialDraft& material, int first_material, int first_texture);

/// Plastic with a soft gloss.
MaterialDraft satin_material(Color color);

/// For an object that names none: grey, or white under vertex colours.
Material fallback_material(bool has_vertex_colors);

}  // namespace glint
