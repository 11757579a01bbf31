#include "formats/json/document.hpp"

#include "base/fail.hpp"
#include "formats/json/convert.hpp"
#include "formats/json/course.hpp"
#include "formats/json/overrides.hpp"
#include "formats/json/parse.hpp"
#include "formats/other_renderers.hpp"
#include "formats/paths.hpp"
#include "formats/text.hpp"

namespace glint {

SceneDocument::SceneDocument(std::string text, const std::filesystem::path& file,
                             std::span<const std::string> overrides, Warn warn)
    : warn_(std::move(warn)), open_files_{file_identity(file)} {
  Json& root = parse_file(std::move(text), file);
  for (const Json& member : root.children) {
    const std::string_view key = *member.key;
    if (key != "name" && key != "comment" && key != "$schema") own_keys_.push_back(key);
  }
  is_of_the_course_ = has_only_course_keys(root);
  for (const std::string& edit : overrides) {
    sources_.push_back({.name = fmt::format("{}: --set {}", file.string(), edit),
                        .folder = file.parent_path(),
                        .is_override = true});
    apply_override(edit, sources_.back(), root);
  }
  if (root.member("version") != nullptr) is_of_the_course_ = false;
  add_with_includes(root, sources_.front(), false);
}

void SceneDocument::require_one_of(std::span<const std::string_view> scene_keys) const {
  if (own_keys_.empty() || std::ranges::find_first_of(own_keys_, scene_keys) != own_keys_.end()) return;
  fail("{}: not a glint scene: it has none of a scene's keys, but {}{}", sources_.front().name,
       in_quotes(own_keys_[0]), suggest(own_keys_[0], scene_keys));
}

void SceneDocument::release_text() {
  for (JsonSource& source : sources_) std::string().swap(source.text);
}

Json& SceneDocument::parse_file(std::string text, const std::filesystem::path& file) {
  sources_.push_back({.name = file.string(),
                      .text = std::move(text),
                      .folder = file.parent_path(),
                      .bulk_keys = {"objects", "strands"}});
  Json& root = roots_.emplace_back(parse_json(sources_.back()));
  if (!root.is(Json::Kind::object)) root.fail_expecting("a scene, which is an object");
  return root;
}

void SceneDocument::add_with_includes(Json& root, JsonSource& source, bool strict) {
  root.link();
  if (const Json* version = root.member("version")) {
    if (to_number(*version) != 1) {
      version->fail(fmt::format("this glint reads version 1, not version {}", version->number));
    }
    strict = true;
  }
  if (!strict) source.lenient = warn_;

  if (const Json* references = root.member("include")) {
    for (const Json& reference :
         references->is(Json::Kind::string) ? std::span(references, 1) : to_list(*references)) {
      include(reference, strict);
    }
  }
  layers_.push_back(&root);
}

void SceneDocument::include(const Json& reference, bool strict) {
  const std::filesystem::path file = to_file(reference);
  const std::filesystem::path identity = file_identity(file);
  if (auto open = std::find(open_files_.begin(), open_files_.end(), identity); open != open_files_.end()) {
    std::string cycle;
    for (; open != open_files_.end(); ++open) cycle += open->filename().string() + " -> ";
    reference.fail("include cycle: " + cycle + identity.filename().string());
  }
  if (std::find(included_.begin(), included_.end(), identity) != included_.end()) return;
  if (open_files_.size() == limits::json_nesting) {
    reference.fail(fmt::format("includes nest more than {} deep", limits::json_nesting));
  }
  included_.push_back(identity);
  if (is_named_as_other_renderers(file)) {
    other_scenes_.emplace_back(&reference, file);
    return;
  }
  open_files_.push_back(identity);
  Json& root = parse_file(read_text(file), file);
  add_with_includes(root, sources_.back(), strict);
  open_files_.pop_back();
}

}  // namespace glint
