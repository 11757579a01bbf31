#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/huge_pages.hpp"
#include "formats/models/bytes.hpp"
#include "formats/models/reader.hpp"
#include "formats/text.hpp"
#include "scene/triangulate.hpp"
#include "scene/weld.hpp"

// STL. Facet normals are ignored: many files leave them zero, and the winding says the same.
namespace glint {
namespace {

constexpr std::size_t stl_header_size = 84;  // 80 free bytes and the count.
constexpr std::size_t stl_facet_size = 50;   // A normal, three corners and two spare bytes.

std::size_t claimed_facets(std::string_view bytes) {
  return load<std::uint32_t>(&bytes[stl_header_size - 4]);
}

/// Binary headers may begin with "solid" too, so this goes by the size, and then by bytes that no text has.
bool is_binary_stl(std::string_view bytes) {
  if (bytes.size() < stl_header_size) return false;
  if (bytes.size() == stl_header_size + claimed_facets(bytes) * stl_facet_size) return true;
  std::string start = lowercase(bytes.substr(0, 4096));
  const bool has_zeros = std::erase(start, '\0') > 0;  // As UTF-16 has, too.
  return has_zeros && start.find("vertex", 40) == std::string::npos;
}

std::vector<Vec3> binary_stl_corners(const ModelFile& file) {
  const std::size_t held = (file.bytes.size() - stl_header_size) / stl_facet_size;
  std::size_t count = claimed_facets(file.bytes);
  if (count > held) {
    fail("{}: the file is cut short: its header claims {} triangles, but it holds {}", file.name(), count,
         held);
  }
  if (count == 0) count = held;  // Programs that write to a pipe cannot go back to fill it in.
  if (count < held) {
    file.warn(fmt::format("{}: ignoring the data after the {} triangles that the header claims", file.name(),
                          count));
  }
  require_triangles_within_limit(count, file);
  std::vector<Vec3> corners;
  reserve_on_huge_pages(corners, 3 * count);
  for (std::size_t facet = 0; facet < count; ++facet) {
    for (std::size_t corner = 1; corner <= 3; ++corner) {
      const char* at = &file.bytes[stl_header_size + facet * stl_facet_size + 12 * corner];
      corners.push_back({load<float>(at), load<float>(at + 4), load<float>(at + 8)});
      if (!is_valid_position(corners.back()))
        fail("{}: triangle {}: {}", file.name(), facet, invalid_position);
    }
  }
  return corners;
}

/// The next word in lower case. "end loop" and its like count as one.
std::string scan_stl_keyword(Scanner& scanner) {
  std::string word = lowercase(scanner.word());
  if (word != "end" && word != "outer") return word;
  const std::string second = lowercase(scanner.peek_word());
  if (second != "loop" && second != "facet" && second != "solid") return word;
  scanner.word();
  return word + second;
}

/// A facet whose loop has ended needs no "endfacet".
void scan_stl_facet(Scanner& scanner, std::vector<Vec3>& loop) {
  loop.clear();
  for (std::string word; (word = scan_stl_keyword(scanner)) != "endfacet" && word != "endloop";) {
    if (word == "vertex") {
      loop.push_back(scan_position(scanner));
    } else if (word == "normal") {
      while (scanner.try_number()) continue;
    } else if (word != "outerloop" && word != "outer" && word != "loop") {
      scanner.fail_expected(R"("vertex" or "endfacet")");
    }
  }
  if (loop.size() < 3) scanner.fail(fmt::format("a facet needs 3 vertices, but this has {}", loop.size()));
}

/// Skips the name after "solid" or "endsolid". Some files are all one line.
void skip_solid_name(Scanner& scanner) {
  Scanner line = scanner;
  line.rest_of_line();
  Scanner words = scanner.part(scanner.offset(), line.offset());
  while (words.more()) {
    const std::size_t start = words.offset();
    if (lowercase(words.word()) == "facet" && lowercase(words.peek_word()) == "normal") {
      scanner = scanner.part(start, scanner.offset() + scanner.bytes_left());
      return;
    }
  }
  scanner = line;
}

std::vector<Vec3> ascii_stl_corners(ModelFile& file) {
  const std::string text = decode_text(std::move(file.bytes), file.name());
  Scanner scanner(text, file.name());
  if (const std::string first = lowercase(scanner.peek_word());
      !first.starts_with("solid") && first != "facet") {
    scanner.more();
    scanner.fail_expected(R"("solid", or a binary STL file)");
  }
  std::vector<Vec3> corners;
  std::vector<Vec3> loop;
  std::vector<Triangle> triangles;
  while (scanner.more()) {
    const std::string word = scan_stl_keyword(scanner);
    if (word == "endfacet") continue;
    if (word == "facet") {
      scan_stl_facet(scanner, loop);
      triangles.clear();
      triangulate(loop, triangles);
      for (const Triangle& t : triangles) corners.insert(corners.end(), {loop[t[0]], loop[t[1]], loop[t[2]]});
    } else if (word.starts_with("solid") || word.starts_with("end") || word == "color") {
      skip_solid_name(scanner);
    } else {
      scanner.fail_expected(R"("facet" or "endsolid")");
    }
  }
  return corners;
}

}  // namespace

Model read_stl(ModelFile& file) {
  std::vector<Vec3> corners = is_binary_stl(file.bytes) ? binary_stl_corners(file) : ascii_stl_corners(file);
  file.free_bytes();
  Mesh mesh = welded(corners);
  corners = std::vector<Vec3>();
  return single_mesh_model(std::move(mesh), file);
}

}  // namespace glint
