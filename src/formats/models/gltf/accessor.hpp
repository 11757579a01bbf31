#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "base/vector.hpp"

namespace glint {

class GltfDocument;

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
  int component_type_ = 0;
  bool normalized_ = false;
  std::size_t component_size_ = 0, element_size_ = 0, stride_ = 0;
  const char* dense_ = nullptr;  ///< Null for zeros.
  std::vector<std::size_t> sparse_elements_;
  const char* sparse_values_ = nullptr;
};

}  // namespace glint
