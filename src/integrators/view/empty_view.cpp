#include "integrators/view/empty_view.hpp"

#include <algorithm>

namespace glint {

bool has_plain_background(const TraceTask& task) {
  const PreparedScene& scene = task.scene;
  return task.pass == Pass::color && scene.tables.environment.type == Environment::Type::color &&
         task.survey.outlook.media == 0U && !scene.settings.denoise &&
         std::ranges::none_of(scene.tables.lights, &LightRecord::visible);
}

bool sees_nothing(const PreparedScene& scene, const PixelArea& pixels, const std::string& simd) {
  return GLINT_KERNEL_FOR(simd, sees_nothing)(scene, pixels);
}

}  // namespace glint
