#include "formats/scene_survey.hpp"

#include "base/files.hpp"
#include "formats/json/document.hpp"
#include "formats/json/settings.hpp"
#include "formats/text.hpp"

namespace glint {

SceneSurvey survey_scene(const std::filesystem::path& file, std::span<const std::string> overrides) {
  if (lowercase_extension(file) != ".json") return {};
  // Loading gives the warnings.
  const SceneDocument document(read_text(file), file, overrides, [](const std::string& /*warning*/) {});
  Fields test(Fields(document.layers()).find_all("test"));
  return {document.included_files(), read_tolerances(test)};
}

}  // namespace glint
