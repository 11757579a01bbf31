#include "formats/models/3mf/slicer_project.hpp"

#include "base/fail.hpp"
#include "base/number_text.hpp"
#include "formats/json/parse.hpp"
#include "formats/models/gltf/value.hpp"
#include "formats/models/xml_file.hpp"
#include "formats/text.hpp"

namespace glint::three_mf {
namespace {

std::string_view metadata_of(pugi::xml_node node, const char* key) {
  return node.find_child_by_attribute("metadata", "key", key).attribute("value").value();
}

std::uint32_t metadata_number(pugi::xml_node node, const char* key) {
  return number_from_text<std::uint32_t>(metadata_of(node, key)).value_or(0);
}

SlicerPart slicer_part(const XmlFile& xml, pugi::xml_node node) {
  SlicerPart part{std::string(metadata_of(node, "name")), metadata_number(node, "extruder")};
  for (const std::string_view type : {std::string_view(node.attribute("subtype").value()),
                                      metadata_of(node, "volume_type"), metadata_of(node, "part_type")})
    part.is_printed = part.is_printed && (type.empty() || type == "normal_part" || type == "ModelPart");
  part.is_printed = part.is_printed && metadata_of(node, "modifier") != "1";
  part.component = xml.index(node, "id", 0);
  part.first = xml.index(node, "firstid", part.first);
  part.last = xml.index(node, "lastid", part.last);
  return part;
}

/// Both families of slicers write it in nearly the same way.
void read_model_settings(std::string bytes, const std::string& place, SlicerProject& project) {
  const XmlFile xml(std::move(bytes), place);
  for (const pugi::xml_node node : xml.root().children("object")) {
    SlicerObject object{std::string(metadata_of(node, "name")), metadata_number(node, "extruder")};
    for (const pugi::xml_node child : node) {
      if (const std::string_view kind = child.name(); kind == "part" || kind == "volume")
        (child.attribute("firstid").empty() ? object.components : object.runs)
            .push_back(slicer_part(xml, child));
    }
    project.objects[xml.index(node, "id")] = std::move(object);
  }
  for (const pugi::xml_node node : xml.root().children("plate")) {
    auto& plate = project.plates.emplace_back();
    for (const pugi::xml_node item : node.children("model_instance"))
      plate.emplace(metadata_number(item, "object_id"), metadata_number(item, "instance_id"));
  }
}

void read_bambu_settings(std::string bytes, const std::string& place, SlicerProject& project) {
  JsonSource source{.name = place, .text = decode_text(std::move(bytes), place)};
  const Json root = parse_json(source);
  for (const GltfValue color : GltfValue(&root)["filament_colour"].items())
    project.filament_colors.emplace_back(color.text());
}

/// The items of a line such as `; key = a;"b"`, without their quotes.
std::vector<std::string> prusa_setting(std::string_view text, std::string_view key,
                                       std::string_view separators) {
  const std::string start = fmt::format("; {} = ", key);
  const std::size_t at = text.find(start);
  if (at == std::string_view::npos) return {};
  text.remove_prefix(at + start.size());
  std::vector<std::string> items(1);
  for (const char c : text.substr(0, text.find_first_of("\r\n"))) {
    if (separators.find(c) != std::string_view::npos) {
      items.emplace_back();
    } else if (c != '"' && c != ' ') {
      items.back() += c;
    }
  }
  return items;
}

void read_prusa_settings(std::string bytes, const std::string& place, SlicerProject& project) {
  const std::string text = decode_text(std::move(bytes), place);
  // An extruder's colour, where it has one, hides that of its filament.
  std::vector<std::string>& colors = project.filament_colors = prusa_setting(text, "extruder_colour", ";");
  const std::vector<std::string> filaments = prusa_setting(text, "filament_colour", ";");
  colors.resize(std::max(colors.size(), filaments.size()));
  for (std::size_t i = 0; i < filaments.size(); ++i) {
    if (colors[i].empty()) colors[i] = filaments[i];
  }
  const std::vector<std::string> outline = prusa_setting(text, "bed_shape", ",x");
  for (std::size_t i = 0; i + 1 < outline.size(); i += 2) {
    const auto coordinate = [&](std::size_t k) {
      return tamed(number_from_text<double>(outline[k]).value_or(0));
    };
    project.bed.include(Vec3{coordinate(i), coordinate(i + 1), 0});
  }
}

}  // namespace

const SlicerPart* SlicerObject::component(std::size_t index, std::uint32_t id) const {
  // Parts that share a mesh have one id.
  if (index < components.size() && components[index].component == id) return &components[index];
  const auto found = std::ranges::find(components, id, &SlicerPart::component);
  return found != components.end() ? &*found : nullptr;
}

// Nine beds fill a growing square: first its right side, upwards, and then its top, from the left.
std::optional<std::size_t> SlicerProject::bed_at(const Vec3& place) const {
  constexpr std::size_t numbers[3][3] = {{0, 1, 4}, {2, 3, 5}, {6, 7, 8}};
  const double gap = std::min(100.0, 0.3 * length(bed.size()));
  const auto cell = [&](int axis) {
    return (place[axis] - bed.low[axis] + gap / 2) / (bed.size()[axis] + gap);
  };
  if (!(cell(0) >= 0 && cell(0) < 3 && cell(1) >= 0 && cell(1) < 3)) return std::nullopt;
  return numbers[static_cast<int>(cell(1))][static_cast<int>(cell(0))];
}

SlicerProject read_slicer_project(ZipArchive& archive, const ModelFile& file) {
  SlicerProject project;
  using Read = void (*)(std::string, const std::string&, SlicerProject&);
  for (const auto& [uri, read] :
       {std::pair<const char*, Read>{"Metadata/model_settings.config", read_model_settings},
        {"Metadata/Slic3r_PE_model.config", read_model_settings},
        {"Metadata/project_settings.config", read_bambu_settings},
        {"Metadata/Slic3r_PE.config", read_prusa_settings}}) {
    try {
      if (const auto name = archive.find(uri)) read(archive.read(*name), archive.place(*name), project);
    } catch (const Error& error) {
      file.warn(fmt::format("{}; ignoring these settings of the slicer", error.what()));
    }
  }
  return project;
}

}  // namespace glint::three_mf
