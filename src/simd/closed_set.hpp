#pragma once

#include <utility>
#include <variant>

#include "simd/lanes.hpp"

// Dispatch over closed sets of types, inlined. The body is compiled for every case, so none can be forgotten.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Calls body(std::integral_constant<std::size_t, i>) for each i below `Count`.
template <std::size_t Count, std::size_t First = 0, typename Body>
GLINT_INLINE void for_each_index(const Body& body) {
  body(std::integral_constant<std::size_t, First>());
  if constexpr (First + 1 < Count) for_each_index<Count, First + 1>(body);
}

/// Calls it for `index` alone. Lower indices are found sooner.
template <std::size_t Count, std::size_t First = 0, typename Body>
GLINT_INLINE auto with_index(std::size_t index, const Body& body) {
  if constexpr (First + 1 < Count) {
    if (index != First) return with_index<Count, First + 1>(index, body);
  }
  return body(std::integral_constant<std::size_t, First>());
}

/// As std::visit, which the compiler would build without the kernel's instruction set.
template <std::size_t First = 0, typename... Kinds, typename Body>
GLINT_INLINE auto with_kind(const std::variant<Kinds...>& value, const Body& body) {
  if constexpr (First + 1 < sizeof...(Kinds)) {
    if (value.index() != First) return with_kind<First + 1>(value, body);
  }
  if (value.index() != First) __builtin_unreachable();
  return body(*std::get_if<First>(&value));
}

/// The lanes of a packet, grouped by a value that outlives it. It starts undefined.
template <typename T>
class LaneGroups {
 public:
  struct Group {
    std::uint32_t lane_bits;
    const T* value;
  };

  GLINT_INLINE void clear() { size_ = 0; }
  GLINT_INLINE void add(Mask group, const T& value) { groups_[size_++] = {bits(group), &value}; }
  GLINT_INLINE const Group* begin() const { return groups_; }
  GLINT_INLINE const Group* end() const { return groups_ + size_; }

 private:
  Group groups_[lanes];
  int size_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
