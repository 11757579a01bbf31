#include "formats/models/twin_faces.hpp"

#include <map>
#include <numeric>

#include "base/parallel.hpp"
#include "scene/weld.hpp"

namespace glint {
namespace {

/// A mesh with the materials that an object gives it.
using DressedMesh = std::pair<std::shared_ptr<const Mesh>, int>;

std::uint32_t material_of_face(const DressedMesh& dressed, std::size_t face) {
  const std::vector<std::uint32_t>& offsets = dressed.first->material_offsets;
  return dressed.second + (offsets.empty() ? 0 : offsets[face]);
}

/// The triangles of all meshes, each mesh where it is first used. The twins of a polygon may be cut along
/// other diagonals, so triangles are not compared whole, but by what lies round each of their corners.
class FaceSoup {
 public:
  explicit FaceSoup(const Model& model) {
    for (const Object& object : model.objects) {
      const auto* shape = std::get_if<MeshShape>(&object.shape);
      if (shape != nullptr &&
          first_faces.try_emplace({shape->mesh, object.material}, materials.size()).second)
        add({shape->mesh, object.material}, *object.transform);
    }
    sites_ = vertex_sites(all_);
    starts_.resize(sites_.size() + 1);
    for (std::uint32_t corner = 0; corner < 3 * materials.size(); ++corner) ++starts_[site_of(corner)];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    corners_.resize(3 * materials.size());
    for (std::uint32_t corner = 0; corner < corners_.size(); ++corner)
      corners_[--starts_[site_of(corner)]] = corner;
  }

  /// Whether faces that look the other way cover all its corners, and differ from it.
  bool has_twin(std::uint32_t face) const {
    bool differs = false;
    for (std::uint32_t corner = 3 * face; corner < 3 * face + 3; ++corner) {
      const std::uint32_t begin = starts_[site_of(corner)], end = starts_[site_of(corner) + 1];
      constexpr std::uint32_t hub = 256;  // The middle of a fan would take long, and tell little.
      if (end - begin > hub) continue;
      const auto last = corners_.begin() + end;
      const auto other = std::find_if(corners_.begin() + begin, last, [&](std::uint32_t candidate) {
        return dot(normals_[face], normals_[candidate / 3]) < -0.9F && covers(candidate, corner);
      });
      if (other == last) return false;
      const std::uint32_t mine = vertex_of(corner), theirs = vertex_of(*other);
      differs = differs || materials[face] != materials[*other / 3] ||
                all_.colors[mine] != all_.colors[theirs] || all_.uvs[mine] != all_.uvs[theirs];
    }
    return differs;
  }

  std::map<DressedMesh, std::size_t> first_faces;
  std::vector<std::uint32_t> materials;

 private:
  void add(const DressedMesh& dressed, const Transform& transform) {
    const Mesh& mesh = *dressed.first;
    const auto first = static_cast<std::uint32_t>(all_.positions.size());
    for (const Vec3& position : mesh.positions) all_.positions.push_back(transform.point(position));
    all_.uvs.insert(all_.uvs.end(), mesh.uvs.begin(), mesh.uvs.end());
    all_.uvs.resize(all_.positions.size());
    all_.colors.insert(all_.colors.end(), mesh.colors.begin(), mesh.colors.end());
    all_.colors.resize(all_.positions.size(), Color::all(1));
    const int turn = transform.determinant() < 0 ? 1 : 0;
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      const Triangle& own = mesh.triangles[i];
      const auto corner = static_cast<std::uint32_t>(3 * materials.size());
      all_.triangles.push_back({first + own[0], first + own[1 + turn], first + own[2 - turn]});
      normals_.push_back(normalized(cross(edge_of(corner, 1), edge_of(corner, 2))).as<float>());
      materials.push_back(material_of_face(dressed, i));
    }
  }

  std::uint32_t vertex_of(std::uint32_t corner) const { return all_.triangles[corner / 3][corner % 3]; }
  std::uint32_t site_of(std::uint32_t corner) const { return sites_[vertex_of(corner)]; }
  /// From a corner to the next, or to the one after that.
  Vec3 edge_of(std::uint32_t corner, int step) const {
    return all_.positions[all_.triangles[corner / 3][(corner % 3 + step) % 3]] -
           all_.positions[vertex_of(corner)];
  }

  /// Whether the line that halves the angle of `corner` lies within that of `other`.
  bool covers(std::uint32_t other, std::uint32_t corner) const {
    const Vec3 middle = normalized(normalized(edge_of(corner, 1)) + normalized(edge_of(corner, 2)));
    const Vec3 normal = normals_[other / 3].as<double>();
    constexpr double rounding = 1e-5;
    return dot(cross(normalized(edge_of(other, 1)), middle), normal) > -rounding &&
           dot(cross(middle, normalized(edge_of(other, 2))), normal) > -rounding;
  }

  Mesh all_;
  std::vector<Vec3f> normals_;
  std::vector<std::uint32_t> sites_;
  std::vector<std::uint32_t> starts_, corners_;  ///< The corners at each site.
};

/// A solid of glass needs both sides of its faces, also where it touches another.
bool may_become_single_sided(const Material& material) {
  const MaterialDraft parts = material.draft();
  return !parts.single_sided && (parts.thin || (parts.kt.value == Color{} && parts.transmission.value == 0));
}

/// Spares most large meshes the search. Faces that share all their vertices look alike.
bool sides_can_differ(const Model& model) {
  return std::ranges::any_of(model.objects, [&](const Object& object) {
    const auto* shape = std::get_if<MeshShape>(&object.shape);
    return shape != nullptr && (object.material != model.objects[0].material || !model.textures.empty() ||
                                !shape->mesh->material_offsets.empty() || !shape->mesh->colors.empty());
  });
}

}  // namespace

void part_twin_faces(Model& model) {
  if (!sides_can_differ(model)) return;
  std::vector<std::uint8_t> eligible(model.materials.size());
  std::ranges::transform(model.materials, eligible.begin(), may_become_single_sided);
  if (std::ranges::count(eligible, 1) == 0) return;
  const FaceSoup soup(model);
  std::vector<std::uint8_t> is_twin(soup.materials.size());
  parallel_chunks(is_twin.size(), 1 << 14, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      is_twin[i] = eligible[soup.materials[i]] != 0 && soup.has_twin(i);
  });

  std::vector<std::array<bool, 2>> has_faces(eligible.size());  // Lone ones, and twins.
  for (std::size_t i = 0; i < is_twin.size(); ++i) has_faces[soup.materials[i]][is_twin[i]] = true;
  std::vector<std::size_t> for_twins(eligible.size());
  std::iota(for_twins.begin(), for_twins.end(), 0);
  for (std::size_t i = 0; i < for_twins.size(); ++i) {
    // The rig poses its own meshes, whose faces cannot be given another material here.
    if (!has_faces[i][1] || (has_faces[i][0] && model.rig)) continue;
    MaterialDraft material = model.materials[i].draft();
    material.single_sided = true;
    if (has_faces[i][0]) {
      for_twins[i] = model.materials.size();
      model.materials.emplace_back();
    }
    model.materials[for_twins[i]] = material;
  }
  if (model.materials.size() == for_twins.size()) return;

  std::map<DressedMesh, std::shared_ptr<const Mesh>> changed;
  for (const auto& [dressed, first] : soup.first_faces) {
    std::shared_ptr<Mesh> copy;
    for (std::size_t i = 0; i < dressed.first->triangles.size(); ++i) {
      const std::uint32_t material = soup.materials[first + i];
      if (is_twin[first + i] == 0 || for_twins[material] == material) continue;
      if (!copy) changed[dressed] = copy = std::make_shared<Mesh>(*dressed.first);
      copy->material_offsets.resize(copy->triangles.size());
      copy->material_offsets[i] = for_twins[material] - dressed.second;
    }
  }
  for (Object& object : model.objects) {
    auto* shape = std::get_if<MeshShape>(&object.shape);
    if (shape != nullptr && changed.contains({shape->mesh, object.material}))
      shape->mesh = changed[{shape->mesh, object.material}];
  }
}

}  // namespace glint
