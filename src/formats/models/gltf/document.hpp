#pragma once

#include <tiny_gltf.h>

#include "base/fail.hpp"
#include "formats/models/reader.hpp"

namespace glint {

/// A glTF file as tinygltf parses it, which checks hardly any index or size. Compressed geometry is expanded
/// and the chosen variant applied, but images are not decoded.
class GltfDocument {
 public:
  /// Takes the file's bytes. Throws Error.
  explicit GltfDocument(ModelFile& file);

  const tinygltf::Model* operator->() const { return &content_; }
  const ModelFile& file() const { return file_; }

  /// `place` is a JSON pointer, as in "/meshes/2".
  [[noreturn]] void refuse(std::string_view place, std::string_view cause) const {
    fail("{}: {}: {}", file_.name(), place, cause);
  }

  /// list[index], which `place` refers to. `kind` names the list's items.
  template <typename T>
  const T& item(const std::vector<T>& list, int index, std::string_view kind, std::string_view place) const {
    if (index < 0 || static_cast<std::size_t>(index) >= list.size()) {
      refuse(place, fmt::format("there is no {} {}; the file has {}", kind, index, list.size()));
    }
    return list[index];
  }

  std::string_view view_bytes(int index, std::string_view place) const;
  std::string_view buffer_bytes(int index, std::size_t offset, std::size_t length,
                                std::string_view place) const;
  const tinygltf::Value::Array& animations() const { return content_.extras.Get<tinygltf::Value::Array>(); }

 private:
  void parse(std::string bytes);

  const ModelFile& file_;
  tinygltf::Model content_;
};

// Extensions come as untyped values. What is absent or of another type reads as null, or as the fallback.
const tinygltf::Value& gltf_extension(const tinygltf::ExtensionMap& extensions, std::string_view name);
const tinygltf::Value& gltf_member(const tinygltf::Value& object, std::string_view key);
double gltf_number(const tinygltf::Value& value, double fallback);
int gltf_index(const tinygltf::Value& value, int fallback = -1);
std::string gltf_text(const tinygltf::Value& value, const std::string& fallback = {});
const tinygltf::Value::Array& gltf_list(const tinygltf::Value& array);
std::vector<double> gltf_numbers(const tinygltf::Value& array);
/// The first three numbers, each as far as there is one.
Vec3 gltf_vector(const std::vector<double>& numbers, Vec3 fallback);

/// From 16 numbers, column after column.
Transform gltf_matrix(const double* m);

}  // namespace glint
