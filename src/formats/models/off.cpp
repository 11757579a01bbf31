#include "base/files.hpp"
#include "formats/models/polygons.hpp"
#include "formats/text.hpp"
#include "scene/normals.hpp"

// Geomview's Object File Format, as text: [ST][C][N]OFF, the counts, a vertex a line, a face a line.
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

}  // namespace

Model read_off(ModelFile& file) {
  file.bytes = decode_text(std::move(file.bytes), file.name());
  Scanner scanner(file.bytes, file.name(), Scanner::Layout::lines);
  const std::string kind = scan_off_keyword(scanner, file.bytes.size());
  const auto has = [&](char letter) { return kind.find(letter) != std::string::npos; };
  const std::size_t vertex_count = scan_count(scanner, "vertices", 3);
  const std::size_t face_count = scan_count(scanner, "faces", 1);
  const auto next_record = [&] {
    scanner.next_line();
    scanner.skip_blank_lines();
  };

  Mesh mesh;
  for (std::size_t i = 0; i < vertex_count; ++i) {
    next_record();
    mesh.positions.push_back(scan_position(scanner));
    if (has('n')) mesh.normals.push_back(unit_normal({scanner.number(), scanner.number(), scanner.number()}));
    if (has('c')) {
      const std::size_t words = words_left_in_line(scanner);
      const std::size_t count = has('s') && words >= 2 ? words - 2 : words;
      mesh.colors.push_back(scan_off_color(scanner, count).value_or(Color::all(1)));
    }
    if (has('s')) mesh.uvs.push_back({tamed(scanner.number()), tamed(scanner.number())});
  }
  decode_vertex_colors(mesh.colors);

  Polygons faces;
  std::vector<std::size_t> colored_faces;
  std::vector<Color> colors;
  for (std::size_t i = 0; i < face_count; ++i) {
    next_record();
    const std::size_t first = faces.corners.size();
    for (std::size_t left = scan_count(scanner, "corners", 1); left > 0; --left) {
      faces.corners.push_back(scan_vertex_index(scanner, vertex_count, 0));
    }
    if (!faces.close_face(first)) continue;
    if (const std::optional<Color> color = scan_off_color(scanner, words_left_in_line(scanner))) {
      colored_faces.push_back(faces.sizes.size() - 1);
      colors.push_back(*color);
    }
  }
  next_record();
  if (!scanner.finished()) file.warn(scanner.place() + ": ignoring data beyond what the header declares");
  decode_vertex_colors(colors);
  FaceAttributes attributes;
  attributes.face_colors.resize(colors.empty() ? 0 : faces.sizes.size(), plain_material().kd.value);
  for (std::size_t i = 0; i < colors.size(); ++i) attributes.face_colors[colored_faces[i]] = colors[i];
  move_to_vertices(std::move(attributes), faces, mesh);
  set_faces(mesh, faces, file);
  return single_mesh_model(std::move(mesh), file);
}

}  // namespace glint
