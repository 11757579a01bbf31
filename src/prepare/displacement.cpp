#include "prepare/displacement.hpp"

#include <set>

#include "scene/displacement_bounds.hpp"
#include "scene/subdivide.hpp"
#include "shading/lookups.hpp"

namespace glint {
namespace {

/// With the coordinates of globe_coordinates. The seam and the poles repeat positions exactly.
Mesh globe_mesh(const Sphere& sphere, int subdivisions) {
  const std::uint32_t rows = globe_rings << subdivisions, columns = 2 * rows;
  Mesh mesh;
  for (std::uint32_t y = 0; y <= rows; ++y) {
    const double ring = y % rows == 0 ? 0 : std::sin(pi * y / rows);
    for (std::uint32_t x = 0; x <= columns; ++x) {
      const double angle = 2 * pi * (x % columns) / columns;
      const Vec3 normal{0 - ring * std::sin(angle), -std::cos(pi * y / rows), 0 - ring * std::cos(angle)};
      mesh.positions.push_back(sphere.center + normal * sphere.radius);
      mesh.normals.push_back(normal.as<float>());
      mesh.uvs.push_back({static_cast<float>(x) / static_cast<float>(columns),
                          static_cast<float>(y) / static_cast<float>(rows)});
      if (x == columns || y == rows) continue;
      const std::uint32_t here = y * (columns + 1) + x, over = here + columns + 1;
      if (y > 0) mesh.triangles.push_back({here, here + 1, over + 1});
      if (y < rows - 1) mesh.triangles.push_back({here, over + 1, over});
    }
  }
  return mesh;
}

class Displacer {
 public:
  Displacer(const SceneDescription& scene, const std::vector<TextureRecord>& textures,
            DisplacementCache& cache)
      : scene_(scene), textures_(textures), cache_(cache) {}

  void apply(Object& object, int subdivisions) {
    const Material& material = scene_.materials[object.material];
    if (const auto* sphere = std::get_if<Sphere>(&object.shape)) {
      const Vec3& center = sphere->center;
      auto& result = cache_.globes[{{center.x(), center.y(), center.z(), sphere->radius}, object.material}];
      if (!result) result = moved(globe_mesh(*sphere, subdivisions), 0, &material, false);
      object.shape = MeshShape{result};
    } else if (auto* shape = std::get_if<MeshShape>(&object.shape)) {
      const bool own = shape->has_face_materials();
      auto& result = cache_.meshes[{shape->mesh, object.material, own}];
      if (!result) result = moved(*shape->mesh, subdivisions, &material, own);
      // A mesh that had no normals was flat by default, not by choice.
      if (shape->mesh->normals.empty()) shape->shading = MeshShading::phong;
      shape->mesh = result;
    }
  }

 private:
  std::shared_ptr<const Mesh> moved(const Mesh& mesh, int subdivisions, const Material* first,
                                    bool own) const {
    const auto height_of = [&](std::span<const Vec3> positions, std::span<const Vec2f> uvs,
                               std::span<const std::uint32_t> offsets, std::span<float> heights) {
      for (std::size_t i = 0; i < heights.size(); ++i) {
        const Textured<float>& height = first[own ? offsets[i] : 0].get<part::Relief>().displacement;
        heights[i] = height.texture == no_texture
                         ? 0
                         : height.value * GLINT_BUILT_SCALAR::read_texture(textures_[height.texture],
                                                                           positions[i].as<float>(), uvs[i]);
      }
    };
    return std::make_shared<Mesh>(displaced(mesh, subdivisions, height_of));
  }

  const SceneDescription& scene_;
  const std::vector<TextureRecord>& textures_;
  DisplacementCache& cache_;
};

}  // namespace

std::optional<std::vector<Object>> displace_objects(const SceneDescription& scene,
                                                    std::span<const Object> objects,
                                                    const std::vector<TextureRecord>& textures,
                                                    DisplacementCache& cache) {
  const std::vector<Displacement> displacements = displacements_of(scene, objects);
  const auto moves = [](const Displacement& displacement) { return displacement.subdivisions >= 0; };
  if (std::ranges::none_of(displacements, moves)) return std::nullopt;
  // A mesh that an animation deforms is a new one in each frame.
  std::set<const Mesh*> in_use;
  for (const Object& object : objects) {
    if (const auto* shape = std::get_if<MeshShape>(&object.shape)) in_use.insert(shape->mesh.get());
  }
  std::erase_if(cache.meshes,
                [&](const auto& entry) { return !in_use.contains(std::get<0>(entry.first).get()); });
  Displacer displacer(scene, textures, cache);
  std::vector<Object> result(objects.begin(), objects.end());
  for (std::size_t i = 0; i < result.size(); ++i) {
    if (moves(displacements[i])) displacer.apply(result[i], displacements[i].subdivisions);
  }
  return result;
}

}  // namespace glint
