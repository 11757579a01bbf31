#include "stage/parts/contents.hpp"

#include "scene/part_list.hpp"
#include "scene/rig.hpp"
#include "stage/framing.hpp"

namespace glint {

Contents::Contents(Draft& draft) : draft_(draft) {
  Animation& animation = draft.animation;
  const double frame = draft.frames.value_or(animation.frames.value_or(FrameRange{})).first;
  spaces_ = motion_spaces(animation, frame);
  SceneDescription posed{.lights = draft.scene.lights, .objects = std::exchange(draft.scene.objects, {})};
  apply_animation({.motions = animation.motions, .objects = animation.objects, .actors = animation.actors},
                  frame, posed);

  std::vector<Item> whole(posed.objects.size());
  for (const Animation::MovingObject& moving : animation.objects) whole[moving.object].moving = moving;
  for (std::size_t i = 0; i < animation.actors.size(); ++i) {
    Animation::Actor& actor = animation.actors[i];
    actor.shifts.resize(actor.rig->pieces.size(), Vec3());
    for (std::size_t k = 0; k < actor.shifts.size(); ++k) whole[actor.first_object + k].piece = {i, k};
  }
  for (std::size_t i = 0; i < whole.size(); ++i) {
    if (posed.objects[i].is_piece) posed.objects[i].part = items.back().object.part;
    for (Object& object : split_groups(posed.objects[i]))
      items.emplace_back(whole[i]).object = std::move(object);
  }
}

Bounds Contents::bounds() const {
  std::vector<Object> shown;
  for (const Item& item : items) {
    if (!item.is_hidden) shown.push_back(item.object);
  }
  return tight_bounds(shown);
}

void Contents::move(Item& item, const Vec3& shift) {
  item.object.transform = Transform::translation(shift) * *item.object.transform;
  if (item.moving) item.moving->inner = spaces_[item.moving->motion].inverse() * *item.object.transform;
  if (!item.piece) return;
  if (std::optional<Vec3>& own = draft_.animation.actors[item.piece->first].shifts[item.piece->second])
    *own += shift;
}

Contents::Item Contents::companion(Object object, const Item& leader) const {
  object.name = leader.object.name;
  object.part = leader.object.part;
  object.material = leader.object.material;
  Item item{std::move(object), leader.moving};
  if (item.moving) item.moving->inner = spaces_[item.moving->motion].inverse();
  return item;
}

void Contents::finish() {
  Animation& animation = draft_.animation;
  std::vector<Object>& objects = draft_.scene.objects;
  animation.objects.clear();
  for (Item& item : items) {
    // A rig needs all of its pieces.
    if (item.piece) {
      Animation::Actor& actor = animation.actors[item.piece->first];
      actor.first_object = objects.size() - item.piece->second;
      if (item.is_hidden) actor.shifts[item.piece->second].reset();
      if (item.is_hidden) item.object.part = nullptr;
    } else if (item.is_hidden) {
      continue;
    }
    if (item.moving) animation.objects.push_back({objects.size(), item.moving->motion, item.moving->inner});
    objects.push_back(std::move(item.object));
  }
}

}  // namespace glint
