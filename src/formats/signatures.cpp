#include "formats/signatures.hpp"

#include "base/files.hpp"
#include "formats/models/bytes.hpp"
#include "formats/models/model.hpp"
#include "formats/scanner.hpp"
#include "glint/error.hpp"

namespace glint {
namespace {

constexpr std::size_t signature_window = 1 << 16;

bool holds_text(std::string_view text, std::string_view part) { return text.find(part) != std::string::npos; }

/// Formats whose first bytes, with the size of the file, leave no doubt.
std::string_view binary_format(std::string_view start, std::uint64_t size, std::string_view named) {
  if (start.size() >= 84 && size == 84 + std::uint64_t{50} * load<std::uint32_t>(&start[80])) return ".stl";
  if (start.starts_with("glTF")) return ".glb";
  if (start.starts_with(" BDV")) return ".vdb";
  if (start.starts_with("VOL\3")) return ".vol";
  if (start.starts_with("Kaydara FBX Binary")) return ".fbx";
  if (start.starts_with("MM") && start.size() >= 6 && load<std::uint32_t>(&start[2]) == size) return ".3ds";
  if (!start.starts_with("PK\3\4")) return {};
  if (named == ".3mf" || named == ".zae") return named;
  const std::string names = lowercase(start);
  if (holds_text(names, ".dae") || holds_text(names, "manifest.xml")) return ".zae";
  const bool is_package = holds_text(names, "[content_types]") || holds_text(names, "_rels/") ||
                          holds_text(names, "3d/") || holds_text(names, "metadata/");
  return is_package ? ".3mf" : "";
}

/// A scene and glTF are both JSON, and differ in their keys.
std::string_view json_format(std::string text, std::string_view named) {
  std::erase_if(text, [](unsigned char c) { return c <= ' '; });
  const auto has = [&](std::string_view key) { return holds_text(text, key); };
  const bool has_objects = has("\"objects\":") || has("\"include\":");
  if (has("\"asset\":{") || has("\"accessors\":[") || has("\"bufferviews\":[") || has("\"buffers\":["))
    return has_objects && named == ".json" ? ".json" : ".gltf";
  return has_objects || !is_model_format(named) ? ".json" : "";
}

/// By what its lines begin with.
std::string_view format_of_lines(Scanner lines, std::string_view named) {
  const bool starts_with_number = Scanner(lines).try_number().has_value();
  std::size_t points = 0;
  for (int line = 0; lines.skip_blank_lines(); lines.next_line(), ++line) {
    const std::string_view key = lines.peek_word();
    if (key == "v" || key == "from") lines.word();
    const bool has_point = lines.try_number() && lines.try_number() && lines.try_number();
    if (key == "v" && has_point) return ".obj";
    if (key == "from" && has_point) return ".nff";
    points += has_point ? 1 : 0;
    if (line == 200 && 10 * points > 9 * 200) break;
  }
  // Columns of numbers are in other formats too.
  return starts_with_number && points > 0 && !is_model_format(named) && named != ".json" && named != ".nff"
             ? ".xyz"
             : "";
}

std::string_view text_format(std::string_view start, std::string_view named) {
  // Without its zeros and its mark, the ASCII of UTF-16 and UTF-32 is as in UTF-8.
  std::string text = lowercase(start);
  std::erase(text, '\0');
  text.erase(0, text.find_first_not_of("\xEF\xBB\xBF\xFE\xFF"));
  Scanner lines(text, "", Scanner::Layout::lines);
  lines.skip_blank_lines();
  const std::string_view first = lines.peek_word();
  if (first.starts_with("iso-10303-21")) return ".step";
  if (text.size() > 80 && text[72] == 's' && text[79] == '1' && (text[80] == '\n' || text[80] == '\r'))
    return ".iges";
  if (first == "ply" && holds_text(text, "format ")) return ".ply";
  if (first.starts_with("solid") && holds_text(text, "facet")) return ".stl";
  if (first.starts_with('{') || first.starts_with("/*")) return json_format(text, named);
  if (first.starts_with('<')) return holds_text(text, "<collada") ? ".dae" : "";
  if (first.starts_with(';') && (holds_text(text, "; fbx ") || holds_text(text, "fbxheaderextension")))
    return ".fbx";
  if (first.starts_with("nrrd000")) return ".nrrd";
  if (first == "meshversionformatted") return ".mesh";
  // The free header of a binary STL file may begin with any word.
  const std::size_t after_prefix = std::min(first.find_first_not_of("stcn"), first.size());
  if (first.substr(after_prefix).starts_with("off") &&
      first.find_first_not_of("0123456789", after_prefix + 3) == std::string::npos &&
      (named != ".stl" || !holds_text(start, {"\0\0", 2})))
    return ".off";
  return format_of_lines(lines, named);
}

std::string format_of_start(std::string_view start, std::uint64_t size, const std::filesystem::path& name) {
  const std::string named = format_of_name(name);
  std::string_view shown = binary_format(start, size, named);
  if (shown.empty()) shown = text_format(start, named);
  return shown.empty() ? named : std::string(shown);
}

}  // namespace

std::string format_of_name(const std::filesystem::path& name) {
  const std::string extension = lowercase_extension(name);
  return extension == ".gz" && lowercase_extension(name.stem()) == ".pbrt" ? ".pbrt" : extension;
}

std::string format_of_bytes(std::string_view bytes, const std::filesystem::path& name) {
  return format_of_start(bytes.substr(0, signature_window), bytes.size(), name);
}

std::string format_of_file(const std::filesystem::path& file, std::string_view forced) {
  if (!forced.empty()) return '.' + lowercase(forced);
  try {
    std::error_code ignored;
    return format_of_start(read_file(file, signature_window), std::filesystem::file_size(file, ignored),
                           file);
  } catch (const Error&) {
    return format_of_name(file);  // Reading it reports the cause.
  }
}

}  // namespace glint
