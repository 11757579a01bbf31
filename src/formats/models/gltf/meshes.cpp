#include "formats/models/gltf/meshes.hpp"

#include <numeric>

#include "formats/models/gltf/accessor.hpp"
#include "formats/models/gltf/document.hpp"
#include "formats/models/polygons.hpp"
#include "scene/first_equal.hpp"
#include "scene/normals.hpp"

namespace glint {
namespace {

bool has_gltf_faces(const tinygltf::Primitive& primitive) {
  return primitive.mode >= TINYGLTF_MODE_TRIANGLES && primitive.mode <= TINYGLTF_MODE_TRIANGLE_FAN &&
         primitive.attributes.contains("POSITION");
}

std::string gltf_primitive_place(int mesh, std::size_t primitive) {
  return fmt::format("/meshes/{}/primitives/{}", mesh, primitive);
}

/// Reads only the vertices that the triangles use: primitives often share one long list.
class GltfPrimitiveReader {
 public:
  GltfPrimitiveReader(const GltfDocument& document, const tinygltf::Primitive& primitive, std::string place)
      : document_(document),
        primitive_(primitive),
        place_(std::move(place)),
        positions_(document, primitive.attributes.at("POSITION"), 3, place_) {}

  Mesh read(const GltfDeformation& deformation, int uv_set) {
    read_triangles();
    for (const std::uint32_t vertex : vertices_) mesh_.positions.push_back(positions_.vector(vertex));
    if (const auto normals = attribute(primitive_.attributes, "NORMAL", 3)) {
      for (const std::uint32_t vertex : vertices_)
        mesh_.normals.push_back(unit_normal(normals->vector(vertex)));
    }
    if (const auto uvs = attribute(primitive_.attributes, fmt::format("TEXCOORD_{}", uv_set), 2)) {
      for (const std::uint32_t vertex : vertices_) {
        const auto [u, v] = uvs->get<2>(vertex);
        mesh_.uvs.push_back({tamed(u), tamed(1 - v)});  // glTF's v runs down the image.
      }
    }
    if (const auto colors = attribute(primitive_.attributes, "COLOR_0", 3)) {
      for (const std::uint32_t vertex : vertices_)
        mesh_.colors.push_back(tamed_color(colors->vector(vertex)));
    }
    morph(deformation.morph_weights);
    if (!deformation.joints.empty()) skin(deformation.joints);
    if (!std::all_of(mesh_.positions.begin(), mesh_.positions.end(), is_valid_position)) {
      document_.refuse(place_, invalid_position);
    }
    return std::move(mesh_);
  }

 private:
  std::optional<GltfAccessor> attribute(const std::map<std::string, int>& attributes, const std::string& name,
                                        int components) const {
    const auto entry = attributes.find(name);
    if (entry == attributes.end()) return std::nullopt;
    GltfAccessor accessor(document_, entry->second, components, place_);
    if (accessor.size() < positions_.size()) {
      document_.refuse(place_, fmt::format("{} has {} elements for {} vertices", name, accessor.size(),
                                           positions_.size()));
    }
    return accessor;
  }

  std::vector<std::uint32_t> read_indices() const {
    if (primitive_.indices == -1) {
      std::vector<std::uint32_t> indices(positions_.size());
      std::iota(indices.begin(), indices.end(), 0);
      return indices;
    }
    const GltfAccessor accessor(document_, primitive_.indices, 1, place_);
    std::vector<std::uint32_t> indices(accessor.size());
    for (std::size_t i = 0; i < indices.size(); ++i) {
      const double index = accessor.get<1>(i)[0];
      if (!(index >= 0 && index < static_cast<double>(positions_.size()))) {
        document_.refuse(place_, fmt::format("there is no vertex {}; it has {}", index, positions_.size()));
      }
      indices[i] = static_cast<std::uint32_t>(index);
    }
    return indices;
  }

  void read_triangles() {
    Polygons faces{read_indices()};
    if (primitive_.mode == TINYGLTF_MODE_TRIANGLE_STRIP) faces.close_strips(0);
    const std::vector<std::uint32_t>& indices = faces.corners;
    std::vector<std::uint32_t> corners =
        first_equal(indices.size(), [&](std::size_t i) { return std::array{indices[i]}; });
    vertices_ = number_distinct(corners);
    for (std::uint32_t& vertex : vertices_) vertex = indices[vertex];
    const bool fan = primitive_.mode == TINYGLTF_MODE_TRIANGLE_FAN;
    if (!fan && corners.size() % 3 != 0) {
      document_.refuse(place_, fmt::format("{} corners do not make whole triangles", corners.size()));
    }
    mesh_.triangles.reserve(fan ? corners.size() : corners.size() / 3);
    for (std::size_t i = 2; i < corners.size(); i += fan ? 1 : 3) {
      mesh_.triangles.push_back({corners[fan ? 0 : i - 2], corners[i - 1], corners[i]});
    }
  }

  void morph(const std::vector<double>& weights) {
    std::vector<Vec3> turned;
    for (std::size_t target = 0; target < std::min(weights.size(), primitive_.targets.size()); ++target) {
      if (weights[target] == 0) continue;
      const auto moves = attribute(primitive_.targets[target], "POSITION", 3);
      const auto turns = attribute(primitive_.targets[target], "NORMAL", 3);
      for (std::size_t i = 0; i < vertices_.size(); ++i) {
        if (moves) mesh_.positions[i] += moves->vector(vertices_[i]) * weights[target];
        if (!turns || mesh_.normals.empty()) continue;
        turned.resize(vertices_.size());
        turned[i] += turns->vector(vertices_[i]) * weights[target];
      }
    }
    for (std::size_t i = 0; i < turned.size(); ++i)
      mesh_.normals[i] = unit_normal(mesh_.normals[i].as<double>() + turned[i]);
  }

  void skin(const std::vector<Transform>& joints) {
    std::vector<std::pair<GltfAccessor, GltfAccessor>> sets;
    while (true) {
      auto indices = attribute(primitive_.attributes, fmt::format("JOINTS_{}", sets.size()), 4);
      auto weights = attribute(primitive_.attributes, fmt::format("WEIGHTS_{}", sets.size()), 4);
      if (!indices || !weights) break;
      sets.emplace_back(std::move(*indices), std::move(*weights));
    }
    for (std::size_t i = 0; i < vertices_.size(); ++i) {
      Vec3 position;
      Vec3 normal;
      double total = 0;
      for (const auto& set : sets) {
        const auto indices = set.first.get<4>(vertices_[i]);
        const auto weights = set.second.get<4>(vertices_[i]);
        for (std::size_t k = 0; k < 4; ++k) {
          if (weights[k] == 0) continue;
          const Transform& joint =
              document_.item(joints, static_cast<int>(tamed(indices[k])), "joint", place_);
          position += joint.point(mesh_.positions[i]) * weights[k];
          if (!mesh_.normals.empty())
            normal += normalized(joint.for_normals().vector(mesh_.normals[i].as<double>())) * weights[k];
          total += weights[k];
        }
      }
      if (total == 0) continue;
      mesh_.positions[i] = position / total;
      if (!mesh_.normals.empty()) mesh_.normals[i] = unit_normal(normal);
    }
  }

  const GltfDocument& document_;
  const tinygltf::Primitive& primitive_;
  std::string place_;
  GltfAccessor positions_;
  std::vector<std::uint32_t> vertices_;  ///< The file's index of each of the mesh's vertices.
  Mesh mesh_;
};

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
  for (const auto& [a, b, c] : part.triangles) whole.triangles.push_back({first + a, first + b, first + c});
  whole.material_offsets.resize(whole.triangles.size(), material);
}

}  // namespace

std::size_t count_gltf_triangles(const GltfDocument& document, int mesh) {
  const std::vector<tinygltf::Primitive>& primitives = document->meshes[mesh].primitives;
  std::size_t count = 0;
  for (std::size_t i = 0; i < primitives.size(); ++i) {
    const tinygltf::Primitive& primitive = primitives[i];
    if (!has_gltf_faces(primitive)) continue;
    const int corners = primitive.indices != -1 ? primitive.indices : primitive.attributes.at("POSITION");
    const std::size_t size = GltfAccessor(document, corners, 1, gltf_primitive_place(mesh, i)).size();
    count += primitive.mode == TINYGLTF_MODE_TRIANGLES ? size / 3 : size;
  }
  return count;
}

Mesh read_gltf_mesh(const GltfDocument& document, int mesh, const GltfDeformation& deformation,
                    const std::vector<int>& uv_sets) {
  const std::vector<tinygltf::Primitive>& primitives = document->meshes[mesh].primitives;
  Mesh whole;
  for (std::size_t i = 0; i < primitives.size(); ++i) {
    if (!has_gltf_faces(primitives[i])) continue;
    const std::string place = gltf_primitive_place(mesh, i);
    const int material = primitives[i].material;
    const int uv_set = material == -1 ? 0 : document.item(uv_sets, material, "material", place);
    append_primitive(whole, GltfPrimitiveReader(document, primitives[i], place).read(deformation, uv_set),
                     static_cast<std::uint32_t>(material == -1 ? uv_sets.size() : material));
  }
  return whole;
}

}  // namespace glint
