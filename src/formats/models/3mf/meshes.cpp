#include "formats/models/3mf/meshes.hpp"

#include <unordered_map>

#include "base/fail.hpp"
#include "formats/models/3mf/layers.hpp"
#include "formats/models/3mf/slicer_paint.hpp"
#include "scene/normals.hpp"

namespace glint::three_mf {
namespace {

constexpr std::uint32_t unset = ~0U;

/// What an object or a lattice gives to the triangles or beams that name no property.
struct DefaultProperty {
  std::uint32_t group = unset, entry = 0;
};

class MeshReader {
 public:
  MeshReader(const XmlFile& xml, pugi::xml_node object, const PropertyGroups& groups, Package& package)
      : xml_(xml),
        groups_(groups),
        package_(package),
        name_(object.attribute("name").as_string(fmt::format("object {}", xml.index(object, "id")).c_str())),
        default_(default_of(object, {})) {
    if (const Paint own = paint_of(object, default_); own.group != nullptr) own_color_ = corner_color(own, 0);
  }

  std::vector<Object> read(pugi::xml_node mesh, const SlicerObject* settings) {
    for (const pugi::xml_node vertex : xml_child(mesh, "vertices")) {
      positions_.push_back({xml_.number(vertex, "x"), xml_.number(vertex, "y"), xml_.number(vertex, "z")});
      if (!is_valid_position(positions_.back())) xml_.fail(vertex, invalid_position);
    }
    read_lattice(xml_child(mesh, "beamlattice"));
    const pugi::xml_node list = xml_child(mesh, "triangles");
    const std::vector<pugi::xml_node> triangles(list.begin(), list.end());
    if (settings == nullptr || settings->runs.empty()) {
      read_triangles(triangles, name_, std::nullopt);
      return std::move(objects_);
    }
    for (const SlicerPart& run : settings->runs) {
      if (run.first > run.last || run.last >= triangles.size()) {
        xml_.fail(mesh, fmt::format("the slicer's settings name the triangles {} to {}, but the mesh has {}",
                                    run.first, run.last, triangles.size()));
      }
      if (!run.is_printed) continue;
      read_triangles(std::span(triangles).subspan(run.first, run.last - run.first + 1),
                     settings->name_of(run).empty() ? name_ : settings->name_of(run),
                     run.filament != 0 ? run.filament : settings->filament);
    }
    return std::move(objects_);
  }

 private:
  using Kind = PropertyGroup::Kind;

  DefaultProperty default_of(pugi::xml_node node, DefaultProperty outer) const {
    return {package_.property_id(xml_, node, "pid", outer.group), xml_.index(node, "pindex", outer.entry)};
  }

  std::uint32_t vertex_of(pugi::xml_node node, const char* attribute) const {
    const std::uint32_t vertex = xml_.index(node, attribute);
    if (vertex < positions_.size()) return vertex;
    xml_.fail(node, fmt::format("there is no vertex {}; the mesh has {}, numbered from 0", vertex,
                                positions_.size()));
  }

  /// It has no group if nothing gives the node a property.
  Paint paint_of(pugi::xml_node node, DefaultProperty outer, const char* first_name = "p1") const {
    const std::uint32_t id = package_.property_id(xml_, node, "pid", outer.group);
    if (id == unset) return {};
    const std::uint32_t first = xml_.index(node, first_name, id == outer.group ? outer.entry : 0);
    const std::array entries{first, xml_.index(node, "p2", first), xml_.index(node, "p3", first)};
    const auto group = groups_.find(id);
    if (group != groups_.end() && std::ranges::max(entries) < group->second.size())
      return {&group->second, entries};
    package_.warn_once(xml_, node,
                       "this names a material or colour that the file does not have; using a plain one");
    return {};
  }

  /// Of a triangle that has no property. Only a run of a mesh knows its filament already.
  int bare_material(std::optional<std::uint32_t> filament) {
    if (filament) return package_.filament_material(*filament);
    const SlicerProject& slicer = package_.slicer;
    return slicer.objects.empty() && slicer.filament_colors.empty() ? package_.plain_material_index(false)
                                                                    : static_cast<int>(filament_of_part);
  }

  /// The vertices that these corners use, by which it renumbers them.
  std::vector<Vec3> positions_of_run(std::vector<std::uint32_t>& corners) const {
    std::unordered_map<std::uint32_t, std::uint32_t> numbers;
    std::vector<Vec3> used;
    for (std::uint32_t& corner : corners) {
      const auto [entry, is_new] = numbers.try_emplace(corner, used.size());
      if (is_new) used.push_back(positions_[corner]);
      corner = entry->second;
    }
    return used;
  }

  void read_triangles(std::span<const pugi::xml_node> list, const std::string& name,
                      std::optional<std::uint32_t> filament) {
    const std::size_t count = list.size();
    if (count == 0) return;
    require_triangles_within_limit(package_.triangles += count, package_.file);
    Polygons faces;
    FaceAttributes attributes;
    std::vector<PaintedTriangle> painted;
    PaintedElements slicer_painted;
    std::optional<int> bare;
    for (const pugi::xml_node triangle : list) {
      const std::size_t index = faces.sizes.size();
      for (const char* corner : {"v1", "v2", "v3"}) faces.corners.push_back(vertex_of(triangle, corner));
      faces.sizes.push_back(3);
      const Paint paint = paint_of(triangle, default_);
      if (!paint_code(triangle).empty()) slicer_painted.emplace_back(index, triangle);
      int material = 0;
      if (paint.group == nullptr) {
        if (!bare) bare = bare_material(filament);
        material = *bare;
      } else if (needs_painting(paint)) {
        attributes.corner_uvs.resize(3 * count);
        painted.push_back({index, paint, own_color_});
      } else if (paint.group->kind == Kind::materials) {
        material = material_index(*paint.group, paint.entries[0], package_);
      } else if (paint.group->kind == Kind::texture) {
        material = material_index(*paint.group, 0, package_);
        attributes.corner_uvs.resize(3 * count);
        for (int i = 0; i < 3; ++i) attributes.corner_uvs[3 * index + i] = paint.group->uvs[paint.entries[i]];
      } else {
        material = package_.plain_material_index(true);
        attributes.corner_colors.resize(3 * count, Color::all(1));
        for (int i = 0; i < 3; ++i) attributes.corner_colors[3 * index + i] = corner_color(paint, i);
      }
      faces.materials.push_back(material);
    }
    paint_triangles(painted, faces, attributes.corner_uvs, package_);
    Mesh mesh{.positions = filament ? positions_of_run(faces.corners) : std::move(positions_)};
    move_to_vertices(std::move(attributes), faces, mesh);
    set_faces(mesh, faces, package_.file);
    ModelOptions options = package_.file.options;
    if (!slicer_painted.empty() && std::exchange(options.compute_normals, false))
      compute_normals(mesh, options.crease_angle);
    apply_slicer_paint(xml_, slicer_painted, mesh, package_);
    objects_.push_back(mesh_object(std::move(mesh), options, name));
  }

  /// Beams and balls have one colour each.
  int solid_material(const Paint& paint) {
    if (paint.group == nullptr || paint.group->tints.empty()) return package_.plain_material_index(false);
    return material_index(*paint.group, paint.entries[0], package_);
  }

  double radius_of(pugi::xml_node node, const char* attribute, double fallback) const {
    const double radius = xml_.number(node, attribute, fallback);
    if (radius < 0 || !is_valid_position(Vec3::all(radius)))
      xml_.fail(node, "the radius is negative, or too large");
    return radius;
  }

  void add_solid(const Shape& shape, int material) {
    require_objects_within_limit(++package_.lattice_solids, package_.file);
    objects_.push_back({.shape = shape, .material = material, .name = name_});
  }

  /// The Beam Lattice Extension. Of the round caps and balls at one vertex, only the largest shows.
  void read_lattice(pugi::xml_node lattice) {
    if (lattice.empty()) return;
    if (std::string_view(lattice.attribute("clippingmode").as_string("none")) != "none") {
      package_.warn_once(xml_, lattice, "a lattice is drawn whole, without its clipping mesh");
    }
    const DefaultProperty outer = default_of(lattice, default_);
    const double radius = radius_of(lattice, "radius", 0), shortest = xml_.number(lattice, "minlength", 0);
    const pugi::xml_attribute ball_attribute = xml_attribute(lattice, "ballradius");
    const double ball_radius = ball_attribute.empty() ? 0 : radius_of(lattice, ball_attribute.name(), 0);
    const std::string_view ball_mode = xml_attribute(lattice, "ballmode").as_string("none");
    std::vector<std::pair<double, int>> balls(positions_.size());
    const auto grow_ball = [&](std::uint32_t vertex, double size, int material) {
      if (size > balls[vertex].first) balls[vertex] = {size, material};
    };
    for (const pugi::xml_node beam : xml_child(lattice, "beams")) {
      const std::array ends{vertex_of(beam, "v1"), vertex_of(beam, "v2")};
      const double first_radius = radius_of(beam, "r1", radius);
      const std::array radii{first_radius, radius_of(beam, "r2", first_radius)};
      const Vec3 axis = positions_[ends[1]] - positions_[ends[0]];
      if (length(axis) == 0 || length(axis) < shortest || radii[0] + radii[1] == 0) continue;
      const int material = solid_material(paint_of(beam, outer));
      add_solid(Cone{positions_[ends[0]], positions_[ends[1]], radii[0], radii[1]}, material);
      for (const int end : {0, 1}) {
        const std::string_view cap =
            beam.attribute(end == 0 ? "cap1" : "cap2").as_string(lattice.attribute("cap").value());
        if (cap == "butt" && radii[end] > 0) {
          add_solid(Disc{positions_[ends[end]], normalized(end == 0 ? -axis : axis), radii[end]}, material);
        }
        grow_ball(ends[end], std::max(cap == "butt" ? 0 : radii[end], ball_mode == "all" ? ball_radius : 0),
                  material);
      }
    }
    for (const pugi::xml_node ball : ball_mode == "none" ? pugi::xml_node() : xml_child(lattice, "balls")) {
      grow_ball(vertex_of(ball, "vindex"), radius_of(ball, "r", ball_radius),
                solid_material(paint_of(ball, outer, "p")));
    }
    for (std::size_t i = 0; i < balls.size(); ++i) {
      if (balls[i].first > 0) add_solid(Sphere{positions_[i], balls[i].first}, balls[i].second);
    }
  }

  const XmlFile& xml_;
  const PropertyGroups& groups_;
  Package& package_;
  std::string name_;
  DefaultProperty default_;
  Color own_color_ = plain_material().kd.value;
  std::vector<Vec3> positions_;
  std::vector<Object> objects_;
};

}  // namespace

std::vector<Object> read_mesh_objects(const XmlFile& xml, pugi::xml_node object, pugi::xml_node mesh,
                                      const PropertyGroups& groups, const SlicerObject* settings,
                                      Package& package) {
  return MeshReader(xml, object, groups, package).read(mesh, settings);
}

}  // namespace glint::three_mf
