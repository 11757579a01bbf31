#include "api/moves.hpp"

#include <set>

#include "base/fail.hpp"
#include "base/spelling.hpp"
#include "scene/csg_bounds.hpp"
#include "scene/keyframes.hpp"

namespace glint {

void move_named_objects(const std::map<std::string, plain::Transform>& moves, SceneDescription& scene) {
  std::set<std::string> used, known;
  for (Object& object : scene.objects) {
    const auto follow = [&](const std::string& name) {
      const auto move = moves.find(name);
      if (known.size() < 1000) known.insert(name);
      if (move == moves.end()) return false;
      used.insert(name);
      object.transform = compose_steps(std::array{TransformStep::matrix}, move->second) * *object.transform;
      if (!is_finite(object.transform->offset) || !is_usable(*object.transform))
        fail("{}: the transform of {} flattens it, or takes it out of range", scene.source_files.front(),
             in_quotes(name));
      return true;
    };
    // A part first moves within its assembly.
    bool is_named = false;
    for (const PartNode* node = object.part.get(); node != nullptr; node = node->parent.get()) {
      is_named = is_named || node->name == object.name;
      if (!follow(node->name) && node->parent) follow(node->path());
    }
    if (!is_named) follow(object.name);
  }
  for (const auto& [name, transform] : moves) {
    if (used.contains(name)) continue;
    fail("{}: there is no object {} to move{}", scene.source_files.front(), in_quotes(name),
         suggest(name, std::vector<std::string_view>(known.begin(), known.end())));
  }
  measure_csg(scene.objects);
  scene.objects_move = true;
}

}  // namespace glint
