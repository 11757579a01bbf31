#include "formats/models/gltf/primitive.hpp"

#include <numeric>

#include "formats/models/gltf/accessor.hpp"
#include "formats/models/model_limits.hpp"
#include "formats/models/polygons.hpp"
#include "scene/first_equal.hpp"
#include "scene/normals.hpp"

namespace glint {
namespace {

class GltfPrimitiveReader {
 public:
  GltfPrimitiveReader(const GltfDocument& document, const GltfPrimitive& primitive)
      : document_(document),
        primitive_(primitive),
        place_(primitive.place),
        positions_(document, primitive.attributes.at("POSITION"), 3, place_) {}

  Mesh read_mesh(const GltfMaterialNeeds& material) {
    read_triangles();
    for (const std::uint32_t vertex : vertices_) mesh_.positions.push_back(positions_.vector(vertex));
    if (!std::ranges::all_of(mesh_.positions, is_valid_position)) document_.refuse(place_, invalid_position);
    if (const auto normals = attribute(primitive_.attributes, "NORMAL", 3)) {
      for (const std::uint32_t vertex : vertices_)
        mesh_.normals.push_back(unit_normal(normals->vector(vertex)));
      if (material.tangents) read_tangents();
    }
    mesh_.uvs = read_uvs(material.uv_sets[0]);
    for (std::size_t i = 1; i < material.uv_sets.size(); ++i) {
      std::vector<Vec2f> uvs = read_uvs(material.uv_sets[i]);
      mesh_.more_uvs.push_back(uvs.empty() ? mesh_.uvs : std::move(uvs));
    }
    if (const auto colors = attribute(primitive_.attributes, "COLOR_0", 3)) {
      for (const std::uint32_t vertex : vertices_) {
        mesh_.colors.push_back(tamed_color(colors->vector(vertex)));
        if (material.alphas && colors->components() == 4)
          mesh_.alphas.push_back(std::clamp(tamed(colors->get<4>(vertex)[3]), 0.0F, 1.0F));
      }
    }
    return std::move(mesh_);
  }

  void add_points(const Transform& to_model, Mesh& cloud) const {
    const std::size_t first = cloud.positions.size();
    if (first + positions_.size() > limits::points)
      document_.refuse(place_, fmt::format("there are more points than the limit of {}", limits::points));
    const auto normals = attribute(primitive_.attributes, "NORMAL", 3);
    const auto colors = attribute(primitive_.attributes, "COLOR_0", 3);
    const Transform for_normals = to_model.for_normals();
    for (const std::uint32_t vertex : read_indices()) {
      cloud.positions.push_back(to_model.point(positions_.vector(vertex)));
      cloud.normals.push_back(normals ? unit_normal(for_normals.vector(normals->vector(vertex))) : Vec3f{});
      cloud.colors.push_back(colors ? tamed_color(colors->vector(vertex)) : Color::all(1));
    }
  }

  void add_lines(const Transform& to_model, int material, ModelLines& lines) const {
    const auto own_colors = attribute(primitive_.attributes, "COLOR_0", 3);
    std::vector<Vec3> positions;
    std::vector<Color> colors;
    for (const std::uint32_t vertex : read_indices()) {
      positions.push_back(to_model.point(positions_.vector(vertex)));
      if (own_colors) colors.push_back(tamed_color(own_colors->vector(vertex)));
    }
    const auto count = static_cast<std::uint32_t>(positions.size());
    for (std::uint32_t i = 1; i < count; i += primitive_.mode == GltfPrimitive::lines ? 2 : 1)
      lines.add(std::array{i - 1, i}, positions, colors, material);
    if (primitive_.mode == GltfPrimitive::loop && count > 2)
      lines.add(std::array{count - 1, 0U}, positions, colors, material);
  }

  void add_morph_targets(const GltfDeformationNeeds& needs, std::uint32_t first,
                         Deformation& deformation) const {
    deformation.targets.resize(std::max(deformation.targets.size(), primitive_.targets.size()));
    for (std::size_t target = 0; target < primitive_.targets.size(); ++target) {
      if (!needs.needs_target(target)) continue;
      const auto moves = attribute(primitive_.targets[target], "POSITION", 3);
      const auto turns = attribute(primitive_.targets[target], "NORMAL", 3);
      const auto twists = attribute(primitive_.targets[target], "TANGENT", 3);
      for (std::uint32_t i = 0; i < vertices_.size(); ++i) {
        const Vec3 move = moves ? moves->vector(vertices_[i]) : Vec3{};
        if (!is_valid_position(move)) document_.refuse(place_, invalid_position);
        const auto change = [&](const std::optional<GltfAccessor>& accessor) {
          const Vec3 v = accessor ? accessor->vector(vertices_[i]) : Vec3{};
          return Vec3f{tamed(v.x()), tamed(v.y()), tamed(v.z())};
        };
        const Deformation::Move entry{first + i, move.as<float>(), change(turns), change(twists)};
        if (entry.position != Vec3f{} || entry.normal != Vec3f{} || entry.tangent != Vec3f{})
          deformation.targets[target].push_back(entry);
      }
    }
  }

  void add_influences(std::size_t joints, std::uint32_t first, Deformation& deformation) const {
    std::vector<std::pair<GltfAccessor, GltfAccessor>> sets;
    while (sets.size() < most_joint_sets) {
      auto indices = attribute(primitive_.attributes, fmt::format("JOINTS_{}", sets.size()), 4);
      auto weights = attribute(primitive_.attributes, fmt::format("WEIGHTS_{}", sets.size()), 4);
      if (!indices || !weights) break;
      sets.emplace_back(std::move(*indices), std::move(*weights));
    }
    for (std::uint32_t i = 0; i < vertices_.size(); ++i) {
      for (const auto& set : sets) {
        const auto indices = set.first.get<4>(vertices_[i]);
        const auto weights = set.second.get<4>(vertices_[i]);
        for (std::size_t k = 0; k < 4; ++k) {
          if (weights[k] == 0) continue;
          if (!(indices[k] >= 0 && indices[k] < static_cast<double>(joints)))
            document_.refuse(place_,
                             fmt::format("there is no joint {}; the skin has {}", indices[k], joints));
          deformation.influences.push_back(
              {first + i, static_cast<std::uint32_t>(indices[k]), tamed(weights[k])});
        }
      }
    }
  }

 private:
  /// Of four joints a vertex each.
  static constexpr std::size_t most_joint_sets = 16;

  std::optional<GltfAccessor> attribute(const GltfAttributes& attributes, const std::string& name,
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
    if (primitive_.mode == GltfPrimitive::strip) faces.close_strips(0);
    const std::vector<std::uint32_t>& indices = faces.corners;
    const bool fan = primitive_.mode == GltfPrimitive::fan;
    if (fan && indices.size() < 3) return;
    std::vector<std::uint32_t> corners =
        first_equal(indices.size(), [&](std::size_t i) { return std::array{indices[i]}; });
    vertices_ = number_distinct(corners);
    for (std::uint32_t& vertex : vertices_) vertex = indices[vertex];
    if (!fan && corners.size() % 3 != 0) {
      document_.refuse(place_, fmt::format("{} corners do not make whole triangles", corners.size()));
    }
    mesh_.triangles.reserve(fan ? corners.size() : corners.size() / 3);
    for (std::size_t i = 2; i < corners.size(); i += fan ? 1 : 3) {
      mesh_.triangles.push_back({corners[fan ? 0 : i - 2], corners[i - 1], corners[i]});
    }
  }

  std::vector<Vec2f> read_uvs(int set) const {
    std::vector<Vec2f> uvs;
    const auto accessor = attribute(primitive_.attributes, fmt::format("TEXCOORD_{}", set), 2);
    for (std::size_t i = 0; accessor && i < vertices_.size(); ++i) {
      const auto [u, v] = accessor->get<2>(vertices_[i]);
      uvs.push_back({tamed(u), tamed(1 - v)});  // glTF's v runs down the image.
    }
    return uvs;
  }

  void read_tangents() {
    const auto accessor = attribute(primitive_.attributes, "TANGENT", 1);
    for (std::size_t i = 0; accessor && accessor->components() == 4 && i < vertices_.size(); ++i) {
      const auto [x, y, z, w] = accessor->get<4>(vertices_[i]);
      mesh_.tangents.push_back({unit_normal({x, y, z}), w < 0 ? -1.0F : 1.0F});
    }
  }

  const GltfDocument& document_;
  const GltfPrimitive& primitive_;
  const std::string& place_;
  GltfAccessor positions_;
  std::vector<std::uint32_t> vertices_;  ///< The file's index of each of the mesh's vertices.
  Mesh mesh_;
};

}  // namespace

Mesh read_gltf_primitive(const GltfDocument& document, const GltfPrimitive& primitive,
                         const GltfMaterialNeeds& material, const GltfDeformationNeeds& needs,
                         std::uint32_t first_vertex, Deformation& deformation) {
  GltfPrimitiveReader reader(document, primitive);
  Mesh mesh = reader.read_mesh(material);
  reader.add_morph_targets(needs, first_vertex, deformation);
  if (needs.joints > 0) reader.add_influences(needs.joints, first_vertex, deformation);
  return mesh;
}

bool add_gltf_points(const GltfDocument& document, const GltfPrimitive& primitive, const Transform& to_model,
                     Mesh& cloud) {
  if (primitive.mode != GltfPrimitive::points || !primitive.attributes.contains("POSITION")) return false;
  GltfPrimitiveReader(document, primitive).add_points(to_model, cloud);
  return true;
}

void add_gltf_lines(const GltfDocument& document, const GltfPrimitive& primitive, const Transform& to_model,
                    int material, ModelLines& lines) {
  GltfPrimitiveReader(document, primitive).add_lines(to_model, material, lines);
}

}  // namespace glint
