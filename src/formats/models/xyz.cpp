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

/// Stands for the commas or semicolons between cells. To a Scanner it is a blank.
constexpr char xyz_separator = '\x1F';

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
  const bool by_tabs = line.find_first_of(decimal_commas ? ";" : ",;") == std::string_view::npos;
  for (char& c : text) {
    if (c == ';' || (c == ',' && !decimal_commas) || (c == '\t' && by_tabs)) c = xyz_separator;
    if (c == '"') c = ' ';
  }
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

/// For each cell of the scanner's line, whether it holds something.
std::vector<bool> filled_xyz_cells(std::string_view text, const Scanner& scanner) {
  text.remove_prefix(text.substr(0, scanner.offset()).find_last_of("\r\n") + 1);
  std::vector<bool> filled(1);
  for (const char c : text.substr(0, text.find_first_of("\r\n"))) {
    if (c == xyz_separator) filled.push_back(false);
    if (static_cast<unsigned char>(c) > ' ') filled.back() = true;
  }
  return filled;
}

/// Moves the numbers of a row with empty cells to the columns that they have in a full one, and leaves NaN in
/// the gaps. Returns false for a row that is short for another reason.
bool spread_xyz_row(XyzRow& row, const std::vector<bool>& filled, const std::vector<bool>& of_full_row) {
  XyzRow spread;
  std::size_t next = 0;
  bool has_gap = false;
  for (std::size_t cell = 0; cell < of_full_row.size() && spread.size < most_xyz_columns; ++cell) {
    const bool has_value = cell < filled.size() && filled[cell];
    if (has_value && !of_full_row[cell]) return false;
    if (!of_full_row[cell]) continue;
    has_gap = has_gap || (cell < filled.size() && !has_value);
    spread.values[spread.size++] = has_value && next < row.size ? row.values[next++] : std::nan("");
  }
  if (has_gap) row = spread;
  return has_gap;
}

/// Moves past titles and column names. Returns whether a count of points was among them, as in Leica's PTS.
bool skip_xyz_header(std::string_view text, Scanner& scanner) {
  constexpr int most_header_lines = 64;
  bool has_count = false;
  Scanner ahead = scanner;
  for (int line = 0; line < most_header_lines && ahead.skip_blank_lines(); ++line, ahead.next_line()) {
    const Scanner start = ahead;
    const std::size_t size = scan_xyz_row(ahead).size;
    if (size >= 3 || (size == 2 && !ahead.more() && filled_xyz_cells(text, start).size() >= 3)) {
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

struct XyzSample {
  std::vector<XyzRow> rows;        ///< Full ones.
  std::vector<bool> filled_cells;  ///< Of those.
};

/// Rows from all over the file, as its start may be all black or all misses.
XyzSample sample_xyz_rows(std::string_view text, const Scanner& body) {
  constexpr std::size_t samples = 256;
  XyzSample sample;
  std::vector<XyzRow>& rows = sample.rows;
  for (std::size_t i = 0; i < samples; ++i) {
    Scanner scanner =
        body.part(body.offset() + body.bytes_left() * i / samples, body.offset() + body.bytes_left());
    if (i > 0) scanner.next_line();
    scanner.skip_blank_lines();
    const std::vector<bool> filled = filled_xyz_cells(text, scanner);
    const XyzRow row = scan_xyz_row(scanner);
    if (row.size < 3 || !is_finite(row.triple(0))) continue;
    // Those so far had gaps.
    if (!rows.empty() && row.size > rows[0].size && spread_xyz_row(rows[0], sample.filled_cells, filled))
      rows.clear();
    if (rows.empty()) sample.filled_cells = filled;
    if (rows.empty() || row.size == rows[0].size) rows.push_back(row);
  }
  return sample;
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
  const bool has_count = skip_xyz_header(file.bytes, scanner);
  const XyzSample sample = sample_xyz_rows(file.bytes, scanner);
  const XyzColumns columns = guess_xyz_columns(sample.rows, has_count);
  const std::size_t full_size = sample.rows.empty() ? 0 : sample.rows[0].size;
  Mesh points;
  std::optional<Scanner> first_gap;
  std::size_t gaps = 0;
  for (; scanner.skip_blank_lines(); scanner.next_line()) {
    const Scanner start = scanner;
    XyzRow row = scan_xyz_row(scanner);
    if (has_count && row.size == 1 && !scanner.more()) continue;  // The count of a further scan.
    if (row.size < full_size &&
        spread_xyz_row(row, filled_xyz_cells(file.bytes, start), sample.filled_cells)) {
      const auto lacks = [&](std::size_t first) { return !is_finite(row.triple(first)); };
      if ((lacks(0) || lacks(columns.normal) || lacks(columns.color)) && gaps++ == 0) first_gap = start;
      if (columns.color != 0 && lacks(columns.color))
        std::fill_n(&row.values[columns.color], 3, 0.8 * columns.white);
    }
    if (row.size < columns.needed)
      scanner.fail_expected(row.size < 3 ? "a coordinate" : "as many numbers as on other lines");
    if (points.positions.size() == limits::points)
      scanner.fail(fmt::format("there are more points than the limit of {}", limits::points));
    points.positions.push_back(row.triple(0));
    if (columns.normal != 0) points.normals.push_back(unit_normal(row.triple(columns.normal)));
    if (columns.color != 0) points.colors.push_back(tamed_color(row.triple(columns.color)));
  }
  if (first_gap) {
    file.warn(
        fmt::format("{}: a cell is empty{}; a point that lacks a coordinate is left out, and one that lacks "
                    "a colour is grey",
                    first_gap->place(), gaps > 1 ? fmt::format(", as on {} more lines", gaps - 1) : ""));
  }
  decode_vertex_colors(points.colors, columns.white);
  return point_cloud_model(std::move(points), file);
}

}  // namespace glint
