#include "formats/ies.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/scanner.hpp"
#include "formats/text.hpp"

namespace glint {
namespace {

/// Where the value of the line "TILT=" starts. Before it come the year, and keywords or free text.
std::size_t find_tilt(std::string_view lower, const std::string& name) {
  for (std::size_t at = lower.find("tilt"); at != std::string_view::npos; at = lower.find("tilt", at + 4)) {
    const std::size_t before = lower.substr(0, at).find_last_not_of(" \t");
    const std::size_t after = lower.find_first_not_of(" \t", at + 4);
    const bool starts_line =
        before == std::string_view::npos || lower[before] == '\n' || lower[before] == '\r';
    if (starts_line && after != std::string_view::npos && lower[after] == '=') return after + 1;
  }
  fail("{}: this is no IES file (LM-63), as no line starts with TILT=", name);
}

/// A count of numbers that are yet to come, so it can be no more than the bytes that are left.
std::size_t read_ies_count(Scanner& scanner, std::string_view what, std::int64_t least) {
  const std::int64_t count = scanner.integer(what);
  if (count < least) scanner.fail(fmt::format("{} must be at least {}, but is {}", what, least, count));
  if (static_cast<std::size_t>(count) > scanner.bytes_left())
    scanner.fail(fmt::format("{} is {}, but the file is too short to hold them", what, count));
  return static_cast<std::size_t>(count);
}

/// The lamp is taken to burn as it was measured, so the factors for other tilts are passed over.
void skip_tilt(Scanner& scanner) {
  if (!scanner.more()) return;
  const std::string kind = lowercase(scanner.peek_word());
  if (kind != "none" && kind != "include") return scanner.next_line();
  scanner.word();
  if (kind == "none") return;
  scanner.number("the lamp's geometry");
  const std::size_t pairs = read_ies_count(scanner, "the number of tilt angles", 0);
  for (std::size_t i = 0; i < 2 * pairs; ++i) scanner.number("a tilt angle or its factor");
}

/// Planes that go all round may pass through 0, as in 270, 315, 0, 45, 90.
std::vector<float> read_ies_angles(Scanner& scanner, std::size_t count, std::string_view what,
                                   bool go_round) {
  std::vector<float> angles;
  while (angles.size() < count) {
    const double number = scanner.number(what);
    if (std::abs(number) > 360)
      scanner.fail(fmt::format("{} must be from -360 to 360, but is {}", what, number));
    auto angle = static_cast<float>(number);
    if (!angles.empty() && angle < angles.back()) {
      if (!go_round || angle > angles.front() || angle + 360 < angles.back())
        scanner.fail(fmt::format("angles must rise, but {} follows {}", angle, angles.back()));
      angle += 360;
    }
    angles.push_back(angle);
  }
  return angles;
}

/// Many makers leave out the plane at 360, which is that at 0.
void close_planes(Photometry& lamp) {
  const float span = lamp.horizontal.back() - lamp.horizontal.front();
  if (lamp.horizontal.size() == 1 || span == 90 || span == 180 || span >= 360) return;
  lamp.horizontal.push_back(lamp.horizontal.front() + 360);
  const std::vector<float> first(lamp.shares.begin(), lamp.shares.begin() + std::ssize(lamp.vertical));
  lamp.shares.insert(lamp.shares.end(), first.begin(), first.end());
}

/// Light reaches as far as the angle after the last that has any.
double last_lit_angle(const Photometry& lamp) {
  const std::size_t rows = lamp.vertical.size();
  std::size_t last = 0;
  for (std::size_t i = 0; i < lamp.shares.size(); ++i) {
    if (lamp.shares[i] > 0) last = std::max(last, i % rows);
  }
  return std::clamp(lamp.vertical[std::min(last + 1, rows - 1)], 0.0F, 180.0F);
}

}  // namespace

Photometry decode_ies(std::string bytes, const std::string& name) {
  std::string text = decode_text(std::move(bytes), name);
  std::ranges::replace(text, ',', ' ');
  const std::string lower = lowercase(text);
  Scanner scanner(text, name);
  const std::size_t tilt = find_tilt(lower, name);
  scanner.skip(tilt);
  skip_tilt(scanner);

  Photometry lamp;
  scanner.number("the number of lamps");
  scanner.number("the lumens a lamp");
  double factor = scanner.number("the candela multiplier");
  const std::size_t rows = read_ies_count(scanner, "the number of vertical angles", 1);
  const std::size_t planes = read_ies_count(scanner, "the number of horizontal angles", 1);
  const std::int64_t type = scanner.integer("the photometric type");
  if (type < 1 || type > 3)
    scanner.fail(fmt::format("the photometric type must be 1 (C), 2 (B) or 3 (A), but is {}", type));
  lamp.type = static_cast<Photometry::Type>(type);
  for (const char* what : {"the units", "the width", "the length", "the height"}) scanner.number(what);
  // Some makers write 0 for a factor that they did not measure.
  const auto given = [](double value) { return value > 0 ? value : 1; };
  factor = given(factor) * given(scanner.number("the ballast factor"));
  // A second factor until 1991. From 1995 it is unused, and in 2019 it tells how the file was made.
  const double second = scanner.number("the number after the ballast factor");
  if (lower.substr(0, std::min<std::size_t>(tilt, 24)).find("lm-63") == std::string::npos)
    factor *= given(second);
  scanner.number("the watts");

  const bool is_c = lamp.type == Photometry::Type::c;
  lamp.vertical = read_ies_angles(scanner, rows, "a vertical angle", false);
  lamp.horizontal = read_ies_angles(scanner, planes, "a horizontal angle", is_c);
  // A meter's noise leaves small negative values.
  while (lamp.shares.size() / rows < planes)
    lamp.shares.push_back(static_cast<float>(std::clamp(scanner.number("a candela value"), 0.0, 1e30)));
  const float peak = std::ranges::max(lamp.shares);
  if (peak == 0) fail("{}: the lamp gives no light, as all its candela values are 0", name);
  for (float& share : lamp.shares) share /= peak;
  lamp.peak = std::min(peak * factor, 1e30);
  if (is_c) close_planes(lamp);
  if (is_c && rows > 1) lamp.reach = last_lit_angle(lamp);
  return lamp;
}

}  // namespace glint
