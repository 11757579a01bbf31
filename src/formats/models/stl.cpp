#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/huge_pages.hpp"
#include "formats/models/bytes.hpp"
#include "formats/models/polygons.hpp"
#include "formats/text.hpp"
#include "scene/closure.hpp"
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

/// Some writers leave out the spare bytes of the last.
std::size_t held_facets(std::string_view bytes) {
  return (bytes.size() - stl_header_size + 2) / stl_facet_size;
}

struct StlLength {
  std::size_t claimed, held, bytes;
};

/// Some writers count corners, or facets that they then drop. A file that was cut short is told from theirs
/// by the hole in its surface.
void check_stl_length(const StlLength& length, const Mesh& mesh, const ModelFile& file) {
  const auto [claimed, held, bytes] = length;
  if (claimed > held) {
    const std::string counts = fmt::format("its header claims {} triangles, but it holds {}", claimed, held);
    const Object whole{.shape = MeshShape{std::make_shared<const Mesh>(mesh)}};
    if (held == 0 || closure_of({&whole, 1}).open_edges > 0)
      fail("{}: the file is cut short: {}", file.name(), counts);
    file.warn(fmt::format("{}: {}; they make a closed surface, so taking it as whole", file.name(), counts));
  } else if (bytes < stl_header_size + mesh.triangles.size() * stl_facet_size) {
    file.warn(fmt::format("{}: the last triangle lacks its two spare bytes", file.name()));
  }
}

/// Each facet's colour in sRGB, from 0 to 1, or else none. The spare bytes hold five bits a channel.
/// Materialise's Magics names a colour for the whole in the header, has red in the low bits, and sets the top
/// bit for a facet that has none of its own. VisCAM and SolidView have blue there, and set it for one that
/// has.
std::vector<Color> stl_facet_colors(std::string_view bytes, std::size_t count) {
  constexpr std::uint16_t top_bit = 0x8000;
  std::vector<std::uint16_t> words(std::min(count, (bytes.size() - stl_header_size) / stl_facet_size));
  for (std::size_t i = 0; i < words.size(); ++i)
    words[i] = load<std::uint16_t>(&bytes[stl_header_size + (i + 1) * stl_facet_size - 2]);
  if (words.empty()) return {};
  const std::size_t mark = bytes.substr(0, 77).find("COLOR=");
  const bool magics = mark != std::string_view::npos;
  const auto [least, most] = std::ranges::minmax(words);
  // What writers fill the bytes with that mean nothing by them.
  constexpr std::uint16_t fillers[] = {0, 0x2020, top_bit, 0xCCCC, 0xCDCD, 0xFFFF};
  const bool is_filler = least == most && std::ranges::count(fillers, most) > 0;
  if (!magics && (is_filler || most < top_bit)) return {};
  // MeshLab writes the header and the order of Magics, but sets the top bit of all.
  const bool marks_own =
      !magics || (least >= top_bit && (least != most || bytes.substr(mark + 6, 3) == "\x7F\x7F\x7F"));
  const auto level = [&](int i) {
    return static_cast<float>(static_cast<std::uint8_t>(bytes[mark + 6 + i])) / 255;
  };
  const Color whole = magics ? Color{level(0), level(1), level(2)} : Color::all(0.8F);
  std::vector<Color> colors(count, whole);
  for (std::size_t i = 0; i < words.size() && !is_filler; ++i) {
    const auto channel = [&](int shift) { return static_cast<float>(words[i] >> shift & 31) / 31; };
    if ((words[i] >= top_bit) == marks_own)
      colors[i] = {channel(magics ? 0 : 10), channel(5), channel(magics ? 10 : 0)};
  }
  return colors;
}

Model colored_stl_model(Mesh mesh, std::vector<Color> colors, ModelFile& file) {
  const bool is_even = std::ranges::count(colors, colors[0]) == std::ssize(colors);
  if (is_even) colors.resize(1);
  decode_vertex_colors(colors, 1);
  if (is_even) {
    Model model = single_mesh_model(std::move(mesh), file);
    // Programs write their default grey, for which --color may stand in.
    MaterialDraft material = plain_material(colors[0] != Color::all(colors[0].x));
    material.kd.value = colors[0];
    model.materials = {material};
    return model;
  }
  Polygons faces{.sizes = std::vector<std::uint32_t>(mesh.triangles.size(), 3)};
  for (const Triangle& corners : mesh.triangles)
    faces.corners.insert(faces.corners.end(), corners.begin(), corners.end());
  move_to_vertices({.face_colors = std::move(colors)}, faces, mesh);
  set_faces(mesh, faces, file);
  return single_mesh_model(std::move(mesh), file);
}

std::vector<Vec3> binary_stl_corners(const ModelFile& file) {
  const std::size_t held = held_facets(file.bytes);
  std::size_t count = std::min(claimed_facets(file.bytes), held);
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

/// Reads the name after "solid" or "endsolid". Some files are all one line.
std::string_view scan_solid_name(Scanner& scanner) {
  Scanner line = scanner;
  const std::string_view name = line.rest_of_line();
  Scanner words = scanner.part(scanner.offset(), line.offset());
  while (words.more()) {
    const std::size_t start = words.offset();
    if (lowercase(words.word()) == "facet" && lowercase(words.peek_word()) == "normal") {
      scanner = scanner.part(start, scanner.offset() + scanner.bytes_left());
      return {};
    }
  }
  scanner = line;
  return name;
}

Mesh ascii_stl_mesh(ModelFile& file) {
  std::string text = decode_text(std::move(file.bytes), file.name());
  Scanner scanner(text, file.name());
  if (const std::string first = lowercase(scanner.peek_word());
      !first.starts_with("solid") && first != "facet") {
    scanner.more();
    scanner.fail_expected(R"("solid", or a binary STL file)");
  }
  std::vector<Vec3> corners;
  std::vector<Vec3> loop;
  std::vector<Triangle> triangles;
  std::vector<MeshGroup> solids;
  while (scanner.more()) {
    const std::string word = scan_stl_keyword(scanner);
    if (word == "endfacet") continue;
    if (word == "facet") {
      scan_stl_facet(scanner, loop);
      triangles.clear();
      triangulate(loop, triangles);
      for (const Triangle& t : triangles) corners.insert(corners.end(), {loop[t[0]], loop[t[1]], loop[t[2]]});
    } else if (word.starts_with("solid") || word.starts_with("end") || word == "color") {
      const std::string_view name = scan_solid_name(scanner);
      if (word != "solid") continue;
      const auto first = static_cast<std::uint32_t>(corners.size() / 3);
      if (!solids.empty() && solids.back().first_triangle == first) solids.pop_back();
      solids.push_back({name.empty() ? fmt::format("solid {}", solids.size() + 1) : std::string(name),
                        solids.empty() ? 0 : first});
    } else {
      scanner.fail_expected(R"("facet" or "endsolid")");
    }
  }
  std::string().swap(text);
  Mesh mesh = welded(corners);
  if (!solids.empty() && solids.back().first_triangle == mesh.triangles.size()) solids.pop_back();
  if (solids.size() > 1) mesh.groups = std::move(solids);
  return mesh;
}

}  // namespace

Model read_stl(ModelFile& file) {
  if (!is_binary_stl(file.bytes)) return single_mesh_model(ascii_stl_mesh(file), file);
  std::vector<Vec3> corners = binary_stl_corners(file);
  std::vector<Color> colors = stl_facet_colors(file.bytes, corners.size() / 3);
  const StlLength length{claimed_facets(file.bytes), held_facets(file.bytes), file.bytes.size()};
  file.free_bytes();
  Mesh mesh = welded(corners);
  corners = std::vector<Vec3>();
  check_stl_length(length, mesh, file);
  if (colors.empty()) return single_mesh_model(std::move(mesh), file);
  return colored_stl_model(std::move(mesh), std::move(colors), file);
}

}  // namespace glint
