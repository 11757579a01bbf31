#include "formats/models/obj_text.hpp"

#include "base/fail.hpp"
#include "base/huge_pages.hpp"
#include "base/parallel.hpp"
#include "scene/normals.hpp"

namespace glint {
namespace {

/// Numbers of positions, uvs and normals, in the order of a corner's "v/vt/vn", then of faces.
using ObjCounts = std::array<std::size_t, 4>;

constexpr std::array<std::string_view, 3> obj_kinds{"vertex", "texture coordinate", "normal"};
/// Statements that add no surface.
constexpr std::string_view obj_passed_over[] = {
    "l",     "p",     "vp",     "vc",     "mg",       "cstype",   "deg",        "bmat",     "step", "curv",
    "curv2", "parm",  "trim",   "hole",   "scrv",     "sp",       "end",        "con",      "lod",  "bevel",
    "ctech", "stech", "usemap", "maplib", "c_interp", "d_interp", "shadow_obj", "trace_obj"};
constexpr std::pair<std::string_view, std::vector<ObjText::Naming> ObjText::*> obj_namings[] = {
    {"usemtl", &ObjText::materials},
    {"mtllib", &ObjText::libraries},
    {"s", &ObjText::smoothings},
    {"o", &ObjText::objects},
    {"g", &ObjText::groups}};
constexpr Color uncolored = Color::all(-1);

/// The start of a line after `offset` that does not continue the one before.
std::size_t obj_statement_after(std::string_view text, std::size_t offset) {
  char last = '\\';  // What came before is not known.
  for (; offset < text.size(); ++offset) {
    if (text[offset] == '\n' && last != '\\') return offset + 1;
    if (static_cast<unsigned char>(text[offset]) > ' ') last = text[offset];
  }
  return text.size();
}

ObjCounts count_obj_statements(Scanner scanner) {
  ObjCounts counts{};
  for (; scanner.skip_blank_lines(); scanner.next_line()) {
    const std::string_view key = scanner.word();
    if (key == "v") ++counts[0];
    if (key == "vt") ++counts[1];
    if (key == "vn") ++counts[2];
    if (key == "f" || key == "fo") ++counts[3];
  }
  return counts;
}

/// Writes vertices to their places in `whole`, and appends all else to `part`.
class ObjPartParser {
 public:
  ObjPartParser(Scanner scanner, ObjCounts before, ObjText& whole, ObjText& part)
      : scanner_(scanner),
        first_position_(before[0]),
        seen_(before),
        totals_{whole.positions.size(), whole.uvs.size(), whole.normals.size()},
        whole_(whole),
        part_(part) {}

  void parse() {
    for (; scanner_.skip_blank_lines(); scanner_.next_line()) {
      const std::string_view key = scanner_.word();
      if (key == "v") {
        read_position();
      } else if (key == "f" || key == "fo" || (key == "l" && whole_.has_only_lines)) {
        read_face();
      } else if (key == "vt") {
        const float u = tamed(any_number());
        whole_.uvs[seen_[1]++] = {u, scanner_.more() ? tamed(any_number()) : 0};
      } else if (key == "vn") {
        whole_.normals[seen_[2]++] = unit_normal({any_number(), any_number(), any_number()});
      } else {
        read_other(key);
      }
    }
  }

 private:
  double any_number() {
    const std::optional<double> value = scanner_.try_number();
    if (!value) scanner_.fail_expected("a number");
    return *value;
  }

  void read_position() {
    whole_.positions[seen_[0]++] = scan_position(scanner_);
    // One more number is a weight, which only curves use. Three or four more are a colour.
    std::array<double, 3> more{};
    std::size_t count = 0;
    while (count < more.size() && scanner_.more()) more[count++] = any_number();
    if (count < more.size()) return;
    part_.colors.resize(seen_[0] - first_position_, uncolored);
    part_.colors.back() = tamed_color({more[0], more[1], more[2]});
  }

  void read_face() {
    const std::size_t first = part_.faces.corners.size();
    const bool has_attributes = totals_[1] + totals_[2] > 0;
    while (scanner_.more()) {
      const std::optional<std::int64_t> alone = has_attributes ? std::nullopt : scanner_.try_digits();
      const std::array<std::uint32_t, 3> corner =
          alone ? std::array{resolved(*alone, 0), ObjText::absent, ObjText::absent}
                : parse_corner(scanner_.word());
      part_.faces.corners.push_back(corner[0]);
      if (has_attributes) part_.attributes.push_back({corner[1], corner[2]});
    }
    if (whole_.has_only_lines) return part_.faces.sizes.push_back(part_.faces.corners.size() - first);
    if (part_.faces.close_face(first)) return;
    // Old exporters write loose edges as faces, but none ends a file in the middle of one.
    if (scanner_.finished()) scanner_.fail_expected("a face's three corners");
    if (has_attributes) part_.attributes.resize(first);
  }

  std::array<std::uint32_t, 3> parse_corner(std::string_view word) {
    std::array<std::uint32_t, 3> corner{ObjText::absent, ObjText::absent, ObjText::absent};
    const char* at = word.data();
    const char* const end = at + word.size();
    for (std::size_t kind = 0; kind < corner.size(); ++kind) {
      if (at != end && *at == '+') ++at;
      std::int64_t index = 0;
      const auto [stop, error] = std::from_chars(at, end, index);
      if (error == std::errc()) {
        corner[kind] = resolved(index, kind);
      } else if (kind == 0 || stop != at) {
        break;
      }
      if (stop == end || *stop == '#') {
        if (stop != end) scanner_.rest_of_line();
        return corner;
      }
      if (*stop != '/') break;
      at = stop + 1;
    }
    scanner_.fail_expected("a corner such as 7, 7/2, 7//3 or 7/2/3");
  }

  std::uint32_t resolved(std::int64_t index, std::size_t kind) {
    const std::size_t position =
        static_cast<std::size_t>(index) + (index < 0 ? seen_[kind] : -std::size_t{1});
    return position < totals_[kind] ? static_cast<std::uint32_t>(position) : out_of_range(index, kind);
  }

  std::uint32_t out_of_range(std::int64_t index, std::size_t kind) {
    if (kind > 0 && index == 0) return ObjText::absent;
    if (kind > 0 && totals_[kind] == 0) {
      if (!part_.first_doubt)
        doubt(fmt::format("ignoring {} indices, as the file has no such data", obj_kinds[kind]));
      return ObjText::absent;
    }
    if (index < 0) {
      scanner_.fail(
          fmt::format("there is no {} {}; {} come before this line", obj_kinds[kind], index, seen_[kind]));
    }
    scanner_.fail(fmt::format("there is no {} {}; the file has {}, numbered from 1", obj_kinds[kind], index,
                              totals_[kind]));
  }

  void read_other(std::string_view key) {
    for (const auto& [name, list] : obj_namings) {
      if (key != name) continue;
      (part_.*list).push_back({scanner_, part_.faces.sizes.size()});
      while (key.size() == 1 && scanner_.more()) scanner_.word();
      return;
    }
    if (key == "surf") {
      doubt("ignoring free-form surfaces; export them as polygons");
    } else if (std::find(std::begin(obj_passed_over), std::end(obj_passed_over), key) ==
               std::end(obj_passed_over)) {
      doubt("ignoring the unknown statement " + quoted_word(key));
    }
    while (scanner_.more()) scanner_.word();  // Unlike next_line, this follows continued lines.
  }

  void doubt(std::string cause) {
    if (!part_.first_doubt) part_.first_doubt = {scanner_, std::move(cause)};
  }

  Scanner scanner_;
  std::size_t first_position_;
  ObjCounts seen_, totals_;
  ObjText& whole_;
  ObjText& part_;
};

/// Leaves `part` empty, with its memory ready for the next.
void move_obj_part(ObjText& part, std::size_t first_position, ObjText& whole) {
  const auto move_all = [](auto& from, auto& to) {
    to.insert(to.end(), from.begin(), from.end());
    from.clear();
  };
  if (!part.colors.empty()) {
    if (whole.colors.empty()) reserve_on_huge_pages(whole.colors, whole.positions.size());
    whole.colors.resize(first_position, uncolored);
  }
  for (const auto& [name, list] : obj_namings) {
    for (ObjText::Naming& naming : part.*list) naming.face += whole.faces.sizes.size();
    move_all(part.*list, whole.*list);
  }
  move_all(part.colors, whole.colors);
  move_all(part.faces.corners, whole.faces.corners);
  move_all(part.faces.sizes, whole.faces.sizes);
  move_all(part.attributes, whole.attributes);
  if (!whole.first_doubt) whole.first_doubt = part.first_doubt;
}

void decode_obj_colors(ObjText& obj) {
  if (obj.colors.empty()) return;
  obj.colors.resize(obj.positions.size(), uncolored);
  std::vector<std::size_t> white;
  for (std::size_t i = 0; i < obj.colors.size(); ++i) {
    if (obj.colors[i] == uncolored) white.push_back(i);
  }
  decode_vertex_colors(obj.colors);
  for (const std::size_t vertex : white) obj.colors[vertex] = Color::all(1);
}

}  // namespace

ObjText parse_obj(std::string_view text, std::string_view name, std::size_t part_size) {
  const Scanner whole(text, name, Scanner::Layout::lines);
  std::vector<Scanner> scanners;
  for (std::size_t begin = 0; begin < text.size();) {
    const std::size_t end = obj_statement_after(text, begin + part_size);
    scanners.push_back(whole.part(begin, end));
    begin = end;
  }

  // Counting first tells each part where its vertices go, and what its negative indices mean.
  std::vector<ObjCounts> before(scanners.size() + 1);
  for_each_in_parallel(scanners.size(),
                       [&](std::size_t i) { before[i + 1] = count_obj_statements(scanners[i]); });
  for (std::size_t i = 1; i < before.size(); ++i) {
    for (std::size_t kind = 0; kind < before[i].size(); ++kind) before[i][kind] += before[i - 1][kind];
  }

  ObjText result;
  const auto [positions, uvs, normals, faces] = before.back();
  result.has_only_lines = faces == 0;
  resize_on_huge_pages(result.positions, positions);
  resize_on_huge_pages(result.uvs, uvs);
  resize_on_huge_pages(result.normals, normals);
  reserve_on_huge_pages(result.faces.sizes, faces);
  reserve_on_huge_pages(result.faces.corners, 4 * faces);
  reserve_on_huge_pages(result.attributes, uvs + normals > 0 ? 4 * faces : 0);
  // A few parts at a time, in memory that is used again: fresh pages cost more than the parsing.
  std::vector<ObjText> parts(8 * static_cast<std::size_t>(available_threads()));
  for (std::size_t first = 0; first < scanners.size(); first += parts.size()) {
    const std::size_t count = std::min(parts.size(), scanners.size() - first);
    for_each_in_parallel(count, [&](std::size_t i) {
      ObjPartParser(scanners[first + i], before[first + i], result, parts[i]).parse();
    });
    for (std::size_t i = 0; i < count; ++i) move_obj_part(parts[i], before[first + i][0], result);
  }
  decode_obj_colors(result);
  return result;
}

}  // namespace glint
