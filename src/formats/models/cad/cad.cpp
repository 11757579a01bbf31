// STEP and IGES: from the helper's bodies and nodes to objects.
#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/isolation.hpp"
#include "base/spelling.hpp"
#include "base/utf8.hpp"
#include "formats/models/cad/jobs.hpp"
#include "formats/models/reader.hpp"
#include "formats/text.hpp"

namespace glint {
namespace {

/// `earning` is the size of all files that the job will read.
template <auto Work, typename... Arguments>
auto run_cad_job(const std::string& name, std::string_view bytes, std::size_t earning,
                 const Arguments&... arguments) {
  // A megabyte takes about 2 s, and ten times that if it is all threads and splines.
  const int seconds = 30 + static_cast<int>(earning / 25'000);
  try {
    return run_in_helper<Work>(cad_helper, "libocct-data-exchange-dev",
                               {.library = "Open CASCADE", .input = bytes, .cpu_seconds = seconds},
                               arguments...);
  } catch (const Error& error) {
    fail("{}: {}", name, error.what());
  }
}

/// As Open CASCADE reads it: bytes with no mark before them, and lines that end in a line feed.
std::string plain_cad_text(std::string bytes, const std::string& name, bool is_iges) {
  std::string text = decode_text(std::move(bytes), name);
  for (std::size_t at = text.find('\r'); at != std::string::npos; at = text.find('\r', at + 1)) {
    if (text[at + 1] != '\n') text[at] = '\n';
  }
  if (is_iges) {
    // The letter of each line's section is in its 73rd column.
    const std::size_t end = text.find_last_not_of(std::string_view(" \t\r\n\x1a\0", 6));
    if (text.size() < 80 || (text[72] != 'S' && text[72] != 'G'))
      fail("{}:1: not an IGES file of text, whose 73rd column would hold an S", name);
    if (end < 7 || text[end - 7] != 'T') fail("{}: the file is cut short: it has no terminate line", name);
  } else if (text.find("ISO-10303-21") == std::string::npos) {
    fail("{}:1: not a STEP file, which would start with ISO-10303-21", name);
  } else if (text.rfind("END-ISO-10303-21") == std::string::npos) {
    fail("{}:{}: the file is cut short: it does not end in END-ISO-10303-21", name,
         std::ranges::count(text, '\n') + 1);
  }
  return text;
}

/// Open CASCADE opens these itself, so it is shown copies of those that pass the gate. Returns their size.
std::size_t copy_referenced_files(std::vector<std::string> waiting, const std::filesystem::path& folder,
                                  const ModelFile& file) {
  std::set<std::string> seen;
  std::size_t size = 0;
  while (!waiting.empty()) {
    const std::string name = std::move(waiting.back());
    waiting.pop_back();
    if (!seen.insert(name).second) continue;
    const std::string_view plain = std::string_view(name).substr(name.starts_with("./") ? 2 : 0);
    // It would also take "^" for "..", and "|" for "/".
    if (plain.empty() || plain.find_first_of("/\\|^:$~") != std::string::npos)
      fail("{}: its part {} is not named as a file beside it", file.name(), in_quotes(name));
    const auto found = file.gate.find(plain, file.path.parent_path(), FileGate::Kind::data);
    if (!found) fail("{}: {}", file.name(), FileGate::not_found("the part", name));
    const std::string text = plain_cad_text(file.gate.read(*found), found->name, false);
    write_file(folder / plain, text);
    size += text.size();
    for (std::string& further : run_cad_job<step_references>(found->name, text, text.size()))
      waiting.push_back(std::move(further));
  }
  return size;
}

CadModel import_with_references(ModelFile& file, bool is_iges) {
  const std::string text = plain_cad_text(std::move(file.bytes), file.name(), is_iges);
  CadRequest request{is_iges, file.options.pixels};
  CadModel cad = run_cad_job<import_cad>(file.name(), text, text.size(), request);
  if (cad.referenced_files.empty()) return cad;
  const std::filesystem::path folder = make_temporary_folder();
  const std::shared_ptr<void> remover(nullptr, [&](void* /*nothing*/) {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  });
  const std::size_t size = copy_referenced_files(cad.referenced_files, folder, file);
  write_file(request.copy = folder / folder.filename(), text);
  return run_cad_job<import_cad>(file.name(), text, text.size() + size, request);
}

MaterialDraft cad_material(const std::optional<CadColor>& look) {
  if (!look) return plain_material();
  MaterialDraft material = satin_material(look->color);
  material.opacity.value = look->opacity;
  return material;
}

Object body_object(CadBody& body, const ModelFile& file) {
  if (!std::ranges::all_of(body.positions, is_valid_position)) fail("{}: {}", file.name(), invalid_position);
  Mesh mesh{.positions = std::move(body.positions),
            .triangles = std::move(body.triangles),
            .normals = std::move(body.normals),
            .material_offsets = std::move(body.face_colors),
            .cad_faces = std::move(body.faces)};
  return mesh_object(std::move(mesh), {.compute_normals = false}, {});
}

/// Open CASCADE names what the file does not after itself, or after its kind of shape.
bool is_made_up_name(const std::string& name) {
  return name.empty() || name.starts_with("Open CASCADE STEP") || name.starts_with("=>") || name == "SOLID" ||
         name == "COMPOUND" || name == "SHELL" || name == "FACE" || name == "ASSEMBLY";
}

Model read_cad(ModelFile& file, bool is_iges) {
  CadModel cad = import_with_references(file, is_iges);
  for (const std::string& warning : cad.warnings) file.warn(fmt::format("{}: {}", file.name(), warning));
  std::size_t triangles = 0;
  for (const CadBody& body : cad.bodies) triangles += body.triangles.size();
  require_triangles_within_limit(triangles, file);
  std::vector<Object> objects;
  objects.reserve(cad.bodies.size());
  for (CadBody& body : cad.bodies) objects.push_back(body_object(body, file));

  Model model;
  // For each body, the first material of its run for each colour of the whole that it has been given.
  std::vector<std::vector<std::pair<std::optional<CadColor>, int>>> runs(cad.bodies.size());
  std::vector<PartRef> parts;
  std::vector<int> unnamed(cad.nodes.size());
  for (const CadNode& node : cad.nodes) {
    if (node.parent >= 0 && is_made_up_name(node.name)) ++unnamed[node.parent];
  }
  for (const CadNode& node : cad.nodes) {
    std::string name = is_made_up_name(node.name) ? "" : valid_utf8(node.name);
    if (name.empty() && node.parent < 0) name = file.path.stem();
    // One alone is the assembly's own body.
    if (name.empty() && unnamed[node.parent] > 1) name = fmt::format("part {}", parts.size());
    parts.push_back(part_in(node.parent < 0 ? nullptr : parts[node.parent], name));
    if (node.body < 0 || primitives_in(objects[node.body].shape) == 0) continue;
    auto& known = runs[node.body];
    auto run = std::ranges::find_if(known, [&](const auto& each) { return each.first == node.color; });
    if (run == known.end()) {
      run = known.emplace(known.end(), node.color, static_cast<int>(model.materials.size()));
      model.materials.emplace_back(cad_material(node.color));
      for (const CadColor& color : cad.bodies[node.body].colors)
        model.materials.emplace_back(cad_material(color));
    }
    Object object = objects[node.body];
    object.material += run->second;
    object.part = parts.back();
    object.name = object.part ? object.part->name : name;
    place_object(model, std::move(object), node.to_model, file);
  }
  return model;
}

}  // namespace

Model read_iges(ModelFile& file) { return read_cad(file, true); }

Model read_step(ModelFile& file) { return read_cad(file, false); }

}  // namespace glint
