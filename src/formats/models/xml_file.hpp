#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace glint {

/// Without its namespace's prefix, which each writer chooses.
std::string_view local_name(const char* name);
/// The first with this local name, or a null one.
pugi::xml_node xml_child(pugi::xml_node parent, std::string_view name);
pugi::xml_attribute xml_attribute(pugi::xml_node node, std::string_view name);

/// A parsed XML document that can say where its elements are. Text loses its outer blanks.
class XmlFile {
 public:
  /// Takes what decode_text does. `name` is for messages. Throws Error.
  XmlFile(std::string bytes, std::string name);

  pugi::xml_node root() const { return document_.document_element(); }

  /// "name:line:column", counting bytes.
  std::string place(pugi::xml_node node) const { return place(node.offset_debug() - 1); }
  [[noreturn]] void fail(pugi::xml_node node, std::string_view cause) const;

  // Each throws Error if the attribute is absent and there is no fallback, or if it is no such thing.
  double number(pugi::xml_node node, const char* attribute) const;
  double number(pugi::xml_node node, const char* attribute, double fallback) const;
  std::uint32_t index(pugi::xml_node node, const char* attribute) const;
  std::uint32_t index(pugi::xml_node node, const char* attribute, std::uint32_t fallback) const;
  /// Finite numbers between blanks; none if the attribute is absent.
  std::vector<double> numbers(pugi::xml_node node, const char* attribute) const;

 private:
  std::string place(std::ptrdiff_t offset) const;
  [[noreturn]] void fail_expecting(pugi::xml_node node, const char* attribute, std::string_view what) const;

  std::string text_, name_;
  std::vector<std::ptrdiff_t> line_starts_{0};  ///< Noted first, as parsing overwrites some line ends.
  pugi::xml_document document_;
};

}  // namespace glint
