#include "base/files.hpp"
#include "formats/models/polygons.hpp"
#include "formats/text.hpp"
#include "scene/first_equal.hpp"

// INRIA's Medit format, as text. Of a volume mesh, the outer faces are kept.
namespace glint {
namespace {

constexpr std::uint32_t no_corner = ~std::uint32_t{0};

/// The last corner of a triangle is no_corner.
using MeditFace = std::array<std::uint32_t, 4>;

struct MeditElement {
  std::string_view keyword;
  std::size_t corners;
  std::size_t nodes;       ///< With those of higher order, which follow the corners and are ignored.
  std::string_view faces;  ///< The corners of each, as digits.
  bool is_cell;
};

constexpr MeditElement medit_elements[] = {{"triangles", 3, 3, "012", false},
                                           {"trianglesp2", 3, 6, "012", false},
                                           {"quadrilaterals", 4, 4, "0123", false},
                                           {"quadrangles", 4, 4, "0123", false},
                                           {"quadrilateralsq2", 4, 9, "0123", false},
                                           {"tetrahedra", 4, 4, "021 013 123 032", true},
                                           {"tetrahedrap2", 4, 10, "021 013 123 032", true},
                                           {"pyramids", 5, 5, "0321 014 124 234 304", true},
                                           {"prisms", 6, 6, "021 345 0143 1254 2035", true},
                                           {"pentahedra", 6, 6, "021 345 0143 1254 2035", true},
                                           {"hexaedra", 8, 8, "0321 4567 0154 1265 2376 3047", true},
                                           {"hexahedraq2", 8, 27, "0321 4567 0154 1265 2376 3047", true},
                                           {"hexahedra", 8, 8, "0321 4567 0154 1265 2376 3047", true}};

/// Meshers disagree on the order of a cell's corners, so its faces are turned away from its centre.
void turn_outwards(MeditFace& face, std::size_t size, Vec3 center, const std::vector<Vec3>& positions) {
  const auto at = [&](std::size_t corner) { return positions[face[corner]]; };
  if (dot(cross(at(2) - at(0), at(size - 1) - at(1)), at(0) - center) < 0) std::swap(face[0], face[2]);
}

void scan_medit_elements(Scanner& scanner, const MeditElement& element, const std::vector<Vec3>& positions,
                         std::vector<MeditFace>& faces) {
  for (std::size_t left = scan_count(scanner, element.keyword, element.nodes + 1); left > 0; --left) {
    std::array<std::uint32_t, 27> nodes{};
    Vec3 center;
    for (std::size_t i = 0; i < element.nodes; ++i) {
      nodes[i] = scan_vertex_index(scanner, positions.size(), 1);
      if (i < element.corners) center += positions[nodes[i]] / static_cast<double>(element.corners);
    }
    scanner.number("a reference number");
    for (std::size_t at = 0; at < element.faces.size(); ++at) {
      MeditFace face{0, 0, 0, no_corner};
      std::size_t size = 0;
      while (at < element.faces.size() && element.faces[at] != ' ')
        face[size++] = nodes[element.faces[at++] - '0'];
      if (element.is_cell) turn_outwards(face, size, center, positions);
      faces.push_back(face);
    }
  }
}

/// The faces that only one cell has, and the listed ones that no cell has.
Polygons visible_medit_faces(std::vector<MeditFace> faces, const std::vector<MeditFace>& listed) {
  const std::size_t cell_faces = faces.size();
  faces.insert(faces.end(), listed.begin(), listed.end());
  const std::vector<std::uint32_t> firsts = first_equal(faces.size(), [&](std::size_t i) {
    MeditFace sorted = faces[i];
    std::sort(sorted.begin(), sorted.end());
    return sorted;
  });
  std::vector<bool> shared(faces.size());
  for (std::size_t i = 0; i < cell_faces; ++i) {
    if (firsts[i] != i) shared[firsts[i]] = true;
  }
  Polygons visible;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    if (firsts[i] != i || shared[i]) continue;
    visible.sizes.push_back(faces[i][3] == no_corner ? 3 : 4);
    visible.corners.insert(visible.corners.end(), faces[i].begin(), faces[i].begin() + visible.sizes.back());
  }
  return visible;
}

/// Moves to the numbers of the next section, and returns its keyword in lower case, or nothing at the end.
/// Words that no number follows, and quoted text, belong to sections that hold no mesh.
std::string next_medit_section(Scanner& scanner) {
  if (Scanner(scanner).try_number()) {
    scanner.more();
    scanner.fail_expected("a keyword");
  }
  while (scanner.more()) {
    std::string word = lowercase(scanner.word());
    if (word == "end") break;
    const bool opens_quote = word.starts_with('"') && std::count(word.begin(), word.end(), '"') == 1;
    if (opens_quote) scanner.rest_of_line();
    if (!scanner.more() || Scanner(scanner).try_number()) return word;
  }
  return {};
}

}  // namespace

Model read_medit(ModelFile& file) {
  file.bytes = decode_text(std::move(file.bytes), file.name());
  Scanner scanner(file.bytes, file.name());
  if (lowercase(file.bytes.substr(0, 1 << 16)).find("meshversionformatted") == std::string::npos) {
    scanner.more();
    scanner.fail_expected(R"("MeshVersionFormatted", as in a Medit file)");
  }
  Mesh mesh;
  std::vector<MeditFace> cell_faces;
  std::vector<MeditFace> listed_faces;
  const auto scan_elements = [&](Scanner& at, const MeditElement& element) {
    scan_medit_elements(at, element, mesh.positions, element.is_cell ? cell_faces : listed_faces);
  };
  std::vector<std::pair<Scanner, const MeditElement*>> before_vertices;
  std::int64_t dimensions = 3;
  for (std::string keyword; !(keyword = next_medit_section(scanner)).empty();) {
    const auto* element = std::find_if(std::begin(medit_elements), std::end(medit_elements),
                                       [&](const MeditElement& e) { return e.keyword == keyword; });
    const bool is_element = element != std::end(medit_elements);
    if (keyword == "dimension") {
      dimensions = scanner.integer("2 or 3");
      if (dimensions != 2 && dimensions != 3) scanner.fail_expected("2 or 3");
    } else if (keyword == "vertices") {
      for (std::size_t left = scan_count(scanner, "vertices", 3); left > 0; --left) {
        mesh.positions.push_back(scan_position(scanner, static_cast<int>(dimensions)));
        scanner.number("a reference number");
      }
    } else if (is_element && !mesh.positions.empty()) {
      scan_elements(scanner, *element);
    } else {
      if (is_element) before_vertices.emplace_back(scanner, element);
      while (scanner.try_number()) continue;  // Edges, corners, ridges and the like.
    }
  }
  for (auto& [at, element] : before_vertices) scan_elements(at, *element);
  const Polygons faces = visible_medit_faces(std::move(cell_faces), listed_faces);
  set_faces(mesh, faces, file);
  return single_mesh_model(std::move(mesh), file);
}

}  // namespace glint
