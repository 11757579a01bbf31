#include <utility>

#include "base/huge_pages.hpp"
#include "formats/models/classic_material.hpp"
#include "formats/models/model_images.hpp"
#include "formats/models/ply_gaussians.hpp"
#include "formats/models/ply_values.hpp"
#include "formats/models/polygons.hpp"
#include "formats/text.hpp"
#include "scene/normals.hpp"

// The Stanford polygon format: from its elements to one mesh.
namespace glint {
namespace {

/// What a property is to us. The scalars index a record of the element's values.
enum PlyRole {
  ply_x,
  ply_y,
  ply_z,
  ply_nx,
  ply_ny,
  ply_nz,
  ply_u,
  ply_v,
  ply_red,
  ply_green,
  ply_blue,
  ply_splat_red,
  ply_splat_green,
  ply_splat_blue,
  ply_texture,
  ply_unused,
  ply_indices,
  ply_corner_uvs
};

PlyRole ply_role(const PlyProperty& property) {
  if (property.length_type) {
    if (property.name == "vertex_indices" || property.name == "vertex_index") return ply_indices;
    return property.name == "texcoord" ? ply_corner_uvs : ply_unused;
  }
  constexpr std::pair<std::string_view, PlyRole> roles[] = {{"x", ply_x},
                                                            {"y", ply_y},
                                                            {"z", ply_z},
                                                            {"nx", ply_nx},
                                                            {"ny", ply_ny},
                                                            {"nz", ply_nz},
                                                            {"normal_x", ply_nx},
                                                            {"normal_y", ply_ny},
                                                            {"normal_z", ply_nz},
                                                            {"u", ply_u},
                                                            {"v", ply_v},
                                                            {"s", ply_u},
                                                            {"t", ply_v},
                                                            {"texture_u", ply_u},
                                                            {"texture_v", ply_v},
                                                            {"texture_s", ply_u},
                                                            {"texture_t", ply_v},
                                                            {"red", ply_red},
                                                            {"green", ply_green},
                                                            {"blue", ply_blue},
                                                            {"r", ply_red},
                                                            {"g", ply_green},
                                                            {"b", ply_blue},
                                                            {"diffuse_red", ply_red},
                                                            {"diffuse_green", ply_green},
                                                            {"diffuse_blue", ply_blue},
                                                            {"f_dc_0", ply_splat_red},
                                                            {"f_dc_1", ply_splat_green},
                                                            {"f_dc_2", ply_splat_blue},
                                                            {"texnumber", ply_texture}};
  for (const auto& [name, role] : roles) {
    if (property.name == name) return role;
  }
  return ply_unused;
}

/// The roles of one kind of element's properties.
struct PlyLayout {
  explicit PlyLayout(const PlyElement& element) {
    for (const PlyProperty& property : element.properties) {
      roles.push_back(ply_role(property));
      if (roles.back() != ply_red) continue;
      white = property.type == PlyType::uint8 ? 255.0F : property.type == PlyType::uint16 ? 65535.0F : 0.0F;
    }
  }

  bool has(PlyRole role) const { return std::find(roles.begin(), roles.end(), role) != roles.end(); }

  std::vector<PlyRole> roles;
  float white = 0;  ///< As decode_vertex_colors takes it.
};

bool is_ply_faces(const PlyElement& element) {
  return element.count > 0 && (element.name == "face" || element.name == "tristrips");
}

struct PlyContents {
  Mesh mesh;
  Polygons faces;
  FaceAttributes attributes;
};

template <typename Values>
class PlyBodyReader {
 public:
  PlyBodyReader(Values values, const PlyHeader& header, const ModelFile& file)
      : values_(values), header_(header), file_(file) {}

  PlyContents read() {
    const auto vertices = std::find_if(header_.elements.begin(), header_.elements.end(),
                                       [](const PlyElement& element) { return element.name == "vertex"; });
    if (vertices == header_.elements.end()) fail("{}: the header declares no vertices", file_.name());
    vertex_count_ = static_cast<double>(vertices->count);
    for (const PlyElement& element : header_.elements) {
      const PlyLayout layout(element);
      record_ = {};
      if (&element == &*vertices) {
        read_vertices(element, layout);
      } else if (is_ply_faces(element)) {
        read_faces(element, layout);
      } else {
        for (std::size_t i = 0; i < element.count; ++i) read_record(element, layout, i, false);
      }
    }
    if (values_.has_more()) file_.warn(values_.place() + ": ignoring data beyond what the header declares");
    return std::move(contents_);
  }

 private:
  [[noreturn]] void refuse(std::string_view cause) const { fail("{}: {}", values_.place(), cause); }

  void read_record(const PlyElement& element, const PlyLayout& layout, std::size_t index, bool is_face) {
    values_.begin_element(element, index);
    for (std::size_t i = 0; i < layout.roles.size(); ++i) {
      const PlyProperty& property = element.properties[i];
      if (property.length_type) {
        read_list(*property.length_type, property.type, is_face ? layout.roles[i] : ply_unused);
      } else {
        record_[layout.roles[i]] = values_.value(property.type);
      }
    }
    values_.end_element();
  }

  void read_list(PlyType length_type, PlyType type, PlyRole role) {
    if (role == ply_unused && !values_.has_value()) return;
    const double claimed = values_.value(length_type);
    if (!(claimed >= 0)) refuse(fmt::format("a list cannot have {} items", claimed));
    if (claimed > static_cast<double>(values_.bytes_left())) {
      refuse(fmt::format("the file is cut short: it cannot hold a list of {} items", claimed));
    }
    const auto length = static_cast<std::size_t>(claimed);
    for (std::size_t i = 0; i < length; ++i) {
      const double item = values_.list_item(type, length);
      if (role == ply_indices) contents_.faces.corners.push_back(vertex_index(item));
      if (role == ply_corner_uvs) corner_uvs_.push_back(tamed(item));
    }
  }

  std::uint32_t vertex_index(double value) const {
    if (value >= 0 && value < vertex_count_) {
      const auto index = static_cast<std::uint32_t>(value);
      if (index == value) return index;
    }
    if (in_strips_ && (value == -1 || value == strip_restart)) return strip_restart;
    refuse(fmt::format("there is no vertex {}; the file has {}, numbered from 0", value, vertex_count_));
  }

  Vec3 triple(PlyRole first) const { return {record_[first], record_[first + 1], record_[first + 2]}; }

  void read_vertices(const PlyElement& element, const PlyLayout& layout) {
    if (!layout.has(ply_x) || !layout.has(ply_y)) fail("{}: its vertices have no x and y", file_.name());
    Mesh& mesh = contents_.mesh;
    resize_on_huge_pages(mesh.positions, element.count);
    resize_on_huge_pages(mesh.normals, layout.has(ply_nx) ? element.count : 0);
    resize_on_huge_pages(mesh.uvs, layout.has(ply_u) && layout.has(ply_v) ? element.count : 0);
    const bool has_rgb = layout.has(ply_red) && layout.has(ply_blue);
    resize_on_huge_pages(mesh.colors, has_rgb || layout.has(ply_splat_blue) ? element.count : 0);
    for (std::size_t i = 0; i < element.count; ++i) {
      read_record(element, layout, i, false);
      mesh.positions[i] = triple(ply_x);
      if (!mesh.normals.empty()) mesh.normals[i] = unit_normal(triple(ply_nx));
      if (!mesh.uvs.empty()) mesh.uvs[i] = {tamed(record_[ply_u]), tamed(record_[ply_v])};
      if (mesh.colors.empty()) continue;
      // Gaussian splats give the factor of the constant spherical harmonic, 1 / sqrt(4 pi), about mid grey.
      mesh.colors[i] =
          tamed_color(has_rgb ? triple(ply_red) : Vec3::all(0.5) + triple(ply_splat_red) * 0.2820948);
    }
    decode_vertex_colors(mesh.colors, has_rgb ? layout.white : 1);
  }

  void read_faces(const PlyElement& element, const PlyLayout& layout) {
    if (!layout.has(ply_indices)) fail("{}: its faces have no list called vertex_indices", file_.name());
    Polygons& faces = contents_.faces;
    FaceAttributes& attributes = contents_.attributes;
    const std::size_t faces_before = faces.sizes.size();
    const bool has_uvs = layout.has(ply_corner_uvs);
    const bool has_colors = layout.has(ply_red) && layout.has(ply_blue);
    const bool has_textures = header_.textures.size() > 1;
    std::vector<Color> colors;
    in_strips_ = element.name == "tristrips";
    reserve_on_huge_pages(faces.sizes, faces_before + element.count);
    reserve_on_huge_pages(faces.corners, faces.corners.size() + 3 * element.count);
    for (std::size_t i = 0; i < element.count; ++i) {
      const std::size_t first = faces.corners.size();
      corner_uvs_.clear();
      read_record(element, layout, i, true);
      if (in_strips_) {
        faces.close_strips(first);
      } else if (faces.close_face(first) && has_uvs &&
                 corner_uvs_.size() == 2 * (faces.corners.size() - first)) {
        attributes.corner_uvs.resize(first);
        for (std::size_t k = 0; k < corner_uvs_.size(); k += 2) {
          attributes.corner_uvs.push_back({corner_uvs_[k], corner_uvs_[k + 1]});
        }
      }
      if (has_colors) colors.resize(faces.sizes.size() - faces_before, tamed_color(triple(ply_red)));
      if (has_textures) faces.materials.resize(faces.sizes.size(), texture_number());
    }
    if (!has_colors) return;
    decode_vertex_colors(colors, layout.white);
    attributes.face_colors.resize(faces_before, Color::all(1));
    attributes.face_colors.insert(attributes.face_colors.end(), colors.begin(), colors.end());
  }

  /// MeshLab writes -1 for a face with none.
  std::uint32_t texture_number() const {
    const double number = record_[ply_texture];
    if (number >= static_cast<double>(header_.textures.size()))
      refuse(fmt::format("there is no texture {}", number));
    return number > 0 ? static_cast<std::uint32_t>(number) : 0;
  }

  Values values_;
  const PlyHeader& header_;
  const ModelFile& file_;
  PlyContents contents_;
  double vertex_count_ = 0;
  bool in_strips_ = false;
  std::array<double, ply_unused + 1> record_{};
  std::vector<float> corner_uvs_;
};

/// Depth cameras mark their misses with NaN, so only the vertices that faces use must be valid.
void require_valid_ply_positions(const PlyContents& contents, const ModelFile& file) {
  const std::vector<Vec3>& positions = contents.mesh.positions;
  if (std::all_of(positions.begin(), positions.end(), is_valid_position)) return;
  for (const std::uint32_t vertex : contents.faces.corners) {
    if (!is_valid_position(positions[vertex]))
      fail("{}: vertex {}: {}", file.name(), vertex, invalid_position);
  }
}

PlyHeader ply_header_of(ModelFile& file) {
  if (!file.bytes.starts_with("ply")) file.bytes = decode_text(std::move(file.bytes), file.name());
  return parse_ply_header(file.bytes, file.name(), file.warn);
}

PlyContents ply_contents(const PlyHeader& header, const ModelFile& file) {
  return with_ply_values(header, file.bytes, file.name(),
                         [&](auto values) { return PlyBodyReader(values, header, file).read(); });
}

}  // namespace

Mesh read_ply_mesh(ModelFile& file) {
  PlyContents contents = ply_contents(ply_header_of(file), file);
  require_valid_ply_positions(contents, file);
  contents.faces.materials.clear();
  set_faces(contents.mesh, contents.faces, file);
  return std::move(contents.mesh);
}

Model read_ply(ModelFile& file) {
  const PlyHeader header = ply_header_of(file);
  const bool has_faces = std::ranges::any_of(header.elements, is_ply_faces);
  if (!has_faces && holds_gaussians(header)) return read_gaussians(header, file);
  PlyContents contents = ply_contents(header, file);
  file.free_bytes();
  if (!has_faces) return point_cloud_model(std::move(contents.mesh), file);
  require_valid_ply_positions(contents, file);
  Mesh& mesh = contents.mesh;
  move_to_vertices(std::move(contents.attributes), contents.faces, mesh);
  set_faces(mesh, std::exchange(contents.faces, {}), file);
  if (header.textures.empty() || mesh.uvs.empty() || mesh.triangles.empty()) {
    mesh.material_offsets.clear();
    return single_mesh_model(std::move(mesh), file);
  }

  Model model;
  ModelImages images(file);
  std::vector<ClassicMaterial> materials;
  for (const std::string& texture : header.textures) {
    materials.push_back({texture});
    auto& bitmap = materials.back().diffuse_map.texture.bitmap;
    bitmap = images.from_file(texture, file.path.parent_path(), [&] { return file.name(); });
    // A scan's vertex colours are a coarser copy of its texture, not a tint for it.
    if (bitmap) mesh.colors = std::vector<Color>();
  }
  images.decode(model);
  model.objects.push_back(mesh_object(std::move(mesh), file.options, file.path.filename()));
  add_classic_materials(model, materials);
  return model;
}

}  // namespace glint
