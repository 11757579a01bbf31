#include "formats/scene_survey.hpp"

#include <algorithm>

#include "base/files.hpp"
#include "formats/json/document.hpp"
#include "formats/json/parse.hpp"
#include "formats/json/settings.hpp"
#include "formats/text.hpp"
#include "glint/error.hpp"

namespace glint {

SceneSurvey survey_scene(const std::filesystem::path& file, std::span<const std::string> overrides) {
  if (lowercase_extension(file) != ".json") return {};
  // Loading gives the warnings.
  const SceneDocument document(read_text(file), file, overrides, [](const std::string& /*warning*/) {});
  Fields test(Fields(document.layers()).find_all("test"));
  return {document.included_files(), read_tolerances(test)};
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
