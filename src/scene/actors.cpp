#include "scene/actors.hpp"

#include <map>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "scene/rig.hpp"

namespace glint {
namespace {

/// What a sweep may hold, and how many vertices it may deform on the way.
constexpr std::size_t most_swept_frames = 1000;
constexpr std::size_t most_swept_objects = 200'000;
constexpr std::size_t most_swept_vertices = 1'000'000;
constexpr std::size_t most_sweep_work = 20'000'000;

struct RigPose {
  std::vector<NodePose> nodes;
  std::vector<std::shared_ptr<const Mesh>> meshes;  ///< One a body.
};

/// The bodies that none of the animation's actors shows are left as they are.
RigPose pose_rig(const Rig& rig, const Animation& animation, double frame) {
  RigPose pose{pose_nodes(rig, (frame - 1) / animation.fps),
               std::vector<std::shared_ptr<const Mesh>>(rig.bodies.size())};
  std::vector<bool> shown(rig.bodies.size());
  for (const Animation::Actor& actor : animation.actors) {
    if (actor.rig.get() != &rig) continue;
    for (const std::size_t piece : actor.only_pieces) shown[rig.pieces[piece].body] = true;
    if (!actor.only_pieces.empty()) continue;
    shown.assign(shown.size(), true);
    break;
  }
  parallel_chunks(rig.bodies.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
    const Rig::Body& body = rig.bodies[i];
    if (!body.deformation || !shown[i]) {
      pose.meshes[i] = body.mesh;
    } else if (std::optional<Mesh> mesh = posed_mesh(*body.mesh, body, pose.nodes)) {
      pose.meshes[i] = std::make_shared<const Mesh>(std::move(*mesh));
    }
  });
  if (std::ranges::count(pose.meshes, nullptr) > 0)
    fail("at frame {} the model's animation takes a vertex out of range", frame);
  return pose;
}

/// Nothing if the piece is not to be seen.
std::optional<Transform> placed_piece(const Animation::Actor& actor, std::size_t index, const RigPose& pose,
                                      const Transform& to_world, double frame) {
  const Rig::Piece& piece = actor.rig->pieces[index];
  if (!pose.nodes[piece.node].visible || !(actor.shifts.empty() || actor.shifts[index])) return std::nullopt;
  Transform transform = to_world * piece_transform(*actor.rig, piece, pose.nodes);
  if (!actor.shifts.empty()) transform.offset += *actor.shifts[index];
  for (const Vec3& part : {transform.offset, transform.column(0), transform.column(1), transform.column(2)}) {
    if (!is_finite(part) || max_component(abs(part)) > limits::coordinate)
      fail("at frame {} the model's animation takes an object out of range", frame);
  }
  const std::optional<Transform> usable = made_invertible(transform);
  return usable && is_usable(*usable) ? usable : std::nullopt;
}

/// Cameras and lamps look along -z of their node. One that is shrunk to nothing keeps its direction.
void follow_node(const Transform& to_world, Vec3& position, Vec3& direction, double frame) {
  const Vec3 forward = normalized(-to_world.column(2));
  if (!is_finite(forward) || !(length(to_world.offset) + length(to_world.column(1)) <= limits::coordinate))
    fail("at frame {} the model's animation takes its camera or a light out of range", frame);
  position = to_world.offset;
  if (forward != Vec3{}) direction = forward;
}

/// Calls visit(actor, its rig's pose, its place in the world). The actors of a rig share the pose.
template <typename Visit, typename Revise>
void for_each_actor(const Animation& animation, double frame, Revise revise, Visit visit) {
  const std::vector<Transform> spaces = motion_spaces(animation, frame);
  std::map<const Rig*, RigPose> poses;
  for (const Animation::Actor& actor : animation.actors) {
    const auto [entry, is_new] = poses.try_emplace(actor.rig.get());
    if (is_new) revise(*actor.rig, entry->second = pose_rig(*actor.rig, animation, frame));
    visit(actor, entry->second, actor.motion ? spaces[*actor.motion] * actor.inner : actor.inner);
  }
}

/// Every `step`th position, or all of a small mesh.
std::shared_ptr<const Mesh> thinned_positions(const Mesh& mesh, std::size_t start, std::size_t step) {
  step = std::min(step, mesh.positions.size() / 64 + 1);
  Mesh thinned;
  for (std::size_t i = start % step; i < mesh.positions.size(); i += step)
    thinned.positions.push_back(mesh.positions[i]);
  return std::make_shared<const Mesh>(std::move(thinned));
}

}  // namespace

void move_actors(const Animation& animation, double frame, std::vector<Object>& objects) {
  if (animation.actors.empty()) return;
  const auto nothing = std::make_shared<const Mesh>();
  const auto as_it_is = [](const Rig& /*rig*/, RigPose& /*pose*/) {};
  for_each_actor(
      animation, frame, as_it_is, [&](const auto& actor, const RigPose& pose, const auto& to_world) {
        const Rig& rig = *actor.rig;
        const bool whole = actor.only_pieces.empty();
        for (std::size_t i = 0; i < (whole ? rig.pieces.size() : actor.only_pieces.size()); ++i) {
          const std::size_t piece = whole ? i : actor.only_pieces[i];
          const std::optional<Transform> transform = placed_piece(actor, piece, pose, to_world, frame);
          Object& object = objects[actor.first_object + i];
          object.transform = transform.value_or(Transform());
          std::get<MeshShape>(object.shape).mesh = transform ? pose.meshes[rig.pieces[piece].body] : nothing;
        }
      });
}

void carry_camera_and_lights(const Animation& animation, double frame, SceneDescription& scene) {
  for (const Animation::Actor& actor : animation.actors) {
    const Rig& rig = *actor.rig;
    const bool has_camera = actor.carries_camera && rig.camera_node;
    const std::size_t lamps = actor.carries_lights ? std::min(rig.lamps.size(), scene.lights.size()) : 0;
    if (!has_camera && lamps == 0) continue;
    const std::vector<NodePose> nodes = pose_nodes(rig, (frame - 1) / animation.fps);
    if (has_camera) {
      const Transform& to_world = nodes[*rig.camera_node].to_model;
      follow_node(to_world, scene.camera.eye, scene.camera.look, frame);
      if (const Vec3 up = normalized(to_world.column(1)); up != Vec3{}) scene.camera.up = up;
    }
    for (std::size_t i = 0; i < lamps; ++i) {
      const NodePose& node = nodes[rig.lamps[i].node];
      Light& light = scene.lights[i];
      follow_node(node.to_model, light.position, light.direction, frame);
      light.color = node.visible ? rig.lamps[i].color : Color{};
    }
  }
}

std::vector<Object> actors_sweep(const Animation& animation) {
  if (animation.actors.empty()) return {};
  int last = 1;
  std::size_t pieces = 1, vertices = 1;
  for (const Animation::Actor& actor : animation.actors) {
    last = std::max(last, last_frame_of(actor.rig->seconds, animation.fps));
    pieces += actor.rig->pieces.size();
    for (const Rig::Body& body : actor.rig->bodies)
      vertices += body.deformation ? body.mesh->positions.size() : 0;
  }
  const std::size_t affordable = std::min(most_swept_objects / pieces, most_sweep_work / vertices);
  const std::size_t frames =
      std::min<std::size_t>(last, std::clamp<std::size_t>(affordable, 8, most_swept_frames));

  std::vector<Object> sweep;
  for (std::size_t k = 0; k < frames; ++k) {
    const double share = static_cast<double>(k) / static_cast<double>(std::max<std::size_t>(frames - 1, 1));
    const double frame = 1 + std::round(share * (last - 1));
    // Frames take turns at the vertices of a large mesh, so each vertex is followed through the motion.
    const auto thin_out = [&](const Rig& rig, RigPose& pose) {
      for (std::size_t i = 0; i < rig.bodies.size(); ++i) {
        if (!rig.bodies[i].deformation) continue;
        pose.meshes[i] = thinned_positions(*pose.meshes[i], k, frames * vertices / most_swept_vertices + 1);
      }
    };
    for_each_actor(animation, frame, thin_out,
                   [&](const auto& actor, const RigPose& pose, const auto& to_world) {
                     for (std::size_t i = 0; i < actor.rig->pieces.size(); ++i) {
                       if (const auto transform = placed_piece(actor, i, pose, to_world, frame))
                         sweep.push_back({MeshShape{pose.meshes[actor.rig->pieces[i].body]}, *transform});
                     }
                   });
  }
  return sweep;
}

}  // namespace glint
