#include <numeric>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/huge_pages.hpp"
#include "formats/models/lines.hpp"
#include "formats/models/mtl.hpp"
#include "formats/models/obj_text.hpp"
#include "formats/models/smoothing_groups.hpp"
#include "formats/text.hpp"
#include "scene/first_equal.hpp"
#include "scene/weld.hpp"

// Wavefront OBJ: from its statements to one mesh with its materials.
namespace glint {
namespace {

/// A material that faces use.
struct ObjMaterialUse {
  std::string name;
  std::optional<Scanner> named_at;
};

/// Gives each face the index of its material in the result.
std::vector<ObjMaterialUse> number_obj_materials(ObjText& obj) {
  if (obj.materials.empty()) return {ObjMaterialUse()};
  std::vector<ObjMaterialUse> used;
  std::map<std::string, std::uint32_t> indices;
  ObjMaterialUse current;
  reserve_on_huge_pages(obj.faces.materials, obj.faces.sizes.size());
  const auto use_until = [&](std::size_t face) {
    if (face == obj.faces.materials.size()) return;
    const auto [entry, is_new] = indices.try_emplace(current.name, used.size());
    if (is_new) used.push_back(current);
    obj.faces.materials.resize(face, entry->second);
  };
  for (ObjText::Naming& naming : obj.materials) {
    use_until(naming.face);
    current = {scan_material_name(naming.at), naming.at};
  }
  use_until(obj.faces.sizes.size());
  return used;
}

/// The names on an `mtllib` line. Spaces part them, and may also be within them.
std::vector<std::string_view> obj_library_names(std::string_view line) {
  std::vector<std::string_view> names;
  const std::string lower = lowercase(line);
  for (std::size_t begin = 0; begin < line.size() && (begin == 0 || line[begin] != '#');) {
    std::size_t end = begin;
    do {
      end = std::min(lower.find(".mtl", end), line.size()) + 4;
    } while (end < line.size() && line[end] != ' ' && line[end] != '\t' && line[end] != '"');
    if (end < line.size() && line[end] == '"') ++end;
    names.push_back(unquoted(line.substr(begin, end - begin)));
    begin = line.find_first_not_of(" \t", end);
  }
  return names;
}

/// Adds the libraries that exist to `found`. Returns whether all do.
bool find_obj_libraries(const ObjText& obj, const ModelFile& file, std::vector<FileGate::Found>& found) {
  const auto add = [&](std::string_view name) {
    const auto library = file.gate.find(name, file.path.parent_path(), FileGate::Kind::appearance);
    if (library && std::ranges::count(found, library->name, &FileGate::Found::name) == 0)
      found.push_back(*library);
    return library.has_value();
  };
  bool complete = true;
  std::set<std::string_view> seen;
  for (ObjText::Naming naming : obj.libraries) {
    const std::string_view line = naming.at.rest_of_line();
    if (line.empty() || !seen.insert(line).second || add(unquoted(line))) continue;
    for (const std::string_view name : obj_library_names(line)) {
      if (add(name)) continue;
      complete = false;
      file.lacks(fmt::format("{}: {}", naming.at.place(), FileGate::not_found("the material library", name)),
                 "using a plain material");
    }
  }
  if (seen.empty()) add(file.path.stem().string() + ".mtl");
  return complete;
}

std::vector<ClassicMaterial> read_obj_materials(ObjText& obj, const ModelFile& file, Model& model) {
  const std::vector<ObjMaterialUse> used = number_obj_materials(obj);
  MtlMaterials wanted;
  for (const ObjMaterialUse& use : used) wanted[use.name];
  std::vector<FileGate::Found> libraries;
  bool explained = !find_obj_libraries(obj, file, libraries);
  ModelImages images(file);
  for (const FileGate::Found& library : libraries) {
    read_mtl(decode_text(file.gate.read(library), library.name), library.name, wanted, images, file.warn);
  }
  images.decode(model);

  std::vector<ClassicMaterial> materials;
  for (const auto& [name, named_at] : used) {
    materials.push_back(wanted[name].value_or(ClassicMaterial{name}));
    const std::string lower = lowercase(name);
    const bool means_none = name.empty() || lower == "none" || lower == "(null)" || lower == "default";
    if (wanted[name] || means_none || explained || !named_at) continue;
    file.warn(fmt::format("{}: no library defines the material {}; using a plain one", named_at->place(),
                          quoted_word(name)));
    explained = libraries.empty();  // Once is enough for a file that names no library.
  }
  return materials;
}

/// Makes one vertex of each combination of position, uv and normal, and points the corners at them. Returns
/// the attributes of each vertex.
std::vector<ObjText::Attributes> split_obj_vertices(ObjText& obj, Mesh& mesh) {
  constexpr ObjText::Attributes unclaimed{ObjText::absent - 1, ObjText::absent - 1};
  std::vector<std::uint32_t>& corners = obj.faces.corners;
  std::vector<ObjText::Attributes> of_vertex;
  reserve_on_huge_pages(of_vertex, mesh.positions.size());
  of_vertex.resize(mesh.positions.size(), unclaimed);
  // The first corner at a position keeps its vertex. Most later ones agree, and only the rest are hashed.
  std::vector<std::uint32_t> others;
  reserve_on_huge_pages(others, corners.size());
  for (std::uint32_t i = 0; i < corners.size(); ++i) {
    const auto [uv, normal] = of_vertex[corners[i]];
    if (uv == unclaimed[0]) {
      of_vertex[corners[i]] = obj.attributes[i];
    } else if (uv != obj.attributes[i][0] || normal != obj.attributes[i][1]) {
      others.push_back(i);
    }
  }
  if (others.empty()) return of_vertex;

  std::vector<std::uint32_t> copies = first_equal(others.size(), [&](std::size_t i) {
    return std::array{corners[others[i]], obj.attributes[others[i]][0], obj.attributes[others[i]][1]};
  });
  const auto first_copy = static_cast<std::uint32_t>(mesh.positions.size());
  std::vector<std::uint32_t> sources(first_copy);
  std::iota(sources.begin(), sources.end(), 0);
  for (const std::uint32_t other : number_distinct(copies)) {
    sources.push_back(corners[others[other]]);
    of_vertex.push_back(obj.attributes[others[other]]);
  }
  for (std::size_t i = 0; i < others.size(); ++i) corners[others[i]] = first_copy + copies[i];
  select_vertices(mesh, sources);
  return of_vertex;
}

/// The uvs (`kind` 0) or normals (1) of the vertices. Empty if none has one.
template <typename T>
std::vector<T> gathered_obj_values(const std::vector<T>& values,
                                   const std::vector<ObjText::Attributes>& of_vertex, std::size_t kind) {
  std::vector<T> result;
  for (std::size_t i = 0; i < of_vertex.size(); ++i) {
    if (of_vertex[i][kind] >= values.size()) continue;
    if (result.empty()) resize_on_huge_pages(result, of_vertex.size());
    result[i] = values[of_vertex[i][kind]];
  }
  return result;
}

/// How many triangles come before a face. It must be asked in rising order.
class ObjTriangleCounter {
 public:
  explicit ObjTriangleCounter(const Polygons& faces) : faces_(faces) {}

  std::uint32_t before(std::size_t face) {
    for (; face_ < face; ++face_) triangles_ += faces_.sizes[face_] - 2;
    return triangles_;
  }

 private:
  const Polygons& faces_;
  std::size_t face_ = 0;
  std::uint32_t triangles_ = 0;
};

/// The smoothing group of each triangle, where 0 is off. Empty if the file has no `s`.
std::vector<std::uint32_t> obj_smoothing_groups(const ObjText& obj) {
  std::vector<std::uint32_t> groups;
  if (obj.smoothings.empty()) return groups;
  std::map<std::string, std::uint32_t> numbers{{"off", 0}, {"0", 0}, {"", 0}};
  ObjTriangleCounter triangles(obj.faces);
  std::uint32_t current = 0;
  for (ObjText::Naming naming : obj.smoothings) {
    groups.resize(triangles.before(naming.face), current);
    current = numbers.try_emplace(lowercase(naming.at.word()), numbers.size()).first->second;
  }
  groups.resize(triangles.before(obj.faces.sizes.size()), current);
  return groups;
}

/// The runs of faces that `o` and `g` name, if there are two names or more.
std::vector<MeshGroup> obj_named_groups(const ObjText& obj) {
  std::vector<MeshGroup> runs;
  ObjTriangleCounter triangles(obj.faces);
  std::string object, group;
  auto next_object = obj.objects.begin(), next_group = obj.groups.begin();
  for (std::size_t face = 0; face < obj.faces.sizes.size();) {
    for (; next_object != obj.objects.end() && next_object->face == face; ++next_object) {
      Scanner at = next_object->at;
      object = scan_material_name(at);
      group.clear();
      while (next_group != obj.groups.end() && next_group->at.offset() < at.offset()) ++next_group;
    }
    for (; next_group != obj.groups.end() && next_group->face == face; ++next_group) {
      Scanner at = next_group->at;
      group = scan_material_name(at);
    }
    std::string name = object.empty() || group == object ? group
                       : group.empty()                   ? object
                                                         : fmt::format("{}/{}", object, group);
    if (name.empty()) name = "default";
    if (runs.empty() || runs.back().name != name) runs.push_back({std::move(name), triangles.before(face)});
    face = std::min(next_object != obj.objects.end() ? next_object->face : obj.faces.sizes.size(),
                    next_group != obj.groups.end() ? next_group->face : obj.faces.sizes.size());
  }
  return runs.size() > 1 ? runs : std::vector<MeshGroup>();
}

Mesh obj_mesh(ObjText obj, const ModelFile& file) {
  Mesh mesh;
  mesh.positions = std::move(obj.positions);
  mesh.colors = std::move(obj.colors);
  if (!obj.attributes.empty()) {
    const std::vector<ObjText::Attributes> of_vertex = split_obj_vertices(obj, mesh);
    mesh.uvs = gathered_obj_values(obj.uvs, of_vertex, 0);
    mesh.normals = gathered_obj_values(obj.normals, of_vertex, 1);
  }
  set_faces(mesh, obj.faces, file);
  return mesh;
}

ModelLines obj_lines(ObjText obj, const ModelFile& file) {
  ModelLines lines(file);
  const Polygons& all = obj.faces;
  for (std::size_t i = 0, first = 0; i < all.sizes.size(); first += all.sizes[i++]) {
    lines.add(std::span(all.corners).subspan(first, all.sizes[i]), obj.positions, obj.colors,
              all.materials.empty() ? 0 : static_cast<int>(all.materials[i]));
  }
  return lines;
}

ObjText parsed_obj(ModelFile& file) {
  file.bytes = decode_text(std::move(file.bytes), file.name());
  ObjText obj = parse_obj(file.bytes, file.name());
  if (obj.first_doubt) file.warn(fmt::format("{}: {}", obj.first_doubt->at.place(), obj.first_doubt->cause));
  return obj;
}

}  // namespace

Mesh read_obj_mesh(ModelFile& file) {
  ObjText obj = parsed_obj(file);
  return obj.has_only_lines ? Mesh() : obj_mesh(std::move(obj), file);
}

Model read_obj(ModelFile& file) {
  ObjText obj = parsed_obj(file);
  Model model;
  const std::vector<ClassicMaterial> materials = read_obj_materials(obj, file, model);
  std::vector<MeshGroup> parts = obj_named_groups(obj);
  ModelOptions options = file.options;
  std::vector<std::uint32_t> smoothing;
  if (options.compute_normals && options.smoothing_groups) smoothing = obj_smoothing_groups(obj);
  file.free_bytes();
  // Scanning programs write clouds so. With texture coordinates or materials, it is a mesh that was cut
  // short.
  if (obj.faces.sizes.empty() && obj.uvs.empty() && obj.libraries.empty() && !obj.positions.empty()) {
    if (obj.normals.size() != obj.positions.size()) obj.normals.clear();
    return point_cloud_model({.positions = std::move(obj.positions),
                              .normals = std::move(obj.normals),
                              .colors = std::move(obj.colors)},
                             file);
  }
  if (obj.has_only_lines) {
    const ModelLines lines = obj_lines(std::move(obj), file);
    lines.append_objects(model.objects);
    add_classic_materials(model, materials);
    return model;
  }
  Mesh mesh = obj_mesh(std::move(obj), file);
  if (mesh.triangles.empty()) return model;
  mesh.groups = std::move(parts);
  if (!smoothing.empty()) {
    smooth_by_groups(mesh, smoothing);
    options.compute_normals = false;
  }
  model.objects.push_back(mesh_object(std::move(mesh), options, file.path.filename()));
  add_classic_materials(model, materials);
  return model;
}

}  // namespace glint
