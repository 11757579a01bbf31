#include "formats/other_renderers.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/mitsuba/mitsuba.hpp"
#include "formats/paths.hpp"
#include "formats/pbrt/pbrt.hpp"
#include "formats/signatures.hpp"
#include "formats/text.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

bool is_named_as_pbrt(const fs::path& file) { return format_of_name(file) == ".pbrt"; }

/// The start tag of the root, past the declaration, comments and document type.
std::string_view root_tag(std::string_view xml) {
  for (std::size_t at = xml.find('<'); at != std::string_view::npos; at = xml.find('<', at)) {
    const std::string_view rest = xml.substr(at);
    if (!rest.starts_with("<?") && !rest.starts_with("<!")) return rest.substr(0, rest.find('>'));
    at = rest.starts_with("<!--") ? xml.find("-->", at) : at + 1;
  }
  return {};
}

void follow_pbrt_includes(ModelFile& scene) {
  std::vector<std::string> names = pbrt_includes(std::move(scene.bytes));
  while (!names.empty()) {
    const auto found = scene.gate.find(names.back(), scene.path.parent_path(), FileGate::Kind::data);
    names.pop_back();
    if (!found || std::ranges::count(scene.gate.files(), found->target) > 0) continue;
    for (std::string& name : pbrt_includes(scene.gate.read(*found))) names.push_back(std::move(name));
  }
}

}  // namespace

#ifndef GLINT_HAS_PUGIXML
std::set<std::string> read_mitsuba(ModelFile& file, const Definitions& /*definitions*/, Draft& /*draft*/) {
  fail("{}: this glint was built without a reader for .xml; install libpugixml-dev, and build again",
       file.name());
}
void follow_mitsuba_includes(ModelFile& /*file*/, const Definitions& /*definitions*/) {}
#endif

bool is_named_as_other_renderers(const fs::path& file) {
  return lowercase_extension(file) == ".xml" || is_named_as_pbrt(file);
}

std::set<std::string> read_other_renderers_scene(std::string bytes, const fs::path& file,
                                                 const ModelOptions& options, const Definitions& definitions,
                                                 const Warn& warn, Draft& draft) {
  SceneDescription& scene = draft.scene;
  scene.settings = {.samples = antialiased_samples, .integrator = Integrator::path};
  scene.ambient = {};
  ModelFile source{file, std::move(bytes), options, warn};
  std::set<std::string> used;
  if (options.format.empty() ? is_named_as_pbrt(file) : options.format == ".pbrt") {
    read_pbrt(source, draft);
  } else {
    used = read_mitsuba(source, definitions, draft);
  }
  for (const fs::path& read : source.gate.files()) scene.source_files.push_back(read.string());
  if (!scene.lights.empty() || scene.environment.type != Environment::Type::color ||
      scene.environment.color != Color())
    draft.findings.is_bare = false;
  return used;
}

bool is_other_renderers_file(const fs::path& file) {
  if (lowercase_extension(file) != ".xml") return is_named_as_pbrt(file);
  try {
    constexpr std::size_t enough = 1 << 16;
    const std::string start = decode_text(read_file(file, enough), file);
    const std::string_view tag = root_tag(start);
    return tag.substr(0, tag.find_first_of(" \t\r\n")) == "<scene" &&
           tag.find("version") != std::string_view::npos;
  } catch (const Error&) {
    return false;
  }
}

std::set<fs::path> other_renderers_includes(const fs::path& file, const LoadOptions& options) {
  ModelFile source{
      .path = file, .options = {.access = {options.allow}}, .warn = [](const std::string& /*later*/) {}};
  try {
    source.bytes = read_file(file);
    is_named_as_pbrt(file) ? follow_pbrt_includes(source)
                           : follow_mitsuba_includes(source, options.definitions);
  } catch (const Error&) {
    // Loading the scene reports it.
  }
  std::set<fs::path> includes;
  for (const fs::path& read : source.gate.files()) includes.insert(file_identity(read));
  return includes;
}

}  // namespace glint
