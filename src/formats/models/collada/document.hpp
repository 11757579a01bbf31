#pragma once

#include <map>
#include <optional>

#include "base/vector.hpp"
#include "formats/models/xml_file.hpp"

// Collada 1.4 and 1.5: its references, and its lists of numbers.
namespace glint::collada {

using Element = pugi::xml_node;

/// The items of a <source>.
struct Table {
  std::vector<double> numbers;
  std::size_t stride = 1;

  std::size_t size() const { return numbers.size() / stride; }
  /// The first three numbers of an item, or `fallback` for what is not there.
  Vec3 vector(std::size_t item, Vec3 fallback = {}) const;
};

class Document : public XmlFile {
 public:
  /// Throws Error.
  Document(std::string bytes, std::string name);

  /// The element of this kind that a URL or an id names, or a null one. An empty kind is any.
  Element find(std::string_view kind, std::string_view url) const;
  /// The <source> of an <input>.
  Element source_of(Element input) const;

  // These take the element's text, and throw Error if that is something else.
  std::vector<double> list(Element element) const;
  /// What is negative becomes `no_index`.
  std::vector<std::uint32_t> indices(Element element) const;
  Table table(Element source) const;

  /// Blender 2.8 and later write a physical material as Lambert's.
  bool is_from_blender = false;
  std::string tool;  ///< The program that wrote it.

 private:
  std::multimap<std::string_view, Element> by_id_;
};

inline constexpr std::uint32_t no_index = ~std::uint32_t{0};

inline bool is(Element element, std::string_view kind) { return element.name() == kind; }
inline Element input_of(Element owner, const char* semantic) {
  return owner.find_child_by_attribute("input", "semantic", semantic);
}
/// The first of this kind at any depth.
Element first_below(Element top, std::string_view kind);
/// In the document's order, and without recursion.
std::vector<Element> all_below(Element top, std::string_view kind);
/// The words of a <source> of names or ids.
std::vector<std::string_view> names_in(Element source);
/// The first number of the element's text, if that is one.
std::optional<double> number_in(Element element);

}  // namespace glint::collada
