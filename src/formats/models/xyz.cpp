// Point clouds as columns of text. No standard says what follows x, y and z, so the values have to tell.
#include <algorithm>

#include "base/fail.hpp"
#include "formats/models/model_limits.hpp"
#include "formats/models/reader.hpp"
#include "formats/text.hpp"
#include "scene/normals.hpp"

namespace glint {
namespace {

constexpr std::size_t most_xyz_columns = 16;

struct XyzRow {
  std::array<double, most_xyz_columns> values{};
  std::size_t size = 0;

  Vec3 triple(std::size_t first) const { return {values[first], values[first + 1], values[first + 2]}; }
};

/// Turns separators into blanks. Commas are decimal points if the last line has columns without them.
void blank_xyz_separators(std::string& text) {
  const std::string_view body = std::string_view(text).substr(0, text.find_last_of("0123456789") + 1);
  const std::string_view line = body.substr(body.find_last_of("\r\n") + 1);
  std::size_t words = 0;
  for (Scanner scanner(line, ""); !scanner.word().empty();) ++words;
  const bool decimal_commas =
      line.find(';') != std::string_view::npos ||
      (words >= 3 && line.find(", ") == std::string_view::npos && line.find(",\t") == std::string_view::npos);
  for (char& c : text) c = c == ';' || c == '"' || (c == ',' && !decimal_commas) ? ' ' : c;
}

/// Stops at the first word that is no number.
XyzRow scan_xyz_row(Scanner& scanner) {
  XyzRow row;
  while (row.size < most_xyz_columns) {
    const std::optional<double> number = scanner.try_number();
    if (!number) break;
    row.values[row.size++] = *number;
  }
  return row;
}

/// Moves past titles and column names. Returns whether a count of points was among them, as in Leica's PTS.
bool skip_xyz_header(Scanner& scanner) {
  constexpr int most_header_lines = 64;
  bool has_count = false;
  Scanner ahead = scanner;
  for (int line = 0; line < most_header_lines && ahead.skip_blank_lines(); ++line, ahead.next_line()) {
    const Scanner start = ahead;
    const std::size_t size = scan_xyz_row(ahead).size;
    if (size >= 3) {
      scanner = start;
      return has_count;
    }
    if (size == 0 && has_count && ahead.word().size() <= 2 && scan_xyz_row(ahead).size >= 3)
      start.fail("this looks like a molecule; glint reads .xyz files of points, as x y z on each line");
    has_count = has_count || size == 1;
  }
  return has_count;
}

/// The first column of each triple, or 0 for none.
struct XyzColumns {
  std::size_t normal = 0, color = 0, needed = 3;
  float white = 1;
};

/// Rows from all over the file, as its start may be all black or all misses.
std::vector<XyzRow> sample_xyz_rows(const Scanner& body) {
  constexpr std::size_t samples = 256;
  std::vector<XyzRow> rows;
  for (std::size_t i = 0; i < samples; ++i) {
    Scanner scanner =
        body.part(body.offset() + body.bytes_left() * i / samples, body.offset() + body.bytes_left());
    if (i > 0) scanner.next_line();
    scanner.skip_blank_lines();
    const XyzRow row = scan_xyz_row(scanner);
    if (row.size >= 3 && is_finite(row.triple(0)) && (rows.empty() || row.size == rows[0].size))
      rows.push_back(row);
  }
  return rows;
}

XyzColumns guess_xyz_columns(const std::vector<XyzRow>& rows, bool intensity_first) {
  XyzColumns columns;
  const std::size_t size = rows.empty() ? 3 : rows[0].size;
  const auto all_have = [&](std::size_t first, const auto& quality) {
    return std::ranges::all_of(rows, [&](const XyzRow& row) { return quality(row.triple(first)); });
  };
  const auto is_zero = [](const Vec3& v) { return v == Vec3{} || !is_finite(v); };
  const auto is_unit = [&](const Vec3& v) { return is_zero(v) || std::abs(length(v) - 1) < 0.01; };
  // From the right, so that neither a dark colour nor an intensity of 0 is taken for part of a normal.
  for (std::size_t first = size - 3; first >= 3 && columns.normal == 0; --first) {
    if (all_have(first, is_unit) && !all_have(first, is_zero)) columns.normal = first;
  }
  const std::size_t start = intensity_first && (size == 7 || size == 10) ? 4 : 3;
  for (std::size_t first = start; first + 3 <= size && columns.color == 0; ++first) {
    if (columns.normal != 0 && first + 3 > columns.normal && first < columns.normal + 3) continue;
    for (const double white : {1, 255, 65535}) {
      const auto fits = [&](const Vec3& v) {
        const bool whole = v == Vec3{std::floor(v.x()), std::floor(v.y()), std::floor(v.z())};
        return max_component(-v) <= 0 && max_component(v) <= white && (white == 1 || whole);
      };
      if (!all_have(first, fits) || all_have(first, is_zero)) continue;
      columns.color = first;
      columns.white = static_cast<float>(white);
      break;
    }
  }
  columns.needed = std::max(columns.normal, columns.color) + 3;
  return columns;
}

}  // namespace

Model read_xyz(ModelFile& file) {
  file.bytes = decode_text(std::move(file.bytes), file.name());
  blank_xyz_separators(file.bytes);
  Scanner scanner(file.bytes, file.name(), Scanner::Layout::lines);
  const bool has_count = skip_xyz_header(scanner);
  const XyzColumns columns = guess_xyz_columns(sample_xyz_rows(scanner), has_count);
  Mesh points;
  for (; scanner.skip_blank_lines(); scanner.next_line()) {
    const XyzRow row = scan_xyz_row(scanner);
    if (has_count && row.size == 1 && !scanner.more()) continue;  // The count of a further scan.
    if (row.size < columns.needed)
      scanner.fail_expected(row.size < 3 ? "a coordinate" : "as many numbers as on other lines");
    if (points.positions.size() == limits::points)
      scanner.fail(fmt::format("there are more points than the limit of {}", limits::points));
    points.positions.push_back(row.triple(0));
    if (columns.normal != 0) points.normals.push_back(unit_normal(row.triple(columns.normal)));
    if (columns.color != 0) points.colors.push_back(tamed_color(row.triple(columns.color)));
  }
  decode_vertex_colors(points.colors, columns.white);
  return point_cloud_model(std::move(points), file);
}

}  // namespace glint
