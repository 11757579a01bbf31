#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/models/polygons.hpp"
#include "formats/text.hpp"
#include "scene/normals.hpp"

// Geomview's Object File Format, as text: [ST][C][N]OFF, the counts, the vertices, the faces.
namespace glint {
namespace {

/// Reads a colour of three or four numbers from the next `count`. One number is an index to a palette.
std::optional<Color> scan_off_color(Scanner& scanner, std::size_t count) {
  std::array<double, 4> values{};
  for (std::size_t i = 0; i < std::min(count, values.size()); ++i) values[i] = scanner.number();
  if (count < 3) return std::nullopt;
  return tamed_color({values[0], values[1], values[2]});
}

std::size_t words_left_in_line(Scanner scanner) {
  std::size_t count = 0;
  while (!scanner.word().empty()) ++count;
  return count;
}

/// A comment may begin within a word here. Blanks take its place, so that columns stay right.
void blank_off_comments(std::string& text) {
  for (std::size_t at = text.find('#'); at != std::string::npos; at = text.find('#', at + 1)) {
    // Microsoft's C library printed 1.#INF and 1.#QNAN.
    if (at > 0 && (text.compare(at - 1, 4, ".#IN") == 0 || text.compare(at - 1, 4, ".#QN") == 0)) continue;
    for (; at < text.size() && text[at] != '\n' && text[at] != '\r'; ++at) text[at] = ' ';
  }
}

/// Returns the letters before "OFF", in lower case.
std::string scan_off_keyword(Scanner& scanner, std::size_t text_size) {
  scanner.skip_blank_lines();
  if (Scanner(scanner).try_number()) return {};  // The keyword is optional.
  const std::size_t start = scanner.offset();
  const std::string word = lowercase(scanner.peek_word());
  const std::size_t at = word.find("off");
  if (at == std::string::npos || word.find_first_not_of("stcn") != at) scanner.fail_expected(R"("OFF")");
  scanner = scanner.part(start + at + 3, text_size);  // ModelNet's files have no blank after it.
  scanner.skip_blank_lines();
  return word.substr(0, at);
}

/// Whether the numbers after each vertex, of which the keyword says nothing, are no normals.
bool are_off_colors(const std::vector<Vec3>& values) {
  const auto is_level = [](const Vec3& v) { return max_component(-v) <= 0 && max_component(v) <= 255; };
  const auto is_unit = [](const Vec3& v) { return std::abs(length(v) - 1) < 0.01; };
  const auto is_primary = [](const Vec3& v) { return max_component(v) == 1; };
  const auto is_lit = [](const Vec3& v) { return v != Vec3{}; };
  return std::ranges::all_of(values, is_level) && std::ranges::any_of(values, is_lit) &&
         (!std::ranges::all_of(values, is_unit) || std::ranges::all_of(values, is_primary));
}

struct OffContents {
  Mesh mesh;
  Polygons faces;
  FaceAttributes attributes;
  std::string doubt;
};

/// With Layout::free, line ends mean nothing, and so there is no telling which faces have colours.
OffContents scan_off(const ModelFile& file, Scanner::Layout layout) {
  Scanner scanner(file.bytes, file.name(), layout);
  const bool by_lines = layout == Scanner::Layout::lines;
  const std::string kind = scan_off_keyword(scanner, file.bytes.size());
  const auto has = [&](char letter) { return kind.find(letter) != std::string::npos; };
  const std::size_t vertex_count = scan_count(scanner, "vertices", 3);
  scanner.skip_blank_lines();
  const std::size_t face_count = scan_count(scanner, "faces", 1);
  // The number of edges, which means nothing, may be absent or on a line of its own.
  if (scanner.more() || (scanner.skip_blank_lines() && words_left_in_line(scanner) == 1)) scanner.word();
  if (by_lines && words_left_in_line(scanner) < 3) scanner.rest_of_line();
  if (!by_lines && has('c')) scanner.fail("each vertex with a colour needs a line of its own");
  scanner.skip_blank_lines();
  const auto end_record = [&] {
    if (by_lines) scanner.next_line();
    scanner.skip_blank_lines();
  };

  Mesh mesh;
  std::vector<Vec3> unannounced;
  for (std::size_t i = 0; i < vertex_count; ++i) {
    mesh.positions.push_back(scan_position(scanner));
    if (has('n')) mesh.normals.push_back(unit_normal({scanner.number(), scanner.number(), scanner.number()}));
    if (has('c')) {
      const std::size_t words = words_left_in_line(scanner);
      const std::size_t count = has('s') && words >= 2 ? words - 2 : words;
      mesh.colors.push_back(scan_off_color(scanner, count).value_or(Color::all(1)));
    }
    if (has('s')) mesh.uvs.push_back({tamed(scanner.number()), tamed(scanner.number())});
    if (by_lines && !has('c') && scanner.more() && words_left_in_line(scanner) <= 4) {
      const auto red = scanner.try_number(), green = scanner.try_number(), blue = scanner.try_number();
      if (red && green && blue) unannounced.emplace_back(*red, *green, *blue);
    }
    end_record();
  }
  if (unannounced.size() == vertex_count && are_off_colors(unannounced)) {
    for (const Vec3& color : unannounced) mesh.colors.push_back(tamed_color(color));
  }
  decode_vertex_colors(mesh.colors);

  Polygons faces;
  std::vector<std::size_t> colored_faces;
  std::vector<Color> colors;
  for (std::size_t i = 0; i < face_count; ++i) {
    const std::size_t first = faces.corners.size();
    for (std::size_t left = scan_count(scanner, "corners", 1); left > 0; --left) {
      faces.corners.push_back(scan_vertex_index(scanner, vertex_count, 0));
    }
    const std::optional<Color> color = scan_off_color(scanner, by_lines ? words_left_in_line(scanner) : 0);
    if (faces.close_face(first) && color) {
      colored_faces.push_back(faces.sizes.size() - 1);
      colors.push_back(*color);
    }
    end_record();
  }
  if (!scanner.finished() && !by_lines) scanner.fail_expected("the end of the file");
  std::string doubt =
      scanner.finished() ? "" : scanner.place() + ": ignoring data beyond what the header declares";
  decode_vertex_colors(colors);
  FaceAttributes attributes;
  attributes.face_colors.resize(colors.empty() ? 0 : faces.sizes.size(), plain_material().kd.value);
  for (std::size_t i = 0; i < colors.size(); ++i) attributes.face_colors[colored_faces[i]] = colors[i];
  return {std::move(mesh), std::move(faces), std::move(attributes), std::move(doubt)};
}

/// Nearly all files have a record a line, and their errors make most sense that way.
OffContents scan_off_in_either_layout(const ModelFile& file) {
  try {
    return scan_off(file, Scanner::Layout::lines);
  } catch (const Error& by_lines) {
    try {
      return scan_off(file, Scanner::Layout::free);
    } catch (const Error&) {
      throw Error(by_lines.what());
    }
  }
}

}  // namespace

Model read_off(ModelFile& file) {
  file.bytes = decode_text(std::move(file.bytes), file.name());
  blank_off_comments(file.bytes);
  auto [mesh, faces, attributes, doubt] = scan_off_in_either_layout(file);
  if (!doubt.empty()) file.warn(doubt);
  if (faces.sizes.empty() && !mesh.positions.empty()) return point_cloud_model(std::move(mesh), file);
  move_to_vertices(std::move(attributes), faces, mesh);
  set_faces(mesh, faces, file);
  return single_mesh_model(std::move(mesh), file);
}

}  // namespace glint
