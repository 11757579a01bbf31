#include "base/files.hpp"
#include "base/srgb.hpp"
#include "formats/mitsuba/geometry.hpp"
#include "formats/models/ply_values.hpp"

// Mitsuba makes one attribute "vertex_NAME" of the properties NAME_0, NAME_1 and NAME_2, or the like.
namespace glint::mitsuba {
namespace {

/// Indices of the element's properties, one a channel. One that stands alone serves all three.
std::optional<std::array<std::size_t, 3>> channels_of(const PlyElement& element, const std::string& stem) {
  const std::string start = stem + '_';
  std::vector<std::array<std::string, 3>> spellings;
  for (const char* ends : {"012", "xyz", "rgb", "123"})
    spellings.push_back({start + ends[0], start + ends[1], start + ends[2]});
  if (stem == "color") {
    for (const char* kind : {"", "diffuse_"})
      spellings.push_back(
          {kind + std::string("red"), kind + std::string("green"), kind + std::string("blue")});
    spellings.push_back({"r", "g", "b"});
  }
  spellings.push_back({stem, stem, stem});
  const std::size_t none = element.properties.size();
  const auto index_of = [&](const std::string& name) {
    return static_cast<std::size_t>(std::ranges::find(element.properties, name, &PlyProperty::name) -
                                    element.properties.begin());
  };
  for (const auto& names : spellings) {
    const std::size_t first = index_of(names[0]), second = index_of(names[1]), third = index_of(names[2]);
    if (first != none)
      return second != none && third != none ? std::array{first, second, third}
                                             : std::array{first, first, first};
  }
  return std::nullopt;
}

/// Whole numbers are shares of their type's range, in sRGB.
double linear_value(double stored, PlyType type) {
  if (type == PlyType::float32 || type == PlyType::float64) return stored;
  const int bits = 8 * static_cast<int>(size_of(type)) - (static_cast<int>(type) % 2 == 0 ? 1 : 0);
  return srgb_to_linear(std::max(stored, 0.0) / (std::ldexp(1.0, bits) - 1));
}

/// Gives the length of each list in its place. The PLY reader has found the file sound.
void read_ply_record(auto& values, const PlyElement& element, std::vector<double>& record) {
  record.clear();
  for (const PlyProperty& property : element.properties) {
    if (!property.length_type) {
      record.push_back(linear_value(values.value(property.type), property.type));
      continue;
    }
    record.push_back(values.has_value() ? values.value(*property.length_type) : 0);
    const auto length = static_cast<std::size_t>(record.back());
    for (std::size_t i = 0; i < length; ++i) values.list_item(property.type, length);
  }
}

std::vector<Color> attribute_values(auto values, const PlyHeader& header, const std::string& attribute) {
  std::vector<Color> found;
  std::vector<double> record;
  for (const PlyElement& element : header.elements) {
    const auto channels = attribute.starts_with(element.name + '_')
                              ? channels_of(element, attribute.substr(element.name.size() + 1))
                              : std::nullopt;
    const auto corners = std::ranges::find_if(element.properties, [](const PlyProperty& property) {
      return property.length_type && property.name.starts_with("vertex_ind");
    });
    for (std::size_t i = 0; i < element.count; ++i) {
      values.begin_element(element, i);
      read_ply_record(values, element, record);
      values.end_element();
      if (!channels) continue;
      const double triangles = corners != element.properties.end()
                                   ? std::max(record[corners - element.properties.begin()] - 2, 0.0)
                                   : 1;
      const auto [red, green, blue] = *channels;
      found.insert(found.end(), static_cast<std::size_t>(triangles),
                   tamed_color({record[red], record[green], record[blue]}));
    }
    if (channels) break;
  }
  return found;
}

}  // namespace

std::vector<Color> read_ply_attribute(const ModelFile& file, const std::string& attribute) {
  const PlyHeader header =
      parse_ply_header(file.bytes, file.name(), [](const std::string& /*said before*/) {});
  return with_ply_values(header, file.bytes, file.name(),
                         [&](auto values) { return attribute_values(values, header, lowercase(attribute)); });
}

}  // namespace glint::mitsuba
