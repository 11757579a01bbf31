#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/transform.hpp"

namespace glint {

struct Json;

/// A value in a glTF file, or the absence of one. What is absent or of another type reads as the fallback.
class GltfValue {
 public:
  GltfValue() = default;
  explicit GltfValue(const Json* json) : json_(json) {}

  bool exists() const { return json_ != nullptr; }
  bool is_index() const;
  bool is_list() const;
  bool is_object() const;
  GltfValue operator[](std::string_view key) const;
  GltfValue extension(std::string_view name) const { return (*this)["extensions"][name]; }
  std::vector<std::pair<std::string, GltfValue>> members() const;

  /// Of a list.
  std::size_t size() const;
  GltfValue at(std::size_t index) const;
  std::vector<GltfValue> items() const;

  double number(double fallback) const;
  /// glTF lets an integer be written as 2.0 or 2e0.
  int index(int fallback = -1) const;
  /// A number of bytes or elements.
  std::size_t amount(std::size_t fallback = 0) const;
  bool flag(bool fallback = false) const;
  std::string_view text(std::string_view fallback = {}) const;

  /// These three end at the first item that is no number.
  std::vector<double> numbers() const;
  std::vector<int> indices() const;
  /// The first three numbers, each as far as there is one.
  Vec3 vector(Vec3 fallback) const;

 private:
  const Json* json_ = nullptr;
};

/// From 16 numbers, column after column.
inline Transform gltf_matrix(const double* m) {
  return Transform::from_columns({m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]},
                                 {m[12], m[13], m[14]});
}

}  // namespace glint
