#include <numeric>

#include "base/fail.hpp"
#include "base/spelling.hpp"
#include "formats/mitsuba/geometry.hpp"
#include "formats/mitsuba/serialized.hpp"
#include "scene/normals.hpp"
#include "scene/weld.hpp"

namespace glint::mitsuba {
namespace {

/// Thuermer and Wuethrich's, weighted by angle alone. Unlike compute_normals, it leaves seams sharp.
void add_normals_by_angle(Mesh& mesh) {
  std::vector<Vec3> sums(mesh.positions.size());
  for (const Triangle& triangle : mesh.triangles) {
    for (std::size_t i = 0; i < 3; ++i) {
      const Vec3& corner = mesh.positions[triangle[i]];
      const Vec3 a = mesh.positions[triangle[(i + 1) % 3]] - corner,
                 b = mesh.positions[triangle[(i + 2) % 3]] - corner;
      const Vec3 across = cross(a, b);
      sums[triangle[i]] += normalized(across) * std::atan2(length(across), dot(a, b));
    }
  }
  for (const Vec3& sum : sums) mesh.normals.push_back(unit_normal(sum));
}

/// Without coordinates of its own, each triangle shows the same corner of a texture.
void add_barycentric_coordinates(Mesh& mesh) {
  std::vector<std::uint32_t> corners;
  for (Triangle& triangle : mesh.triangles) {
    corners.insert(corners.end(), triangle.begin(), triangle.end());
    std::iota(triangle.begin(), triangle.end(), static_cast<std::uint32_t>(corners.size() - 3));
  }
  select_vertices(mesh, corners);
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
    mesh.uvs.insert(mesh.uvs.end(), {{0, 1}, {1, 1}, {0, 0}});
}

void add_attributes(Reading& reading, const Element& shape, const ModelFile& source, const MeshNeeds& needs,
                    Mesh& mesh) {
  for (const std::string& name : needs.attributes) {
    std::vector<Color> values;
    if (shape.type() == "ply") {
      values = at_place_of(shape, [&] { return read_ply_attribute(source, name); });
    } else if (name == "vertex_color") {
      values = mesh.colors;
    }
    const bool per_face = name.starts_with("face_");
    if (!values.empty() && values.size() == (per_face ? mesh.triangles.size() : mesh.positions.size())) {
      at_place_of(shape, [&] { foreign::add_attribute(mesh, name, per_face, values); });
    } else {
      reading.warn(shape, fmt::format("the mesh has no attribute {}, which is black", in_quotes(name)));
    }
  }
  mesh.colors.clear();
  mesh.alphas.clear();
}

struct MeshRecipe {
  std::size_t index;
  bool is_faceted, flips_v;
  double crease_angle;  ///< Negative to keep the file's normals.
};

Geometry loaded_mesh(Reading& reading, const Element& shape, const FileGate::Found& found,
                     const MeshRecipe& recipe, const MeshNeeds& needs) {
  ModelFile source{.path = found.name, .warn = reading.file.warn};
  auto [mesh, is_faceted] = at_place_of(shape, [&]() -> SerializedMesh {
    if (shape.type() == "serialized") {
      std::string& bytes = reading.packed_meshes[found.target];
      if (bytes.empty()) bytes = reading.file.gate.read(found);
      return read_serialized(bytes, recipe.index, found.name);
    }
    source.bytes = reading.file.gate.read(found);
    return {shape.type() == "obj" ? read_obj_mesh(source) : read_ply_mesh(source)};
  });
  if (mesh.triangles.empty()) reading.warn(shape, found.name.string() + " has no faces");
  add_attributes(reading, shape, source, needs, mesh);
  source.free_bytes();
  drop_unused_vertices(mesh);
  for (Vec2f& uv : mesh.uvs) uv.y = recipe.flips_v ? uv.y : 1 - uv.y;

  is_faceted = is_faceted || recipe.is_faceted;
  if (is_faceted || recipe.crease_angle >= 0) mesh.normals.clear();
  const bool has_own_normals = !mesh.normals.empty();
  if (has_own_normals) {
    foreign::orient_by_normals(mesh);
  } else if (!is_faceted) {
    recipe.crease_angle >= 0 ? compute_normals(mesh, recipe.crease_angle) : add_normals_by_angle(mesh);
  }
  if (needs.coordinates && mesh.uvs.empty()) add_barycentric_coordinates(mesh);
  // The old reader of serialized meshes makes up for a mirror.
  return {.shape = MeshShape{std::make_shared<const Mesh>(std::move(mesh))},
          .follows_winding = !has_own_normals && !(shape.is_legacy && shape.type() == "serialized")};
}

}  // namespace

Geometry mesh_from_file(Reading& reading, const Element& shape, const MeshNeeds& needs) {
  const FileGate::Found found = reading.document.file_of(shape, "the mesh");
  const std::string& type = shape.type();
  const MeshRecipe recipe{
      .index = static_cast<std::size_t>(type == "serialized" ? shape.integer("shape_index", 0, {0, 1e9}) : 0),
      .is_faceted = shape.boolean("face_normals", false),
      .flips_v = shape.boolean("flip_tex_coords", type == "obj"),
      .crease_angle = shape.number("max_smooth_angle", -1, {0, 180})};
  shape.ignore({"collapse"});
  std::string key =
      fmt::format("{} {} {} {} {} {} {} {}", type, shape.is_legacy, recipe.index, recipe.is_faceted,
                  recipe.flips_v, recipe.crease_angle, needs.coordinates, found.target.string());
  for (const std::string& attribute : needs.attributes) key += '\0' + attribute;
  if (!reading.meshes.contains(key)) {
    const Geometry mesh = loaded_mesh(reading, shape, found, recipe, needs);
    reading.count_triangles(shape, primitives_in(mesh.shape));
    reading.meshes.emplace(key, mesh);
  }
  return reading.meshes.at(key);
}

Model model_from_file(Reading& reading, const Element& shape) {
  const FileGate::Found found = reading.document.file_of(shape, "the mesh");
  ModelOptions options = reading.file.options;
  options.crease_angle =
      shape.boolean("face_normals", false) ? 0 : shape.number("max_smooth_angle", 180, {0, 180});
  shape.ignore({"collapse"});
  return at_place_of(shape, [&] {
    std::string bytes = reading.file.gate.read(found);
    // It may read what the scene may, and no more.
    ModelFile source{found.name, std::move(bytes), options, reading.file.warn, reading.file.gate};
    Model model = read_obj(source);
    finish_image_textures(model, source);
    reading.file.gate = source.gate;
    return model;
  });
}

}  // namespace glint::mitsuba
