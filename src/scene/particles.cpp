#include "scene/particles.hpp"

#include <bit>
#include <map>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/stop.hpp"
#include "scene/particle_flight.hpp"

namespace glint {
namespace {

/// Steele, Lea and Flood's SplitMix64: the same numbers with every standard library.
class ParticleDice {
 public:
  explicit ParticleDice(std::uint64_t seed) : state_(seed) {}

  /// Other numbers for each key.
  ParticleDice branch(std::uint64_t key) { return ParticleDice(ParticleDice(next() ^ key).next()); }
  double unit() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  double either_way() { return 2 * unit() - 1; }
  /// Evenly among the directions whose cosine from the unit `axis` is from `least` to `most`.
  Vec3 direction(const Vec3& axis, double least, double most = 1) {
    const double cosine = least + (most - least) * unit(), turn = 2 * pi * unit();
    const Vec3 side = perpendicular(axis);
    return axis * cosine + (side * std::cos(turn) + cross(axis, side) * std::sin(turn)) *
                               std::sqrt(std::max(1 - cosine * cosine, 0.0));
  }

 private:
  std::uint64_t next() {
    std::uint64_t x = state_ += 0x9E3779B97F4A7C15U;
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9U;
    x = (x ^ (x >> 27)) * 0x94D049BB133111EBU;
    return x ^ (x >> 31);
  }

  std::uint64_t state_;
};

template <typename Value>
Value over_life(const std::vector<Value>& steps, double share) {
  const double place = share * static_cast<double>(steps.size() - 1);
  const auto before = static_cast<std::size_t>(place);
  const Value& after = steps[std::min(before + 1, steps.size() - 1)];
  return steps[before] + (after - steps[before]) * static_cast<float>(place - static_cast<double>(before));
}

Vec3 birthplace(const ParticleSystem::Source& source, ParticleDice& dice) {
  using enum ParticleSystem::Source::Type;
  if (source.type == box)
    return source.center + source.half_size * Vec3{dice.either_way(), dice.either_way(), dice.either_way()};
  const double share = dice.unit();
  return source.center + (source.type == sphere ? dice.direction(source.normal, -1) * std::cbrt(share)
                                                : dice.direction(source.normal, 0, 0) * std::sqrt(share)) *
                             source.radius;
}

/// Two slow waves across `up`, which start from nothing.
struct ParticleSway {
  std::array<Vec3, 2> ways;
  std::array<double, 2> rates{};

  ParticleSway(double reach, const Vec3& up, ParticleDice dice) {
    for (int i = 0; i < 2 && reach > 0; ++i) {
      ways[i] = dice.direction(up, 0, 0) * (reach / 2);
      rates[i] = 2 * pi * (0.2 + 0.6 * dice.unit());
    }
  }
  Vec3 at(double age) const {
    return ways[0] * std::sin(rates[0] * age) + ways[1] * std::sin(rates[1] * age);
  }
};

class SwarmMaker {
 public:
  /// `moving` is null unless the object has keyframes.
  SwarmMaker(const Animation& animation, const Object& object, const Animation::MovingObject* moving,
             double frame, double span = 0)
      : animation_(animation),
        system_(*std::get<Particles>(object.shape).system),
        to_world_(*object.transform),
        to_object_(system_.in_world ? to_world_.inverse() : Transform{}),
        shrink_(system_.in_world ? 1 / Particles::growth_under(to_world_) : 1),
        moving_(moving),
        time_((frame - 1) / animation.fps),
        half_span_(span / 2 / animation.fps) {}

  /// Of the first `count` particles.
  std::shared_ptr<const Swarm> make(int count) const {
    constexpr std::size_t batch = 2048;
    std::vector<Swarm> batches((count + batch - 1) / batch);
    parallel_chunks(batches.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
      stop_if_asked();
      for (std::size_t slot = i * batch; slot < std::min<std::size_t>((i + 1) * batch, count); ++slot)
        add_particle(slot, batches[i]);
    });
    Swarm swarm;
    std::size_t total = 0;
    for (const Swarm& part : batches) total += part.balls.size();
    swarm.balls.reserve(total);
    for (Swarm& part : batches) {
      swarm.balls.insert(swarm.balls.end(), part.balls.begin(), part.balls.end());
      swarm.drifts.insert(swarm.drifts.end(), part.drifts.begin(), part.drifts.end());
      part = Swarm();
    }
    for (const Swarm::Ball& ball : swarm.balls)
      swarm.bounds.include(Sphere{ball.center, ball.radius}.bounds());
    return std::make_shared<const Swarm>(std::move(swarm));
  }

 private:
  /// A slot holds one particle after another, all of the same life. So the one of any time is found at once.
  void add_particle(std::size_t slot, Swarm& swarm) const {
    ParticleDice dice = ParticleDice(system_.seed).branch(slot);
    const double life = system_.least_life + (system_.most_life - system_.least_life) * dice.unit();
    // By the golden ratio, births are evenly spread in time, for any count.
    const double phase = std::fmod(
        ParticleDice(~std::uint64_t{system_.seed}).unit() + static_cast<double>(slot) * std::numbers::phi,
        1.0);
    const double first = system_.start.value_or(0) + (system_.burst ? 0 : phase * life);
    const double generation = std::floor((time_ - first) / life);
    if (system_.burst ? generation != 0 : system_.start && generation < 0) return;
    const double birth = first + generation * life, age = std::clamp(time_ - birth, 0.0, life);
    if (system_.stop && birth > *system_.stop) return;

    dice = dice.branch(std::bit_cast<std::uint64_t>(generation + 0.5));
    Vec3 place = birthplace(system_.source, dice);
    const double speed = length(system_.velocity) * (1 + system_.speed_spread * dice.either_way());
    Vec3 velocity = dice.direction(normalized(system_.velocity), std::cos(radians(system_.spread))) * speed;
    const double scale = 1 + system_.size_spread * dice.either_way();
    if (system_.in_world) {
      const Transform then =
          moving_ != nullptr
              ? motion_space(animation_, moving_->motion, 1 + birth * animation_.fps) * moving_->inner
              : to_world_;
      place = then.point(place);
      velocity = normalized(then.vector(velocity)) * speed;
    }
    const ParticleFlight flight(system_, place, velocity, age + half_span_);
    const ParticleSway sway(system_.flutter, flight.up(), dice);
    const auto place_at = [&](double at) {
      return flight.place_at(at) + sway.at(std::min(at, flight.rest_age()));
    };

    const double radius = scale * over_life(system_.sizes, age / life) / 2;
    if (!(radius > 1e-30)) return;
    const auto shade = static_cast<std::uint32_t>(std::lround(age / life * (system_.shades() - 1)));
    // A trail is a row of balls that overlap, and that taper to half of the size.
    const double span = std::min(system_.trail, age);
    double way = 0;
    for (int i = 0; i < 4 && span > 0; ++i)
      way += length(place_at(age - span * i / 4) - place_at(age - span * (i + 1) / 4));
    const auto steps = static_cast<int>(std::min(way / (0.75 * radius), system_.most_balls() - 1.0));
    for (int step = 0; step <= steps; ++step) {
      const double back = step / std::max<double>(steps, 1), own_radius = radius * (1 - back / 2);
      const auto center_after = [&](double seconds) {
        const Vec3 center = place_at(std::max(age - span * back + seconds, 0.0));
        // It lies on the floor, not half in it.
        return to_object_.point(center + flight.up() * std::max(own_radius - flight.height_of(center), 0.0));
      };
      Vec3 center = center_after(-half_span_);
      if (half_span_ > 0) {
        const Vec3 drift = center_after(half_span_) - center;
        center += drift / 2;
        swarm.drifts.push_back(drift.as<float>());
      }
      swarm.balls.push_back(
          {center, static_cast<float>(std::clamp(own_radius * shrink_, 1e-30, limits::coordinate)), shade});
    }
  }

  const Animation& animation_;
  const ParticleSystem& system_;
  Transform to_world_, to_object_;
  double shrink_;
  const Animation::MovingObject* moving_;
  double time_, half_span_;
};

const Animation::MovingObject* motion_of_object(const Animation& animation, std::size_t object) {
  const auto found = std::ranges::find(animation.objects, object, &Animation::MovingObject::object);
  return found != animation.objects.end() ? &*found : nullptr;
}

}  // namespace

Material ParticleSystem::shaded(const Material& base, std::uint32_t shade) const {
  // Never quite black, so that the object's first material has all features of the others.
  const Color color = max(over_life(colors, shade / std::max(shades() - 1.0, 1.0)), Color::all(1e-12F));
  MaterialDraft draft = base.draft();
  // What glows may be far brighter than 1, but nothing may give back more light than it gets.
  const Color share = color / std::max(max_component(color), 1.0F);
  draft.ke.value = min(draft.ke.value * color, Color::all(1e30F));
  for (Textured<Color>* term : {&draft.kd, &draft.km, &draft.kt}) term->value = term->value * share;
  if (draft.ka) draft.ka->value = draft.ka->value * share;
  return draft;
}

int ParticleSystem::most_balls() const {
  return trail > 0 ? std::clamp(2'000'000 / std::max(count, 1), 1, 256) : 1;
}

void move_particles(const Animation& animation, double frame, std::vector<Object>& objects, double span) {
  // Instances share a swarm, unless each leaves its own in the world.
  std::map<const ParticleSystem*, std::shared_ptr<const Swarm>> swarms;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    auto* particles = std::get_if<Particles>(&objects[i].shape);
    if (particles == nullptr) continue;
    const ParticleSystem& system = *particles->system;
    std::shared_ptr<const Swarm>& swarm = swarms[&system];
    if (!swarm || system.in_world)
      swarm =
          SwarmMaker(animation, objects[i], motion_of_object(animation, i), frame, span).make(system.count);
    particles->swarm = swarm;
  }
}

std::optional<FrameRange> frames_of_particles(std::span<const Object> objects, double fps) {
  std::optional<FrameRange> frames;
  for (const Object& object : objects) {
    const auto* particles = std::get_if<Particles>(&object.shape);
    if (particles == nullptr) continue;
    const ParticleSystem& system = *particles->system;
    const double end = std::max(system.stop.value_or(system.start.value_or(0)) + system.most_life, 0.0);
    frames = {1, std::max(frames.value_or(FrameRange{}).last, last_frame_of(end, fps))};
  }
  return frames;
}

void sweep_particles(const Animation& animation, std::span<const Object> objects,
                     std::vector<Object>& sweep) {
  constexpr int steps = 16, most_followed = 500;
  constexpr std::size_t most_swept = 2000;
  const FrameRange frames = animation.frames.value_or(FrameRange{});
  for (std::size_t i = 0, before = sweep.size(); i < objects.size() && sweep.size() < before + most_swept;
       ++i) {
    const auto* particles = std::get_if<Particles>(&objects[i].shape);
    for (int step = 1; particles != nullptr && step <= steps; ++step) {
      const double frame = frames.first + static_cast<double>(frames.last - frames.first) * step / steps;
      const SwarmMaker maker(animation, objects[i], motion_of_object(animation, i), frame);
      sweep.push_back(
          {Particles{particles->system, maker.make(std::min(particles->system->count, most_followed))},
           objects[i].transform});
    }
  }
}

}  // namespace glint
