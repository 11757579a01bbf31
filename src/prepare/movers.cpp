#include "prepare/movers.hpp"

#include <map>

#include "base/stop.hpp"
#include "scene/fillings.hpp"
#include "scene/particles.hpp"

namespace glint {
namespace {

/// Shares of the exposure. They are uneven, so that no repeating motion looks still.
constexpr std::array probed_shares{0.0, 0.0902, 0.2361, 0.3262, 0.4721, 0.618, 0.7082, 0.8541, 1.0};
/// For what appears or has no bounds, and so has no speed.
constexpr double sudden_travel = usual_moments;

/// Measures how far things go in the picture.
class Speedometer {
 public:
  Speedometer(const Lens& lens, const RenderSpace& space) : lens_(lens), space_(space) {}

  /// For a thing of this size at `place`, which would go `way` in the exposure. All are in the world's units.
  void note(const Vec3& place, double way, double size, Mover& mover) const {
    if (way == 0) return;
    const Vec3 eye = lens_.eye.as<double>();
    // A far thing may cast its shadow on what is near.
    const double distance = lens_.type == Camera::Type::orthographic
                                ? 1
                                : std::min(length(space_.from_world().point(place) - eye), length(eye) + 1);
    const double pixels = way * space_.scale / (lens_.pixel * distance);
    mover.travel = std::max(mover.travel, pixels < 1e9 ? pixels : sudden_travel);
    mover.is_streak = mover.is_streak || (pixels > 1.5 * usual_moments && way > 0.5 * size * usual_moments);
  }

  /// `share` of the exposure lies between the two poses.
  void compare(const Object& before, const Object& after, double share, Mover& mover) {
    const auto *first = std::get_if<MeshShape>(&before.shape), *second = std::get_if<MeshShape>(&after.shape);
    const bool changes = first != nullptr && first->mesh != second->mesh;
    if (!changes && *before.transform == *after.transform) return;
    const auto follow = [&](const Vec3& from, const Vec3& to, double size) {
      const Vec3 start = before.transform->point(from);
      note(start, length(after.transform->point(to) - start) / share, size, mover);
    };
    if (changes && first->mesh->positions.size() == second->mesh->positions.size()) {
      const std::vector<Vec3>&from = first->mesh->positions, &to = second->mesh->positions;
      mover.deforms = mover.deforms || !from.empty();
      for (std::size_t i = 0; i < from.size(); ++i) follow(from[i], to[i], render_reach);
      return;
    }
    const Bounds box = changes ? Bounds{} : bounds_around(before.shape);
    if (box.empty()) {
      mover.travel = std::max(mover.travel, sudden_travel);
      return;
    }
    const Vec3 sides = box.size();
    const double middle_side = sides.x() + sides.y() + sides.z() - sides.minCoeff() - sides.maxCoeff();
    for (int corner = 0; corner < 8; ++corner) {
      Vec3 point;
      for (int axis = 0; axis < 3; ++axis)
        point[axis] = ((corner >> axis & 1) != 0 ? box.high : box.low)[axis];
      follow(point, point, middle_side * scale_of(*before.transform));
    }
  }

 private:
  Bounds bounds_around(const Shape& shape) {
    const auto* mesh = std::get_if<MeshShape>(&shape);
    if (mesh == nullptr) return bounds_of(shape);
    const auto [known, is_new] = mesh_bounds_.try_emplace(mesh->mesh.get());
    if (is_new) known->second = bounds_of(shape);
    return known->second;
  }

  const Lens& lens_;
  const RenderSpace& space_;
  std::map<const Mesh*, Bounds> mesh_bounds_;
};

/// Particles cannot be followed from one swarm to the next. So this notes the most that their system lets
/// them go, and leaves a sphere to stand for them.
void time_particles(const Speedometer& speedometer, double seconds, Object& object, Mover& mover) {
  const Particles particles = std::get<Particles>(object.shape);
  const ParticleSystem& system = *particles.system;
  const double falling = system.drag > 0 ? std::min(system.most_life, 1 / system.drag) : system.most_life;
  const double speed = length(system.velocity) * (1 + system.speed_spread) + length(system.wind) +
                       length(system.gravity) * falling + 2 * pi * system.flutter;
  const Bounds box =
      particles.bounds().empty() ? Bounds{system.source.center, system.source.center} : particles.bounds();
  const double scale = scale_of(*object.transform), size = std::ranges::max(system.sizes);
  speedometer.note(object.transform->point(box.center()), speed * seconds * scale, size * scale, mover);
  // They are born, and change their size and colour.
  mover.travel = std::max(mover.travel, 1.0);
  object.shape = Sphere{box.center(), length(box.size()) / 2 + size};
}

/// All solids of one varying medium make one body, so they must be posed together.
void tie_movers(std::span<Mover> movers) {
  Mover all{};
  for (const Mover& mover : movers) {
    all.travel = std::max(all.travel, mover.travel);
    all.is_streak = all.is_streak || mover.is_streak;
  }
  for (Mover& mover : movers) {
    mover.travel = all.travel;
    mover.is_streak = all.is_streak;
  }
}

std::size_t count_from(double least) {
  return *std::ranges::lower_bound(moment_counts.begin(), moment_counts.end() - 1, least);
}

std::size_t count_up_to(std::size_t most) {
  return *(std::ranges::upper_bound(moment_counts.begin() + 1, moment_counts.end(), most) - 1);
}

}  // namespace

std::vector<Mover> find_movers(const SceneDescription& scene, const Lens& lens, const RenderSpace& space) {
  std::vector<Mover> movers;
  std::vector<std::uint32_t> numbers, owners;
  for (const ObjectRun& run : animated_runs(scene)) {
    for (std::uint32_t i = run.first; i < run.end; ++i) {
      numbers.push_back(i);
      owners.push_back(static_cast<std::uint32_t>(movers.size()));
    }
    movers.push_back({run});
  }
  Troupe troupe(scene, std::move(numbers));
  Speedometer speedometer(lens, space);
  for (std::size_t i = 0; i < owners.size(); ++i) {
    if (std::holds_alternative<Particles>(troupe.objects[i].shape))
      time_particles(speedometer, scene.camera.shutter / troupe.animation.fps, troupe.objects[i],
                     movers[owners[i]]);
  }
  for (std::size_t k = 1; k < probed_shares.size(); ++k) {
    stop_if_asked();
    const std::vector<Object> before = troupe.objects;
    troupe.pose(scene.frame + probed_shares[k] * scene.camera.shutter);
    for (std::size_t i = 0; i < owners.size(); ++i)
      speedometer.compare(before[i], troupe.objects[i], probed_shares[k] - probed_shares[k - 1],
                          movers[owners[i]]);
  }
  if (std::ranges::any_of(scene.materials, holds_varying_medium)) tie_movers(movers);
  std::erase_if(movers, [](const Mover& mover) { return mover.travel == 0; });
  return movers;
}

std::size_t share_moments(std::span<Mover> movers, std::span<const std::size_t> costs, std::size_t fewest,
                          bool camera_moves) {
  const bool has_streak = std::ranges::any_of(movers, &Mover::is_streak);
  const auto wanted = [&](const Mover& mover) {
    // What the camera follows should be sharp, to within half a pixel.
    const std::size_t count = std::max(count_from(mover.travel * (camera_moves ? 2 : 1)), fewest);
    return mover.is_streak || (camera_moves && has_streak) ? count : std::min(count, usual_moments);
  };
  const std::size_t least_allowed = std::max(fewest, moment_counts[1]);
  for (std::size_t most_each = moment_budget;; most_each /= 2) {
    std::size_t total = 0, of_camera = moment_counts.back();
    for (std::size_t i = 0; i < movers.size(); ++i) {
      Mover& mover = movers[i];
      mover.moments = std::min(wanted(mover), std::max(count_up_to(most_each / costs[i]), least_allowed));
      if (camera_moves && mover.moments < wanted(mover)) of_camera = std::min(of_camera, mover.moments);
      if (mover.moments > least_allowed) total += mover.moments * costs[i];
    }
    if (total <= moment_budget) return of_camera;
  }
}

}  // namespace glint
