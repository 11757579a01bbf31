#include "formats/grids/nrrd_header.hpp"

#include <map>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"

namespace glint {
namespace {

class NrrdFields {
 public:
  NrrdFields(std::string_view bytes, const std::string& name) : text_(bytes), name_(name) {
    if (!bytes.starts_with("NRRD000")) fail("{}: not a NRRD file, which starts with \"NRRD000\"", name);
    next_line();
    for (std::string_view line; !(line = next_line()).empty();) {
      const std::size_t start = line.data() - bytes.data(), colon = line.find(':');
      if (line.starts_with('#') || (colon != line.npos && line.substr(colon).starts_with(":="))) continue;
      if (colon == line.npos)
        scanner(start, start + line.size()).fail("expected a field, such as \"sizes: 64 64 64\"");
      std::string key = lowercase(line.substr(0, colon));
      std::erase(key, ' ');
      places_[key] = {start + colon + 1, start + line.size()};
      if (key != "datafile" || find(key)->peek_word() != "LIST") continue;
      while (!(line = next_line()).empty()) listed.emplace_back(line);
      break;
    }
    // As blanks, the brackets and commas of vectors leave plain numbers at the same places.
    plain_ = bytes.substr(0, end);
    std::ranges::replace_if(
        plain_, [](char c) { return c == '(' || c == ')' || c == ','; }, ' ');
  }

  /// `key` has no spaces.
  std::optional<Scanner> find(const std::string& key, bool as_numbers = false) const {
    const auto found = places_.find(key);
    if (found == places_.end()) return std::nullopt;
    return Scanner(as_numbers ? plain_ : text_, name_).part(found->second.first, found->second.second);
  }
  Scanner require(const std::string& key) const {
    std::optional<Scanner> field = find(key);
    if (!field) fail("{}: the header has no \"{}\"", name_, key);
    return *field;
  }

  std::size_t end = 0;
  std::vector<std::string> listed;

 private:
  Scanner scanner(std::size_t from, std::size_t to) const { return Scanner(text_, name_).part(from, to); }
  std::string_view next_line() {
    const std::size_t stop = std::min(text_.find_first_of("\r\n", end), text_.size());
    std::string_view line = text_.substr(end, stop - end);
    end = std::min(stop + (text_.substr(stop).starts_with("\r\n") ? 2 : 1), text_.size());
    while (line.ends_with(' ') || line.ends_with('\t')) line.remove_suffix(1);
    return line;
  }

  std::string_view text_;
  const std::string& name_;
  std::string plain_;
  std::map<std::string, std::pair<std::size_t, std::size_t>> places_;
};

/// The index of the group, of names between bars, that has the rest of the field.
std::size_t nrrd_choice(Scanner field, std::initializer_list<std::string_view> groups,
                        std::string_view what) {
  const std::string_view given = field.rest_of_line();
  const std::string wanted = '|' + lowercase(given) + '|';
  for (const std::string_view& group : groups) {
    if (group.find(wanted) != group.npos) return &group - groups.begin();
  }
  field.fail(fmt::format("expected {}, but found {}", what, quoted_word(given)));
}

void read_nrrd_format(const NrrdFields& fields, NrrdHeader& header) {
  const std::size_t type = nrrd_choice(
      fields.require("type"),
      {"|signed char|int8|int8_t|", "|uchar|unsigned char|uint8|uint8_t|",
       "|short|short int|signed short|signed short int|int16|int16_t|",
       "|ushort|unsigned short|unsigned short int|uint16|uint16_t|", "|int|signed int|int32|int32_t|",
       "|uint|unsigned int|uint32|uint32_t|",
       "|longlong|long long|long long int|signed long long|signed long long int|int64|int64_t|",
       "|ulonglong|unsigned long long|unsigned long long int|uint64|uint64_t|", "|float|", "|double|"},
      "a type of number, such as short or float");
  header.number = type < 8 ? static_cast<NrrdHeader::Number>(type % 2) : NrrdHeader::Number::real;
  header.width = std::size_t{1} << (type < 8 ? type / 2 : type - 6);
  header.encoding = static_cast<NrrdHeader::Encoding>(
      nrrd_choice(fields.require("encoding"), {"|raw|", "|txt|text|ascii|", "|hex|", "|gz|gzip|"},
                  "raw, ascii, hex or gzip"));
  if (const auto field = fields.find("endian"))
    header.is_big_endian = nrrd_choice(*field, {"|little|", "|big|"}, "little or big") == 1;
  for (const auto& [key, skip, least] :
       {std::tuple("lineskip", &header.line_skip, 0), {"byteskip", &header.byte_skip, -1}}) {
    std::optional<Scanner> field = fields.find(key);
    if (field && ((*skip = field->integer()) < least || *skip > limits::grid_values))
      field->fail("this is out of range");
  }
}

/// Returns which of the file's axes are x, y and z.
std::vector<bool> read_nrrd_sizes(const NrrdFields& fields, NrrdHeader& header) {
  Scanner dimension = fields.require("dimension"), field = fields.require("sizes");
  const std::int64_t axes = dimension.integer();
  if (axes < 3 || axes > 16) dimension.fail(fmt::format("a volume has 3 dimensions, not {}", axes));
  std::vector<std::int64_t> sizes(axes);
  for (std::int64_t& size : sizes) size = field.integer("a size for each dimension");
  std::vector<bool> spatial(axes, true);
  std::int64_t left = axes, channels = 1;
  if (left > 3 && (sizes[0] == 1 || sizes[0] == 3)) {
    channels = sizes[0];
    spatial[0] = false;
    --left;
  }
  for (std::int64_t i = axes - 1; left > 3; --i, --left) {
    if (sizes[i] != 1) field.fail("a volume has three sizes, after one of 3 if it has colours");
    spatial[i] = false;
  }
  const std::int64_t* size = &sizes[spatial[0] ? 0 : 1];
  try {
    header.values = Grid::value_count({size[0], size[1], size[2]}, channels);
  } catch (const Error& error) {
    field.fail(error.what());
  }
  std::copy_n(size, 3, header.size.begin());
  header.channels = static_cast<int>(channels);
  return spatial;
}

void read_nrrd_space(const NrrdFields& fields, const std::vector<bool>& spatial, NrrdHeader& header) {
  // One number an axis, or NaN.
  const auto numbers = [&](const std::string& key) {
    Vec3 values = Vec3::all(std::numeric_limits<double>::quiet_NaN());
    std::optional<Scanner> field = fields.find(key);
    for (int i = 0, axis = 0; field && axis < 3; ++i) {
      const std::optional<double> value = field->try_number();
      if (!value) field->fail_expected("a number for each dimension");
      if (spatial[i]) values[axis++] = *value;
    }
    return values;
  };
  const auto vector = [](Scanner& field) { return Vec3{field.number(), field.number(), field.number()}; };
  const Vec3 spacings = numbers("spacings"), lows = numbers("axismins"), highs = numbers("axismaxs");
  std::optional<Scanner> directions = fields.find("spacedirections", true);
  Transform& map = header.placement;
  for (int axis = 0; axis < 3; ++axis) {
    const double spacing =
        std::isnan(spacings[axis]) ? (highs[axis] - lows[axis]) / header.size[axis] : spacings[axis];
    if (!std::isnan(spacing)) map.linear(axis, axis) = spacing;
    if (!std::isnan(lows[axis])) map.offset[axis] = lows[axis];
    if (!directions) continue;
    if (directions->peek_word() == "none") directions->word();
    map.linear.col(axis) = vector(*directions).eigen();
  }
  // That is the centre of the first voxel.
  if (std::optional<Scanner> origin = fields.find("spaceorigin", true))
    map.offset = vector(*origin) - map.vector(Vec3::all(0.5));

  // Slices are stacked along z. A patient's front is at -y, unless the space says otherwise.
  header.upright = Transform::rotation({1, 0, 0}, -90);
  std::optional<Scanner> space = fields.find("space");
  const std::string name = space ? lowercase(space->rest_of_line()) : "";
  if (name.starts_with("ras") || name.starts_with("right-anterior"))
    header.upright = Transform::rotation({0, 1, 0}, 180) * header.upright;
  if (name.starts_with("las") || name.starts_with("left-anterior"))
    header.upright = Transform::scaling({1, 1, -1}) * header.upright;
}

/// A name, a LIST of them, or a pattern such as "slice%03d.raw 1 90 1".
std::vector<std::string> nrrd_data_files(const NrrdFields& fields) {
  std::optional<Scanner> field = fields.find("datafile");
  if (!field || !fields.listed.empty()) return fields.listed;
  std::string_view whole = field->rest();
  whole.remove_prefix(std::min(whole.find_first_not_of(" \t"), whole.size()));
  const std::string_view pattern = field->word();
  const std::size_t percent = pattern.find('%'),
                    letter = pattern.find_first_not_of("0123456789", percent + 1);
  if (percent == pattern.npos || letter == pattern.npos || pattern[letter] != 'd' || !field->more())
    return {std::string(whole)};
  int digits = 0;
  std::from_chars(&pattern[percent + 1], &pattern[letter], digits);
  const double first = field->number(), last = field->number(), step = field->number(),
               steps = (last - first) / step;
  if (!(steps >= 0 && steps < limits::grid_side) || digits > 20)
    field->fail("these numbers are out of range");
  std::vector<std::string> names;
  for (int i = 0; i <= steps; ++i) {
    names.push_back(fmt::format("{}{:0{}.0f}{}", pattern.substr(0, percent), first + i * step,
                                std::max(digits, 1), pattern.substr(letter + 1)));
  }
  return names;
}

}  // namespace

NrrdHeader read_nrrd_header(std::string_view bytes, const std::string& name) {
  const NrrdFields fields(bytes, name);
  NrrdHeader header;
  read_nrrd_format(fields, header);
  read_nrrd_space(fields, read_nrrd_sizes(fields, header), header);
  header.data_files = nrrd_data_files(fields);
  header.data_start = fields.end;
  return header;
}

}  // namespace glint
