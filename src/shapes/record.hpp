#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

#include "base/transform.hpp"

namespace glint {

/// A primitive as the kernels read it is a record of floats. Its shape lays out the first twelve.
namespace field {
inline constexpr int id = 12;        // From hide_integer, like the next.
inline constexpr int material = 13;  // For an instance, its index.
inline constexpr int count = 14;
}  // namespace field

/// Lets an integer below 2^28 ride among floats. Vectors do arithmetic on it in lanes that nothing reads,
/// which would be slow if its bits were those of a subnormal number.
inline float hide_integer(std::uint32_t value) { return std::bit_cast<float>(value | 1U << 30); }
inline std::uint32_t reveal_integer(float hidden) {
  return std::bit_cast<std::uint32_t>(hidden) & ~(1U << 30);
}

class RecordWriter {
 public:
  RecordWriter(float* first_field, std::size_t stride) : fields_(first_field), stride_(stride) {}

  void put(int place, double value) const { fields_[place * stride_] = static_cast<float>(value); }
  /// Takes three places.
  void put(int place, const Vec3& v) const {
    for (int axis = 0; axis < 3; ++axis) put(place + axis, v[axis]);
  }
  void put_integer(int place, std::uint32_t value) const { fields_[place * stride_] = hide_integer(value); }

 private:
  float* fields_;
  std::size_t stride_;
};

struct ShapeTraits {
  std::string_view primitive, primitives;  ///< What one and several are called.
  bool curved = false;                     ///< Whether its crossings have a curvature.
  /// Whether its records can hold any transform. If not, one that changes its shape makes it an instance.
  bool takes_any_transform = false;
  float cost = 0.35F;      ///< Of testing one primitive, where testing one more box costs 1.
  bool in_tree = true;     ///< If not, rays meet it some other way.
  int fields = field::id;  ///< How many of the first places its records use.
};

/// How much a transform that keeps shapes enlarges them.
inline double scale_of(const Transform& map) { return length(map.row(0)); }

}  // namespace glint
