#pragma once

#include <ostream>

#include "base/fail.hpp"
#include "formats/models/model.hpp"
#include "image/image_formats.hpp"
#include "support/catch.hpp"
#include "support/packed.hpp"
#include "support/scratch.hpp"

namespace glint {

template <typename T>
std::ostream& operator<<(std::ostream& out, Vector3<T> v) {
  return out << '(' << v.x << ", " << v.y << ", " << v.z << ')';
}

inline std::ostream& operator<<(std::ostream& out, const Vec3& v) { return out << v.as<float>(); }

namespace testing {

/// A folder to read models from, and the warnings that they gave.
struct ModelFolder : Scratch {
  Model read(const std::string& name, std::string_view bytes, const ModelOptions& options = {}) {
    return read_model(write(name, bytes), options, [&](const std::string& text) { warnings += text + "\n"; });
  }

  std::string warnings;
};

inline const Mesh& mesh_of(const Model& model, std::size_t object = 0) {
  return *std::get<MeshShape>(model.objects.at(object).shape).mesh;
}

inline MaterialDraft material_of(const Model& model, std::size_t triangle = 0) {
  const auto& offsets = mesh_of(model).material_offsets;
  return model.materials.at(model.objects[0].material + (offsets.empty() ? 0 : offsets.at(triangle))).draft();
}

/// The mesh of a file that must give no warning.
inline Mesh read_mesh(const std::string& name, std::string_view bytes) {
  ModelFolder folder;
  Mesh mesh = mesh_of(folder.read(name, bytes));
  CHECK(folder.warnings.empty());
  return mesh;
}

inline Vec3 area_vector(const Mesh& mesh, Triangle t) {
  return cross(mesh.positions[t[1]] - mesh.positions[t[0]], mesh.positions[t[2]] - mesh.positions[t[0]]) / 2;
}

inline double area_of(const Mesh& mesh) {
  double area = 0;
  for (const Triangle& triangle : mesh.triangles) area += length(area_vector(mesh, triangle));
  return area;
}

/// For a flat mesh this equals its area only if all triangles face +z.
inline double area_towards_z(const Mesh& mesh) {
  double area = 0;
  for (const Triangle& triangle : mesh.triangles) area += area_vector(mesh, triangle).z();
  return area;
}

/// By the divergence theorem; negative if the triangles face inwards.
inline double volume_of(const Mesh& mesh) {
  double volume = 0;
  for (const Triangle& t : mesh.triangles) volume += dot(area_vector(mesh, t), mesh.positions[t[0]]) / 3;
  return volume;
}

inline bool same_mesh(const Mesh& a, const Mesh& b) {
  return a.positions == b.positions && a.triangles == b.triangles && a.normals == b.normals &&
         a.uvs == b.uvs && a.colors == b.colors && a.material_offsets == b.material_offsets;
}

inline bool close_to(Vec3 a, Vec3 b, double tolerance = 1e-5) {
  UNSCOPED_INFO(a << " against " << b);
  return length(a - b) <= tolerance;
}
template <std::same_as<float> T>
bool close_to(Vector3<T> a, Vec3 b, double tolerance = 1e-5) {
  return close_to(a.template as<double>(), b, tolerance);
}

inline std::string with_line_ends(std::string_view text, std::string_view end) {
  std::string result;
  for (const char& c : text) result += c == '\n' ? end : std::string_view(&c, 1);
  return result;
}

/// ASCII text as Windows, old Macs and careless editors save it.
inline std::vector<std::string> saved_forms(const std::string& text) {
  std::string little = "\xFF\xFE";
  std::string big = "\xFE\xFF";
  for (const char c : with_line_ends(text, "\r\n")) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  return {with_line_ends(text, "\r\n"),
          with_line_ends(text, "\r"),
          with_line_ends(text, " \t\n\n"),
          "\xEF\xBB\xBF" + text,
          text.substr(0, text.size() - 1),
          little,
          big};
}

/// A PNG of one row, with these stored RGBA values from 0 to 1.
inline std::string png_of(std::initializer_list<std::array<float, 4>> pixels) {
  Image image(static_cast<int>(pixels.size()), 1, 4);
  int x = 0;
  for (const auto& pixel : pixels) std::copy(pixel.begin(), pixel.end(), image.pixel(x++, 0));
  // Without the tag, which would have them taken for linear light.
  const std::string tagged = encode_image(image, "a.png", {.gamma = 1});
  return std::string(tagged).erase(tagged.find("gAMA") - 4, 16);
}

}  // namespace testing
}  // namespace glint
