#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/vector.hpp"

namespace glint {

class GltfDocument;

/// With glTF's numbers, which are OpenGL's.
enum class GltfComponent { int8 = 5120, uint8, int16, uint16, int32, uint32, float32, float64 = 5130 };

/// The elements of an accessor, side by side.
struct GltfList {
  GltfComponent type = GltfComponent::uint32;
  int components = 1;
  std::string bytes;
  bool normalized = false;

  auto members() { return std::tie(type, components, bytes, normalized); }
};

/// The components of each of the accessor's elements, or 0 if that is not known.
int gltf_components(const GltfDocument& document, int accessor);

/// Reads the elements of an accessor in place, whatever their type, stride and sparse replacements.
class GltfAccessor {
 public:
  /// `place` refers to it, and needs elements of at least this many components. Throws Error.
  GltfAccessor(const GltfDocument& document, int index, int components, std::string_view place);

  std::size_t size() const { return size_; }
  std::size_t components() const { return element_size_ / component_size_; }

  /// The first `count` components. It leaves `values` alone where the accessor has only zeros.
  void read(std::size_t element, double* values, std::size_t count) const;

  template <std::size_t Count>
  std::array<double, Count> get(std::size_t element) const {
    std::array<double, Count> values{};
    read(element, values.data(), Count);
    return values;
  }
  Vec3 vector(std::size_t element) const {
    const auto [x, y, z] = get<3>(element);
    return {x, y, z};
  }

 private:
  std::size_t size_ = 0;
  GltfComponent component_type_{};
  bool normalized_ = false;
  std::size_t component_size_ = 0, element_size_ = 0, stride_ = 0;
  const char* dense_ = nullptr;  ///< Null for zeros.
  std::vector<std::size_t> sparse_elements_;
  const char* sparse_values_ = nullptr;
};

}  // namespace glint
