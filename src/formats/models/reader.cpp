#include "formats/models/reader.hpp"

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "scene/normals.hpp"

namespace glint {

Material plain_material(bool tinted) {
  Material material;
  material.name = "default";
  material.ka.value = material.kd.value = Color::all(tinted ? 1.0F : 0.6F);
  material.ks.value = Color::all(tinted ? 0.04F : 0.15F);
  material.phong_exponent.value = 48;
  return material;
}

bool is_valid_position(Vec3 position) {
  const Vec3 size = abs(position);
  return size.x <= limits::coordinate && size.y <= limits::coordinate && size.z <= limits::coordinate;
}

Vec3 scan_position(Scanner& scanner) {
  Vec3 position;
  for (int axis = 0; axis < 3; ++axis) {
    position[axis] = scanner.number("a coordinate");
    if (std::abs(position[axis]) > limits::coordinate) {
      scanner.fail(fmt::format("the coordinate is beyond the limit of {}", limits::coordinate));
    }
  }
  return position;
}

void require_triangles_within_limit(std::size_t count, const ModelFile& file) {
  if (count > limits::triangles) {
    fail("{}: {} triangles are more than the limit of {}", file.name(), count, limits::triangles);
  }
}

MeshShape finished_shape(Mesh mesh, const ModelOptions& options) {
  if (options.compute_normals) compute_normals(mesh, options.crease_angle);
  return {std::make_shared<const Mesh>(std::move(mesh))};
}

Model single_mesh_model(Mesh mesh, ModelFile& file) {
  file.free_bytes();
  require_triangles_within_limit(mesh.triangles.size(), file);
  Model model;
  model.materials.push_back(plain_material(!mesh.colors.empty()));
  if (mesh.triangles.empty()) return model;
  model.objects.push_back({finished_shape(std::move(mesh), file.options), {}, 0, file.path.filename()});
  return model;
}

}  // namespace glint
