#include "formats/mitsuba/document.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/spelling.hpp"
#include "formats/paths.hpp"
#include "formats/text.hpp"

namespace glint::mitsuba {
namespace {

namespace fs = std::filesystem;

/// pugixml expands none, so a file that has some would be misread.
void refuse_entities(std::string_view text, const std::string& name) {
  const std::size_t entity = text.find("<!ENTITY", text.find("<!DOCTYPE"));
  if (entity != std::string_view::npos)
    Scanner(text, name).part(entity, text.size()).fail("XML entities are refused; use <default> and $name");
}

bool is_before_version_2(const Element& root, bool otherwise) {
  const std::string* version = root.find_attribute("version");
  if (version == nullptr) return otherwise;
  int major = 0;
  if (std::from_chars(version->data(), version->data() + version->size(), major).ec != std::errc())
    root.fail(fmt::format("expected a version such as 3.0.0, found {}", in_quotes(*version)));
  return major < 2;
}

}  // namespace

Document::Document(ModelFile& file, const Definitions& definitions)
    : file_(file), open_files_{file_identity(file.path)}, values_(definitions.begin(), definitions.end()) {
  const XmlFile& xml = parse(std::move(file.bytes), file.path).xml;
  if (std::string_view(xml.root().name()) != "scene" || xml.root().attribute("version").empty())
    xml.fail(xml.root(), "not a Mitsuba scene, which starts with <scene version=\"...\">");
  Element& root = copy(xml, xml.root(), false);
  root.is_legacy = is_before_version_2(root, false);
  root_ = &root;
  for (const pugi::xml_node child : xml.root().children()) add(root, xml, child, root.is_legacy, 1);
  join_references();
}

Document::Source& Document::parse(std::string bytes, const fs::path& name) {
  std::string text = decode_text(std::move(bytes), name);
  refuse_entities(text, name);
  Source& source = sources_.emplace_back(std::move(text), name);
  folders_[&source.xml] = name.parent_path();
  allowance_ += 4 * source.size;
  return source;
}

void Document::spend(const Element& element, std::size_t bytes) {
  if (bytes > allowance_) element.fail("includes and $ make the scene far larger than its files");
  allowance_ -= bytes;
}

Element& Document::copy(const XmlFile& xml, pugi::xml_node node, bool is_legacy) {
  Element& element = elements_.emplace_back();
  element.tag = lowercase(node.name());
  element.file = &xml;
  element.node = node;
  element.is_legacy = is_legacy;
  for (const pugi::xml_attribute attribute : node.attributes())
    element.attributes.emplace_back(attribute.name(), substituted(element, attribute.value()));
  if (const std::string* name = element.find_attribute("name")) element.name = modern_name(*name);
  return element;
}

/// A name has no mark at its end, so the longest that fits is meant.
std::string Document::substituted(const Element& element, std::string_view text) {
  constexpr std::size_t longest_name = 256;
  std::string result;
  for (std::size_t sign = 0; (sign = text.find('$')) != std::string_view::npos;) {
    const bool is_escaped = sign > 0 && text[sign - 1] == '\\';
    result += text.substr(0, is_escaped ? sign - 1 : sign);
    text.remove_prefix(sign + 1);
    if (is_escaped) {
      result += '$';
      continue;
    }
    const std::string_view word = text.substr(0, std::min(text.find_first_of(" ,/$"), longest_name));
    auto value = values_.end();
    for (std::size_t size = word.size(); size > 0 && value == values_.end(); --size)
      value = values_.find(word.substr(0, size));
    if (value == values_.end())
      element.fail(
          fmt::format("{} has no <default>; give it with -D NAME=VALUE", in_quotes('$' + std::string(word))));
    spend(element, value->second.size());
    used_names_.insert(value->first);
    result += value->second;
    text.remove_prefix(value->first.size());
  }
  return result += text;
}

void Document::add(Element& parent, const XmlFile& xml, pugi::xml_node node, bool is_legacy, int depth) {
  if (node.type() != pugi::node_element)
    xml.fail(node, "expected an element, found " + in_quotes(node.value()));
  if (depth > limits::json_nesting)
    xml.fail(node, fmt::format("elements and includes nest more than {} deep", limits::json_nesting));
  Element& element = copy(xml, node, is_legacy);
  if (element.tag == "default") {
    values_.try_emplace(element.attribute("name"), element.attribute("value"));
  } else if (element.tag == "path") {
    constexpr std::size_t most = 64;
    if (search_folders_.size() == most) element.fail(fmt::format("there are more than {} paths", most));
    const fs::path folder = folders_[&xml] / with_forward_slashes(element.attribute("value"));
    if (std::ranges::count(search_folders_, folder) == 0)
      search_folders_.insert(search_folders_.begin(), folder);
  } else if (element.tag == "include") {
    include(parent, element, depth + 1);
  } else if (element.tag == "alias") {
    const auto original = by_id_.find(element.attribute("id"));
    if (original == by_id_.end())
      element.fail("nothing before has the id " + in_quotes(element.attribute("id")));
    declare(element.attribute("as"), *original->second);
  } else {
    element.is_legacy = is_before_version_2(element, is_legacy);
    if (const std::string* id = element.find_attribute("id"); id != nullptr && element.tag != "ref")
      declare(*id, element);
    parent.children.push_back(&element);
    for (const pugi::xml_node child : node.children()) add(element, xml, child, element.is_legacy, depth + 1);
  }
}

void Document::declare(const std::string& id, const Element& element) {
  const auto [entry, is_new] = by_id_.try_emplace(id, &element);
  if (!is_new) element.fail(fmt::format("the id {} is taken, at {}", in_quotes(id), entry->second->place()));
}

void Document::include(Element& parent, const Element& request, int depth) {
  const FileGate::Found found = require(request, request.attribute("filename"), "the included file");
  const fs::path identity = file_identity(found.target);
  Source*& source = by_identity_[identity];
  if (source == nullptr) source = &parse(file_.gate.read(found), found.name);
  if (auto open = std::ranges::find(open_files_, identity); open != open_files_.end()) {
    std::string cycle;
    for (; open != open_files_.end(); ++open) cycle += open->filename().string() + " -> ";
    request.fail("include cycle: " + cycle + identity.filename().string());
  }
  constexpr std::size_t cost_of_looking = 8192;
  spend(request, source->size + (std::exchange(source->is_included, true) ? cost_of_looking : 0));
  open_files_.push_back(identity);
  const XmlFile& xml = source->xml;
  if (std::string_view(xml.root().name()) == "scene") {
    const bool is_legacy = is_before_version_2(copy(xml, xml.root(), false), request.is_legacy);
    for (const pugi::xml_node child : xml.root().children()) add(parent, xml, child, is_legacy, depth);
  } else {
    add(parent, xml, xml.root(), request.is_legacy, depth);
  }
  open_files_.pop_back();
}

void Document::join_references() {
  for (Element& element : elements_) {
    if (element.tag != "ref") continue;
    const auto target = by_id_.find(element.attribute("id"));
    if (target == by_id_.end()) element.fail("nothing has the id " + in_quotes(element.attribute("id")));
    element.target = target->second;
  }
  std::map<const Element*, int> heights;
  height_of(*root_, 0, heights);
}

int Document::height_of(const Element& element, int depth, std::map<const Element*, int>& known) const {
  if (element.children.empty()) return 0;
  constexpr int unfinished = -1;
  const auto [entry, is_new] = known.try_emplace(&element, unfinished);
  if (!is_new && entry->second == unfinished) element.fail(element.description() + " refers to itself");
  if (depth + entry->second > limits::json_nesting)
    element.fail(fmt::format("references nest more than {} deep", limits::json_nesting));
  if (!is_new) return entry->second;
  int height = 0;
  for (const Element* child : element.children)
    height = std::max(height, 1 + height_of(*child->target, depth + 1, known));
  return entry->second = height;
}

std::optional<FileGate::Found> Document::find(const Element& user, std::string_view reference,
                                              FileGate::Kind kind) const {
  std::vector<fs::path> folders = search_folders_;
  folders.insert(folders.end(), {file_.path.parent_path(), folders_.at(user.file)});
  // The gate would shorten a path until it fits. No folder may do so before all have been tried.
  for (const fs::path& folder : folders) {
    if (auto found = file_.gate.find_whole(reference, folder, kind)) return found;
  }
  return file_.gate.find(reference, file_.path.parent_path(), kind);
}

FileGate::Found Document::require(const Element& user, std::string_view reference,
                                  std::string_view what) const {
  std::optional<FileGate::Found> found = find(user, reference, FileGate::Kind::data);
  if (!found) user.fail(FileGate::not_found(what, reference));
  return std::move(*found);
}

FileGate::Found Document::file_of(const Element& owner, std::string_view what) const {
  const Element& name = owner.require("filename");
  return require(name, name.attribute("value"), what);
}

void Document::report_unread() const {
  for (const Element& element : elements_) {
    if (!element.is_open) continue;
    for (const Element* child : element.children) {
      if (child->is_read) continue;
      file_.warn(fmt::format("{}: {} is left out of {}", child->place(),
                             (child->name.empty() ? child->target : child)->description(),
                             element.description()));
    }
  }
}

}  // namespace glint::mitsuba
