#include "formats/models/gltf/meshes.hpp"

#include "base/limits.hpp"
#include "formats/models/gltf/accessor.hpp"
#include "formats/models/gltf/primitive.hpp"

namespace glint {
namespace {

void append_primitive(Mesh& whole, const Mesh& part, std::uint32_t material) {
  const auto first = static_cast<std::uint32_t>(whole.positions.size());
  const auto append = [&](auto& values, const auto& added, auto neutral) {
    if (values.empty() && added.empty()) return;
    values.resize(first, neutral);
    values.insert(values.end(), added.begin(), added.end());
    values.resize(first + part.positions.size(), neutral);
  };
  append(whole.positions, part.positions, Vec3{});
  append(whole.normals, part.normals, Vec3f{});
  append(whole.uvs, part.uvs, Vec2f{});
  append(whole.colors, part.colors, Color::all(1));
  append(whole.alphas, part.alphas, 1.0F);
  append(whole.tangents, part.tangents, Tangent{});
  const std::vector<Vec2f> no_uvs;
  whole.more_uvs.resize(std::max(whole.more_uvs.size(), part.more_uvs.size()));
  for (std::size_t i = 0; i < whole.more_uvs.size(); ++i)
    append(whole.more_uvs[i], i < part.more_uvs.size() ? part.more_uvs[i] : no_uvs, Vec2f{});
  for (const auto& [a, b, c] : part.triangles) whole.triangles.push_back({first + a, first + b, first + c});
  whole.material_offsets.resize(whole.triangles.size(), material);
}

}  // namespace

void add_gltf_mesh_size(const GltfDocument& document, int mesh, const GltfDeformationNeeds& needs,
                        GltfMeshSize& size) {
  for (const GltfPrimitive& primitive : document.meshes()[mesh]) {
    if (!primitive.has_faces()) continue;
    const auto count = [&](int accessor) {
      return GltfAccessor(document, accessor, 1, primitive.place).size();
    };
    const std::size_t vertices = count(primitive.attributes.at("POSITION"));
    const std::size_t corners = primitive.indices != -1 ? count(primitive.indices) : vertices;
    size.triangles += primitive.mode == GltfPrimitive::triangles ? corners / 3 : corners;
    for (std::size_t target = 0; target < primitive.targets.size(); ++target)
      size.moves += needs.needs_target(target) ? std::min(vertices, corners) : 0;
  }
}

void require_within_limits(const GltfMeshSize& size, const ModelFile& file) {
  require_triangles_within_limit(size.triangles, file);
  if (size.moves > limits::triangles) {
    fail("{}: its morph targets have {} vertices, more than the limit of {}", file.name(), size.moves,
         limits::triangles);
  }
}

std::pair<Mesh, Deformation> read_gltf_mesh(const GltfDocument& document, int mesh,
                                            const GltfDeformationNeeds& needs,
                                            const std::vector<GltfMaterialNeeds>& materials) {
  const GltfMaterialNeeds plain;
  Mesh whole;
  Deformation deformation;
  for (const GltfPrimitive& primitive : document.meshes()[mesh]) {
    if (!primitive.has_faces()) continue;
    const int material = primitive.material;
    const Mesh part = read_gltf_primitive(
        document, primitive,
        material == -1 ? plain : document.item(materials, material, "material", primitive.place), needs,
        static_cast<std::uint32_t>(whole.positions.size()), deformation);
    append_primitive(whole, part, static_cast<std::uint32_t>(material == -1 ? materials.size() : material));
  }
  return {std::move(whole), std::move(deformation)};
}

}  // namespace glint
