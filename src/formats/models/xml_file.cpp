#include "formats/models/xml_file.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "formats/scanner.hpp"
#include "formats/text.hpp"

namespace glint {

std::string_view local_name(const char* name) {
  const std::string_view full = name;
  return full.substr(full.find(':') + 1);
}

pugi::xml_node xml_child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return local_name(child.name()) == name; });
}

pugi::xml_attribute xml_attribute(pugi::xml_node node, std::string_view name) {
  return node.find_attribute(
      [&](pugi::xml_attribute attribute) { return local_name(attribute.name()) == name; });
}

XmlFile::XmlFile(std::string bytes, std::string name)
    : text_(decode_text(std::move(bytes), name)), name_(std::move(name)) {
  for (std::size_t at = text_.find('\n'); at != std::string::npos; at = text_.find('\n', at + 1)) {
    line_starts_.push_back(static_cast<std::ptrdiff_t>(at) + 1);
  }
  const pugi::xml_parse_result result = document_.load_buffer_inplace(
      text_.data(), text_.size(), pugi::parse_default | pugi::parse_trim_pcdata, pugi::encoding_utf8);
  if (!result) glint::fail("{}: bad XML: {}", place(result.offset), result.description());
}

std::string XmlFile::place(std::ptrdiff_t offset) const {
  offset = std::max<std::ptrdiff_t>(offset, 0);
  const auto next_line = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset);
  return fmt::format("{}:{}:{}", name_, next_line - line_starts_.begin(), offset - next_line[-1] + 1);
}

void XmlFile::fail(pugi::xml_node node, std::string_view cause) const {
  glint::fail("{}: {}", place(node), cause);
}

void XmlFile::fail_expecting(pugi::xml_node node, const char* attribute, std::string_view what) const {
  const pugi::xml_attribute found = node.attribute(attribute);
  fail(node, fmt::format("expected {} as \"{}\", found {}", what, attribute,
                         found.empty() ? "no such attribute" : quoted_word(found.value())));
}

double XmlFile::number(pugi::xml_node node, const char* attribute) const {
  Scanner scanner(node.attribute(attribute).value(), name_);
  const std::optional<double> value = scanner.try_number();
  if (!value || !std::isfinite(*value) || scanner.more()) fail_expecting(node, attribute, "a finite number");
  return *value;
}

double XmlFile::number(pugi::xml_node node, const char* attribute, double fallback) const {
  return *node.attribute(attribute).value() == 0 ? fallback : number(node, attribute);
}

std::uint32_t XmlFile::index(pugi::xml_node node, const char* attribute) const {
  const double value = number(node, attribute);
  if (value < 0 || value >= 0xFFFFFFFF || value != std::floor(value))
    fail_expecting(node, attribute, "an index");
  return static_cast<std::uint32_t>(value);
}

std::uint32_t XmlFile::index(pugi::xml_node node, const char* attribute, std::uint32_t fallback) const {
  // Some writers put -1 for none.
  return number(node, attribute, -1) < 0 ? fallback : index(node, attribute);
}

std::vector<double> XmlFile::numbers(pugi::xml_node node, const char* attribute) const {
  std::vector<double> values;
  for (Scanner scanner(node.attribute(attribute).value(), name_); scanner.more();) {
    const std::optional<double> value = scanner.try_number();
    if (!value || !std::isfinite(*value)) fail_expecting(node, attribute, "finite numbers");
    values.push_back(*value);
  }
  return values;
}

}  // namespace glint
