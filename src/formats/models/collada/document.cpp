#include "formats/models/collada/document.hpp"

#include "formats/models/classic_material.hpp"
#include "formats/paths.hpp"
#include "formats/scanner.hpp"

namespace glint::collada {

Vec3 Table::vector(std::size_t item, Vec3 fallback) const {
  for (int i = 0; item < size() && i < 3 && static_cast<std::size_t>(i) < stride; ++i)
    fallback[i] = numbers[item * stride + i];
  return fallback;
}

Document::Document(std::string bytes, std::string name) : XmlFile(std::move(bytes), std::move(name)) {
  if (!is(root(), "COLLADA")) fail(root(), "expected <COLLADA>");
  root().find_node([&](Element element) {
    if (const std::string_view id = element.attribute("id").value(); !id.empty()) by_id_.emplace(id, element);
    return false;
  });
  tool = first_below(root().child("asset"), "authoring_tool").child_value();
  is_from_blender = names_physical_blender(tool);
}

// Exporters give one id to things of several kinds, and not all of them escape their URLs.
Element Document::find(std::string_view kind, std::string_view url) const {
  if (url.starts_with('#')) url.remove_prefix(1);
  for (const std::string& id : {std::string(url), percent_decoded(url)}) {
    for (auto entry = by_id_.lower_bound(id); entry != by_id_.end() && entry->first == id; ++entry) {
      if (kind.empty() || is(entry->second, kind)) return entry->second;
    }
  }
  return {};
}

Element Document::source_of(Element input) const {
  const char* id = input.attribute("source").value();
  if (*id == '#') ++id;
  // Some use the same ids in each mesh.
  const auto [first, last] = by_id_.equal_range(id);
  const bool is_shared = first != last && std::next(first) != last;
  const Element own =
      is_shared ? input.parent().parent().find_child_by_attribute("source", "id", id) : Element();
  return own.empty() ? find("source", id) : own;
}

std::vector<double> Document::list(Element element) const {
  std::vector<double> values;
  for (Scanner scanner(element.child_value(), ""); scanner.more();) {
    const std::optional<double> value = scanner.try_number();
    if (!value) fail(element, "expected a number, found " + quoted_word(scanner.word()));
    values.push_back(*value);
  }
  return values;
}

std::vector<std::uint32_t> Document::indices(Element element) const {
  std::vector<std::uint32_t> result;
  for (const double value : list(element))
    result.push_back(value >= 0 && value < no_index ? static_cast<std::uint32_t>(value) : no_index);
  return result;
}

Table Document::table(Element source) const {
  const Element accessor = first_below(source, "accessor");
  Element array = source.child("float_array");
  if (array.empty()) array = find("float_array", accessor.attribute("source").value());
  Table result{list(array)};
  const std::size_t offset = std::min<std::size_t>(index(accessor, "offset", 0), result.numbers.size());
  result.numbers.erase(result.numbers.begin(), result.numbers.begin() + static_cast<std::ptrdiff_t>(offset));
  const std::size_t named = all_below(accessor, "param").size();
  result.stride = std::max<std::size_t>(index(accessor, "stride", named), 1);
  // The last item of an interleaved array is short by the offset.
  if (offset > 0 && result.stride <= offset + result.numbers.size() &&
      result.numbers.size() % result.stride != 0)
    result.numbers.resize((result.size() + 1) * result.stride);
  return result;
}

Element first_below(Element top, std::string_view kind) {
  return top.find_node([&](Element element) { return is(element, kind); });
}

std::vector<Element> all_below(Element top, std::string_view kind) {
  std::vector<Element> found;
  top.find_node([&](Element element) {
    if (is(element, kind)) found.push_back(element);
    return false;
  });
  return found;
}

std::vector<std::string_view> names_in(Element source) {
  const Element array =
      source.find_child([](Element child) { return std::string_view(child.name()).ends_with("_array"); });
  std::vector<std::string_view> names;
  for (Scanner scanner(array.child_value(), ""); scanner.more();) names.push_back(scanner.word());
  return names;
}

std::optional<double> number_in(Element element) { return Scanner(element.child_value(), "").try_number(); }

}  // namespace glint::collada
