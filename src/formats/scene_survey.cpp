#include "formats/scene_survey.hpp"

#include <algorithm>

#include "base/files.hpp"
#include "formats/json/document.hpp"
#include "formats/json/parse.hpp"
#include "formats/json/settings.hpp"
#include "formats/paths.hpp"
#include "formats/text.hpp"
#include "glint/error.hpp"

namespace glint {
namespace {

std::string text_or_nothing(const std::filesystem::path& file, std::optional<std::string_view> bytes = {}) {
  try {
    return bytes ? decode_text(std::string(*bytes), file) : read_text(file);
  } catch (const Error&) {
    return {};
  }
}

/// The words and strings between each "include" and the next key.
std::vector<std::string> names_after_include(const std::string& text) {
  std::vector<std::string> names;
  constexpr std::string_view key = "include";
  for (std::size_t at = text.find(key); at != std::string::npos; at = text.find(key, at)) {
    at = text.find_first_not_of("\"' \t\r\n", at + key.size());
    if (at == std::string::npos || (text[at] != ':' && text[at] != '[')) continue;
    const std::size_t end = std::min(text.find_first_of(":]}", at + 1), text.size());
    while (++at < end) {
      const std::size_t stop = std::min(text.find_first_of("\"',[\r\n", at), end);
      names.push_back(text.substr(at, stop - at));
      at = stop;
    }
  }
  return names;
}

}  // namespace

SceneSurvey survey_scene(const std::filesystem::path& file, std::span<const std::string> overrides) {
  // The others may edit a typed setting, which is not here.
  std::vector<std::string> edits(overrides.begin(), overrides.end());
  std::erase_if(edits, [](const std::string& edit) {
    return !edit.starts_with("/test") && !edit.starts_with("/include") && !edit.starts_with("/version");
  });
  // Loading gives the warnings.
  const SceneDocument document(lowercase_extension(file) == ".json" ? read_text(file) : "{}", file, edits,
                               [](const std::string& /*warning*/) {});
  Fields test(Fields(document.layers()).find_all("test"));
  std::vector<PixelArea> ignored = read_ignored_areas(test);
  return {document.included_files(), read_tolerances(test), std::move(ignored)};
}

std::set<std::filesystem::path> apparent_includes(const std::filesystem::path& file) {
  std::set<std::filesystem::path> found;
  for (std::vector waiting{file}; !waiting.empty();) {
    const std::filesystem::path scene = waiting.back();
    waiting.pop_back();
    for (const std::string& name : names_after_include(text_or_nothing(scene))) {
      const auto included = find_referenced_file(name, scene.parent_path());
      if (included && found.insert(file_identity(*included)).second) waiting.push_back(*included);
    }
  }
  return found;
}

bool may_have_keys(const std::filesystem::path& file, std::optional<std::string_view> bytes,
                   std::initializer_list<std::string_view> keys) {
  std::error_code ignored;
  if (lowercase_extension(file) != ".json" || !(bytes || is_regular_file(file, ignored))) return false;
  const auto has_any = [&](const std::string& text) {
    return std::ranges::any_of(keys,
                               [&](std::string_view key) { return text.find(key) != std::string::npos; });
  };
  const std::string text = text_or_nothing(file, bytes);
  if (has_any(text)) return true;
  if (names_after_include(text).empty()) return false;
  return bytes || std::ranges::any_of(apparent_includes(file), [&](const std::filesystem::path& other) {
           return lowercase_extension(other) == ".json" && has_any(text_or_nothing(other));
         });
}

bool is_other_json(const std::filesystem::path& file) {
  if (lowercase_extension(file) != ".json") return false;
  try {
    JsonSource source{.name = file.string(), .text = read_text(file)};
    if (source.text.find(R"("objects")") != std::string::npos) return false;  // Spares parsing large scenes.
    const Json root = parse_json(source);
    constexpr std::string_view telling_keys[] = {"background", "camera",    "groups", "include",
                                                 "lights",     "materials", "render"};
    return !root.is(Json::Kind::object) || std::ranges::none_of(telling_keys, [&](std::string_view key) {
      return root.member(key) != nullptr;
    });
  } catch (const Error&) {
    return false;  // It may be a broken scene, which must be reported.
  }
}

}  // namespace glint
