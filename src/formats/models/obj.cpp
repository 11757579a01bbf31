#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/models/mtl.hpp"
#include "formats/models/obj_text.hpp"
#include "formats/paths.hpp"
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
  if (std::all_of(obj.parts.begin(), obj.parts.end(),
                  [](const auto& part) { return part.materials.empty(); })) {
    return {ObjMaterialUse()};
  }
  std::vector<ObjMaterialUse> used;
  std::map<std::string, std::uint32_t> indices;
  ObjMaterialUse current;
  for (ObjText::Part& part : obj.parts) {
    const auto use_until = [&](std::size_t face) {
      if (face == part.faces.materials.size()) return;
      const auto [entry, is_new] = indices.try_emplace(current.name, used.size());
      if (is_new) used.push_back(current);
      part.faces.materials.resize(face, entry->second);
    };
    for (ObjText::Naming& naming : part.materials) {
      use_until(naming.face);
      current = {scan_material_name(naming.at), naming.at};
    }
    use_until(part.faces.sizes.size());
  }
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
bool find_obj_libraries(const ObjText& obj, const ModelFile& file,
                        std::vector<std::filesystem::path>& found) {
  const auto add = [&](std::string_view name) {
    const auto library = find_referenced_file(name, file.path.parent_path(), StalePaths::search_folder);
    if (library && std::find(found.begin(), found.end(), *library) == found.end()) found.push_back(*library);
    return library.has_value();
  };
  bool complete = true;
  std::set<std::string_view> seen;
  for (const ObjText::Part& part : obj.parts) {
    for (ObjText::Naming naming : part.libraries) {
      const std::string_view line = naming.at.rest_of_line();
      if (line.empty() || !seen.insert(line).second || add(unquoted(line))) continue;
      for (const std::string_view name : obj_library_names(line)) {
        if (add(name)) continue;
        complete = false;
        file.warn(fmt::format("{}: cannot find the material library \"{}\"; using a plain material",
                              naming.at.place(), name));
      }
    }
  }
  if (seen.empty()) add(file.path.stem().string() + ".mtl");
  return complete;
}

std::vector<ClassicMaterial> read_obj_materials(ObjText& obj, const ModelFile& file, Model& model) {
  const std::vector<ObjMaterialUse> used = number_obj_materials(obj);
  MtlMaterials wanted;
  for (const ObjMaterialUse& use : used) wanted[use.name];
  bool explained = !find_obj_libraries(obj, file, model.files);
  ModelImages images(file);
  for (const std::filesystem::path& library : model.files) {
    read_mtl(read_text(library), library, wanted, images, file.warn);
  }
  const bool has_library = !model.files.empty();
  images.decode(model);

  std::vector<ClassicMaterial> materials;
  for (const auto& [name, named_at] : used) {
    materials.push_back(wanted[name].value_or(ClassicMaterial{name}));
    const std::string lower = lowercase(name);
    const bool means_none = name.empty() || lower == "none" || lower == "(null)" || lower == "default";
    if (wanted[name] || means_none || explained || !named_at) continue;
    file.warn(fmt::format("{}: no library defines the material {}; using a plain one", named_at->place(),
                          quoted_word(name)));
    explained = !has_library;  // Once is enough for a file that names no library.
  }
  return materials;
}

/// Makes one vertex of each combination of position, uv and normal, and points the corners at them.
void combine_obj_attributes(ObjText& obj, Mesh& mesh) {
  std::size_t count = 0;
  for (const ObjText::Part& part : obj.parts) count += part.attributes.size();
  Buffer<std::array<std::uint32_t, 3>> corners(count);
  std::size_t next = 0;
  bool has_uvs = false;
  bool has_normals = false;
  for (ObjText::Part& part : obj.parts) {
    for (std::size_t i = 0; i < part.attributes.size(); ++i) {
      const auto [uv, normal] = part.attributes[i];
      corners[next++] = {part.faces.corners[i], uv, normal};
      has_uvs = has_uvs || uv != ObjText::absent;
      has_normals = has_normals || normal != ObjText::absent;
    }
    part.attributes = decltype(part.attributes)();
  }
  if (!has_uvs && !has_normals) return;

  std::vector<std::uint32_t> vertices = first_equal(count, [&](std::size_t i) { return corners[i]; });
  const std::vector<std::uint32_t> distinct = number_distinct(vertices);
  std::vector<std::uint32_t> sources(distinct.size());
  for (std::size_t i = 0; i < distinct.size(); ++i) sources[i] = corners[distinct[i]][0];
  select_vertices(mesh, sources);
  mesh.uvs.resize(has_uvs ? distinct.size() : 0);
  mesh.normals.resize(has_normals ? distinct.size() : 0);
  for (std::size_t i = 0; i < distinct.size(); ++i) {
    const auto [position, uv, normal] = corners[distinct[i]];
    if (uv != ObjText::absent) mesh.uvs[i] = obj.uvs[uv];
    if (normal != ObjText::absent) mesh.normals[i] = obj.normals[normal];
  }
  next = 0;
  for (ObjText::Part& part : obj.parts) {
    for (std::uint32_t& corner : part.faces.corners) corner = vertices[next++];
  }
}

Mesh obj_mesh(ObjText obj, const ModelFile& file) {
  Mesh mesh;
  mesh.positions = std::move(obj.positions);
  mesh.colors = std::move(obj.colors);
  combine_obj_attributes(obj, mesh);
  std::vector<Polygons> faces;
  faces.reserve(obj.parts.size());
  for (ObjText::Part& part : obj.parts) faces.push_back(std::move(part.faces));
  set_faces(mesh, faces, file);
  return mesh;
}

}  // namespace

Model read_obj(ModelFile& file) {
  file.bytes = decode_text(std::move(file.bytes), file.name());
  ObjText obj = parse_obj(file.bytes, file.name());
  for (const ObjText::Part& part : obj.parts) {
    if (!part.first_doubt) continue;
    file.warn(fmt::format("{}: {}", part.first_doubt->at.place(), part.first_doubt->cause));
    break;
  }
  Model model;
  const std::vector<ClassicMaterial> materials = read_obj_materials(obj, file, model);
  file.free_bytes();
  Mesh mesh = obj_mesh(std::move(obj), file);
  if (mesh.triangles.empty()) return model;
  model.objects.push_back(mesh_object(std::move(mesh), file.options, file.path.filename()));
  add_classic_materials(model, materials);
  return model;
}

}  // namespace glint
