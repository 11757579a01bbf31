#include "scene/troupe.hpp"

#include <map>

#include "scene/fur.hpp"
#include "scene/rig.hpp"

namespace glint {

Troupe::Troupe(const SceneDescription& scene, std::vector<std::uint32_t> chosen)
    : numbers(std::move(chosen)) {
  objects.reserve(numbers.size());
  for (const std::uint32_t number : numbers) objects.push_back(scene.objects[number]);
  const Animation& whole = *scene.animation;
  animation.fps = whole.fps;

  animation.motions.reserve(std::min(numbers.size(), whole.motions.size()));
  animation.objects.reserve(std::min(numbers.size(), whole.objects.size()));
  std::map<std::size_t, std::size_t> motions;
  const std::function<std::size_t(std::size_t)> own_motion = [&](std::size_t index) {
    if (const auto known = motions.find(index); known != motions.end()) return known->second;
    Animation::Motion motion = whole.motions[index];
    if (motion.parent) motion.parent = own_motion(*motion.parent);
    animation.motions.push_back(std::move(motion));
    return motions[index] = animation.motions.size() - 1;
  };
  const auto place_from = [&](std::size_t number) {
    return static_cast<std::size_t>(std::ranges::lower_bound(numbers, number) - numbers.begin());
  };
  for (const Animation::MovingObject& moving : whole.objects) {
    if (std::ranges::binary_search(numbers, moving.object))
      animation.objects.push_back({place_from(moving.object), own_motion(moving.motion), moving.inner});
  }
  for (const Animation::Actor& actor : whole.actors) {
    const std::size_t first = place_from(actor.first_object),
                      end = place_from(actor.first_object + actor.rig->pieces.size());
    if (first == end) continue;
    Animation::Actor& own = animation.actors.emplace_back(actor);
    own.first_object = first;
    if (actor.motion) own.motion = own_motion(*actor.motion);
    for (std::size_t i = first; i < end; ++i) own.only_pieces.push_back(numbers[i] - actor.first_object);
  }
}

std::vector<ObjectRun> animated_runs(const SceneDescription& scene) {
  const auto count = static_cast<std::uint32_t>(scene.objects.size());
  std::vector<bool> moves(count), goes_on(count + 1);
  for (std::uint32_t i = 0; i < count; ++i) {
    moves[i] = std::holds_alternative<Particles>(scene.objects[i].shape);
    goes_on[i] = scene.objects[i].is_piece;
  }
  for (const Animation::MovingObject& moving : scene.animation->objects) moves[moving.object] = true;
  for (const Animation::Actor& actor : scene.animation->actors) {
    for (std::size_t i = 0; i < actor.rig->pieces.size(); ++i) moves[actor.first_object + i] = true;
  }
  for (const Pelt& pelt : pelts_of(scene.objects)) {
    for (std::size_t i = pelt.first_covered + 1; i < pelt.first_coat + pelt.skins.size(); ++i)
      goes_on[i] = true;
  }
  std::vector<ObjectRun> runs;
  for (std::uint32_t first = 0, end = 0; first < count; first = end) {
    bool any = moves[first];
    for (end = first + 1; goes_on[end]; ++end) any = any || moves[end];
    if (any) runs.push_back({first, end});
  }
  return runs;
}

}  // namespace glint
