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

  /// For a thing of this size at `place`, which would go `way` in the exposure, with a `swerve` as in Mover.
  /// All are in the world's units.
  void note(const Vec3& place, double way, double swerve, double size, Mover& mover) const {
    if (way == 0 && swerve == 0) return;
    const Vec3 eye = lens_.eye.as<double>();
    // A far thing may cast its shadow on what is near.
    const double distance = lens_.type == Camera::Type::orthographic
                                ? 1
                                : std::min(length(space_.from_world().point(place) - eye), length(eye) + 1);
    const auto in_pixels = [&](double size_in_world) {
      return size_in_world * space_.scale / (lens_.pixel * distance);
    };
    const double pixels = in_pixels(way);
    mover.travel = std::max(mover.travel, pixels < 1e9 ? pixels : sudden_travel);
    mover.swerve = std::max(mover.swerve, in_pixels(swerve) < 1e9 ? in_pixels(swerve) : 1e9);
    mover.is_streak = mover.is_streak || (pixels > 1.5 * usual_moments && way > 0.5 * size * usual_moments);
  }

  /// For the object's poses at the probe `k`, and at the two before it. Before the first, it stood as at
  /// that.
  void compare(const Object& earlier, const Object& before, const Object& after, std::size_t k,
               Mover& mover) {
    const auto *first = std::get_if<MeshShape>(&before.shape), *second = std::get_if<MeshShape>(&after.shape);
    // What has just stopped has swerved.
    const bool changes = first != nullptr && (first->mesh != second->mesh ||
                                              first->mesh != std::get<MeshShape>(earlier.shape).mesh);
    if (!changes && *before.transform == *after.transform && *earlier.transform == *before.transform) return;
    const double share = probed_shares[k] - probed_shares[k - 1],
                 share_before = k > 1 ? probed_shares[k - 1] - probed_shares[k - 2] : 0;
    const auto follow = [&](const Vec3& once, const Vec3& from, const Vec3& to, double size) {
      const Vec3 start = before.transform->point(from),
                 velocity = (after.transform->point(to) - start) / share;
      const double change =
          k > 1 ? length(velocity - (start - earlier.transform->point(once)) / share_before) : 0;
      note(start, length(velocity), 2 * change / (share + share_before), size, mover);
    };
    if (changes && first->mesh->positions.size() == second->mesh->positions.size()) {
      const std::vector<Vec3>&from = first->mesh->positions, &to = second->mesh->positions,
            &once = std::get<MeshShape>(earlier.shape).mesh->positions;
      mover.deforms = mover.deforms || (!from.empty() && first->mesh != second->mesh);
      for (std::size_t i = 0; i < from.size(); ++i)
        follow((once.size() == from.size() ? once : from)[i], from[i], to[i], render_reach);
      return;
    }
    const Bounds box = changes ? Bounds{} : bounds_around(before.shape);
    if (box.empty()) {
      mover.travel = std::max(mover.travel, sudden_travel);
      mover.glides = false;
      return;
    }
    const Vec3 sides = box.size();
    const double middle_side = sides.x() + sides.y() + sides.z() - sides.minCoeff() - sides.maxCoeff();
    for (int i = 0; i < 8; ++i)
      follow(box.corner(i), box.corner(i), box.corner(i), middle_side * scale_of(*before.transform));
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
  // A birth or a bounce changes all of a speed. In a steady stream of long lives, births are too rare to
  // show.
  const bool jolts = system.floor || system.burst || 16 * seconds > system.least_life;
  const double change = (jolts ? speed : 0) +
                        (length(system.gravity) + system.drag * speed + 8 * pi * system.flutter) * seconds;
  speedometer.note(object.transform->point(box.center()), speed * seconds * scale, change * seconds * scale,
                   size * scale, mover);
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

/// One for each pixel of its way, within what is usual unless it is to be `smooth`.
std::size_t count_for(double travel, bool smooth) {
  return smooth ? count_from(travel) : std::min(count_from(travel), usual_moments);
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
  std::vector<Object> before = troupe.objects;
  for (std::size_t k = 1; k < probed_shares.size(); ++k) {
    stop_if_asked();
    const std::vector<Object> earlier = std::exchange(before, troupe.objects);
    troupe.pose(scene.frame + probed_shares[k] * scene.camera.shutter);
    for (std::size_t i = 0; i < owners.size(); ++i)
      speedometer.compare(earlier[i], before[i], troupe.objects[i], k, movers[owners[i]]);
  }
  if (std::ranges::any_of(scene.materials, holds_varying_medium)) tie_movers(movers);
  std::erase_if(movers, [](const Mover& mover) { return mover.travel == 0; });
  return movers;
}

std::size_t choose_gliders(std::span<Mover> movers, std::span<const std::size_t> costs, bool eager) {
  constexpr std::size_t cheap = moment_budget / 8, most_parts = 32, cheap_parts = 16, parts_at_any_cost = 8;
  const auto cost_of = [&](std::size_t i) {
    return movers[i].glides ? costs[i] * count_for(movers[i].travel, movers[i].is_streak) : 0;
  };
  std::size_t most_each = 2 * cheap;
  for (std::size_t total = most_each; total > cheap;) {
    most_each /= 2;
    total = 0;
    for (std::size_t i = 0; i < movers.size(); ++i) total += cost_of(i) <= most_each ? cost_of(i) : 0;
  }
  // A chord strays from its arc by swerve / 8 parts^2, which is to be a quarter of a pixel.
  const auto for_way = [](const Mover& mover) { return std::sqrt(mover.swerve / 2); };
  // Smooth normals are those of half-way, so a part is to turn by a quarter of a radian.
  const auto for_turn = [](const Mover& mover) {
    return std::min(4 * mover.swerve / mover.travel, mover.travel / 4);
  };
  const auto parts_for = [&](double wanted, std::size_t most) {
    return std::min(
        std::bit_ceil(static_cast<std::size_t>(std::clamp<double>(std::ceil(wanted), 1, most_parts))),
        std::bit_floor(most));
  };
  std::size_t total = 0, parts = 0;
  double for_ways = 1, for_turns = 1;
  for (std::size_t i = 0; i < movers.size(); ++i) {
    if (cost_of(i) <= most_each) continue;
    total += costs[i];
    for_ways = std::max(for_ways, for_way(movers[i]));
    for_turns = std::max(for_turns, for_turn(movers[i]));
  }
  if (total > 0)
    parts = std::max(parts_for(for_ways, std::max(moment_budget / total, parts_at_any_cost)),
                     parts_for(for_turns, moment_budget / 4 / total));
  const std::size_t spare_parts = std::max(parts, parts_for(cheap_parts, cheap / 8 / (total + 1)));
  for (std::size_t i = 0; i < movers.size(); ++i) {
    Mover& mover = movers[i];
    if (!mover.glides || cost_of(i) > most_each) continue;
    // What could be posed exactly must lose next to nothing.
    const double wanted = std::max({for_way(mover), 4 * for_turn(mover), 1.0});
    mover.glides = eager && wanted <= static_cast<double>(spare_parts);
    if (mover.glides) parts = std::max(parts, parts_for(wanted, spare_parts));
  }
  return parts;
}

std::size_t share_moments(std::span<Mover> movers, std::span<const std::size_t> costs, std::size_t fewest,
                          bool camera_moves) {
  const bool has_streak = std::ranges::any_of(movers, &Mover::is_streak);
  const auto wanted = [&](const Mover& mover) {
    // What the camera follows should be sharp, to within half a pixel.
    return std::max(
        count_for(mover.travel * (camera_moves ? 2 : 1), mover.is_streak || (camera_moves && has_streak)),
        fewest);
  };
  const std::size_t least_allowed = std::max(fewest, moment_counts[1]);
  for (std::size_t most_each = moment_budget;; most_each /= 2) {
    std::size_t total = 0, of_camera = moment_counts.back();
    for (std::size_t i = 0; i < movers.size(); ++i) {
      Mover& mover = movers[i];
      mover.moments = wanted(mover);
      if (mover.glides) continue;
      mover.moments = std::min(mover.moments, std::max(count_up_to(most_each / costs[i]), least_allowed));
      if (camera_moves && mover.moments < wanted(mover)) of_camera = std::min(of_camera, mover.moments);
      if (mover.moments > least_allowed) total += mover.moments * costs[i];
    }
    if (total <= moment_budget) return of_camera;
  }
}

}  // namespace glint
