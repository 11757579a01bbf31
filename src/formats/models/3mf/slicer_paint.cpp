// A painted triangle is a tree of ever smaller ones, written depth first in hexadecimal digits from the
// right. The low two bits of a digit count the sides that are halved. The high two name a corner, or for a
// leaf its filament.
#include "formats/models/3mf/slicer_paint.hpp"

#include "scene/normals.hpp"

namespace glint::three_mf {
namespace {

class PaintedTree {
 public:
  PaintedTree(pugi::xml_node triangle, std::uint32_t unpainted, Mesh& mesh, Package& package)
      : code_(paint_code(triangle)),
        is_bambus_(!triangle.attribute("paint_color").empty()),
        unpainted_(unpainted),
        mesh_(mesh),
        package_(package) {}

  /// Appends its leaves to the mesh. Returns whether the code is sound.
  bool add(const Triangle& corners, int depth = 0) {
    constexpr int deepest = 64;
    const std::uint32_t code = digit(), sides = code & 3, high = code >> 2;
    if (sides == 0) {
      const std::uint32_t filament = high < 3 ? high : later_filament();
      mesh_.triangles.push_back(corners);
      mesh_.material_offsets.push_back(filament == 0 ? unpainted_ : package_.filament_material(filament));
      return is_sound_;
    }
    if (depth == deepest || (high == 3 && sides < 3)) return false;
    const std::uint32_t a = corners[high % 3], b = corners[(high + 1) % 3], c = corners[(high + 2) % 3];
    const auto next = [&](const Triangle& child) { return add(child, depth + 1); };
    if (sides == 1) {
      const std::uint32_t bc = midpoint(b, c);
      return next({bc, c, a}) && next({a, b, bc});
    }
    const std::uint32_t ab = midpoint(a, b), ca = midpoint(c, a);
    if (sides == 2) return next({b, c, ca}) && next({ab, b, ca}) && next({a, ab, ca});
    const std::uint32_t bc = midpoint(b, c);
    return next({ab, bc, ca}) && next({bc, c, ca}) && next({ab, b, bc}) && next({a, ab, ca});
  }

 private:
  std::uint32_t digit() {
    std::uint32_t value = 0;
    is_sound_ = is_sound_ && !code_.empty() &&
                std::from_chars(&code_.back(), &code_.back() + 1, value, 16).ec == std::errc();
    if (is_sound_) code_.remove_suffix(1);
    return value;
  }

  /// From 3 on. Beyond 16 the two families differ.
  std::uint32_t later_filament() {
    std::uint32_t last = digit(), sum = 3 + last;
    if (!is_bambus_ && last == 14) {
      sum += digit();
      return sum + 16 * digit();
    }
    while (is_bambus_ && last == 15) sum += last = digit();
    return sum;
  }

  std::uint32_t midpoint(std::uint32_t a, std::uint32_t b) {
    mesh_.positions.push_back((mesh_.positions[a] + mesh_.positions[b]) / 2);
    if (auto& normals = mesh_.normals; !normals.empty())
      normals.push_back(unit_normal((normals[a] + normals[b]).as<double>()));
    if (auto& colors = mesh_.colors; !colors.empty()) colors.push_back((colors[a] + colors[b]) * 0.5F);
    if (auto& uvs = mesh_.uvs; !uvs.empty())
      uvs.push_back({(uvs[a].x + uvs[b].x) / 2, (uvs[a].y + uvs[b].y) / 2});
    return static_cast<std::uint32_t>(mesh_.positions.size() - 1);
  }

  std::string_view code_;
  bool is_bambus_, is_sound_ = true;
  std::uint32_t unpainted_;
  Mesh& mesh_;
  Package& package_;
};

}  // namespace

std::string_view paint_code(pugi::xml_node triangle) {
  const pugi::xml_attribute bambus = triangle.attribute("paint_color");
  return (bambus.empty() ? triangle.attribute("slic3rpe:mmu_segmentation") : bambus).value();
}

void apply_slicer_paint(const XmlFile& xml, const PaintedElements& painted, Mesh& mesh, Package& package) {
  for (const auto& [index, element] : painted) {
    const std::size_t before = mesh.triangles.size();
    // No digit makes more than one leaf.
    require_triangles_within_limit(package.triangles + paint_code(element).size(), package.file);
    const Triangle corners = mesh.triangles[index];
    std::size_t after = before;
    if (PaintedTree(element, mesh.material_offsets[index], mesh, package).add(corners)) {
      after = mesh.triangles.size() - 1;
      mesh.triangles[index] = mesh.triangles.back();
      mesh.material_offsets[index] = mesh.material_offsets.back();
    } else {
      package.warn_once(xml, element, "the paint of a triangle is damaged; leaving it unpainted");
    }
    mesh.triangles.resize(after);
    mesh.material_offsets.resize(after);
    package.triangles += after - before;
  }
}

}  // namespace glint::three_mf
