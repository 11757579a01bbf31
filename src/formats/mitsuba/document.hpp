#pragma once

#include <deque>
#include <map>
#include <set>

#include "formats/mitsuba/element.hpp"
#include "formats/models/reader.hpp"

namespace glint::mitsuba {

/// A scene's elements, with included files in their places and references joined to their targets. No chain
/// of children and references is circular, or deeper than limits::json_nesting.
class Document {
 public:
  /// Takes the file's bytes. Throws Error.
  Document(ModelFile& file, const Definitions& definitions);

  const Element& root() const { return *root_; }
  /// The names that a `$` has asked for.
  const std::set<std::string>& used_names() const { return used_names_; }

  /// Looks in the folders of <path>, the latest first, then beside the scene, and last beside `user`'s file.
  std::optional<FileGate::Found> find(const Element& user, std::string_view reference,
                                      FileGate::Kind kind) const;
  /// Throws Error if there is none. `what` is such as "the mesh".
  FileGate::Found require(const Element& user, std::string_view reference, std::string_view what) const;
  /// The same for the owner's "filename".
  FileGate::Found file_of(const Element& owner, std::string_view what) const;

  /// Warns of each element that lies in an open one and has not been read.
  void report_unread() const;

 private:
  struct Source {
    Source(std::string text, const std::string& name) : size(text.size()), xml(std::move(text), name) {}

    std::size_t size;
    XmlFile xml;
    bool is_included = false;
  };

  Source& parse(std::string bytes, const std::filesystem::path& name);
  Element& copy(const XmlFile& xml, pugi::xml_node node, bool is_legacy);
  std::string substituted(const Element& element, std::string_view text);
  void add(Element& parent, const XmlFile& xml, pugi::xml_node node, bool is_legacy, int depth);
  void include(Element& parent, const Element& request, int depth);
  void declare(const std::string& id, const Element& element);
  void spend(const Element& element, std::size_t bytes);
  void join_references();
  int height_of(const Element& element, int depth, std::map<const Element*, int>& known) const;

  ModelFile& file_;
  std::deque<Source> sources_;
  std::map<std::filesystem::path, Source*> by_identity_;
  std::map<const XmlFile*, std::filesystem::path> folders_;
  std::vector<std::filesystem::path> open_files_, search_folders_;
  std::deque<Element> elements_;
  std::map<std::string, std::string, std::less<>> values_;
  std::set<std::string> used_names_;
  std::map<std::string, const Element*> by_id_;
  const Element* root_ = nullptr;
  /// How many bytes repeated includes and `$` may still add.
  std::size_t allowance_ = std::size_t{16} << 20;
};

}  // namespace glint::mitsuba
