#include "shading/scene_tables.hpp"
#include "shading/volumes/course.hpp"
#include "shading/volumes/embers.hpp"

// In each cell, the least density is an even medium with a closed form, and the rest is probed at random
// places (Novak, Selle and Jarosz, "Residual Ratio Tracking", 2014; Kutz et al., "Spectral and Decomposition
// Tracking", 2017). A flight follows one channel, and is weighed by the chance that each would have had of it
// (Miller, Georgiev and Jarosz, "A Null-Scattering Path Integral Formulation of Light Transport", 2019).
namespace glint::volumes {
namespace {

/// Bounds far above a pattern's values could make a ray probe for ever. It passes after this many.
constexpr int most_probes = 1 << 18;

/// Noise shows most in what the camera sees with no bounce.
constexpr float effort_in_view = 8;

/// Multiplies `left` by an estimate of what gets along the course. Faint light ends by chance. The more
/// `effort`, from 1 on, the less noise.
void dim(const Course& course, Dice& dice, Color& left, float effort = 1) {
  const float faint = 0.125F / effort;
  const Color extinction = course.body->extinction;
  const float strongest = max_component(extinction);
  if (!(strongest > 0)) return;
  const auto survives = [&] {
    const float chance = max_component(left) / (2 * faint);
    if (chance >= 0.5F) return true;
    left = dice.roll() < chance ? left / chance : Color{};
    return left != Color{};
  };
  float even = 0, to_probe = -1;
  int probes = 0;
  course.walk([&](const Matter::Cell& cell, float t, float end) {
    even += cell.low * (end - t);
    const float rate = effort * strongest * (cell.high - cell.low);
    if (rate == 0) return true;
    if (even * strongest > 1) {
      left = left * left_after(extinction * std::exchange(even, 0));
      if (!survives()) return false;
    }
    if (to_probe < 0) to_probe = depth_for(dice.roll());
    for (; rate * (end - t) > to_probe; to_probe = depth_for(dice.roll())) {
      t += to_probe / rate;
      const Color excess = extinction * (course.density(t, cell) - Color::all(cell.low));
      left = left * max(Color::all(1) - excess / rate, {});
      if (!survives() || ++probes == most_probes) return false;
    }
    to_probe -= rate * (end - t);
    return true;
  });
  if (even > 0) left = left * left_after(extinction * even);
}

/// A flight through one body.
struct Leg {
  float end;                   ///< On the ray.
  Color odds = Color::all(1);  ///< Of getting there, for each channel, in proportion.
  bool collides = false;
  Color extinction, scattering;  ///< Only then, and in proportion.
};

Leg fly_through(const Course& course, int channel, Dice dice, Vec2f first) {
  const Body& body = *course.body;
  const float strongest = max_component(body.extinction), own = body.extinction[channel];
  Leg leg{course.start + course.length};
  float even = 0, to_probe = depth_for(first.x), to_collision = depth_for(first.y);
  int probes = 0;
  const auto collide = [&](float t, Color density) {
    leg = {course.start + t, leg.odds, true, body.extinction * density,
           body.scattering * density * body.matter->tint(course.place(t))};
    return false;
  };
  course.walk([&](const Matter::Cell& cell, float from, float end) {
    const float even_rate = own * cell.low, rate = strongest * (cell.high - cell.low);
    const bool ends_here = even_rate * (end - from) > to_collision;
    if (ends_here) end = from + to_collision / even_rate;
    float t = from;
    for (; rate * (end - t) > to_probe; to_probe = depth_for(dice.roll())) {
      t += to_probe / rate;
      const Color density = course.density(t, cell),
                  real = body.extinction * (density - Color::all(cell.low)) / rate;
      if (dice.roll() < real[channel]) {
        even += cell.low * (t - from);
        return collide(t, density);
      }
      if (!body.is_grey) {
        leg.odds = leg.odds * max(Color::all(1) - real, {});
        leg.odds = leg.odds / max_component(leg.odds);
      }
      if (++probes == most_probes) return false;
    }
    to_probe -= rate * (end - t);
    to_collision -= even_rate * (end - from);
    even += cell.low * (end - from);
    return !ends_here || collide(end, body.matter->is_grey ? Color::all(1) : course.density(end, cell));
  });
  if (!body.is_grey) leg.odds = leg.odds * left_after(body.extinction * even);
  return leg;
}

}  // namespace

Flown fly(const SceneTables& tables, const Ray& ray, const Chances& chances) {
  Flown flown{ray.end};
  const std::vector<Course>& courses = courses_of(tables, ray);
  if (courses.empty()) return flown;
  const std::vector<Body>& bodies = tables.volumes->bodies;
  const Color channels = chances.channels;
  const int channel = chances.spread.z < channels.x ? 0 : chances.spread.z < channels.x + channels.y ? 1 : 2;
  const auto dice_of = [&](const Course& course) { return chances.dice.split(course.body - bodies.data()); };
  const auto leg_of = [&](const Course& course) {
    Dice dice = dice_of(course);
    const Vec2f first =
        bodies.size() == 1 ? Vec2f{chances.spread.x, chances.spread.y} : Vec2f{dice.roll(), dice.roll()};
    return fly_through(course.part(ray.start, flown.end), channel, dice, first);
  };
  // Bodies that overlap race each other.
  Leg winner{ray.end};
  const Course* ended = nullptr;
  for (const Course& course : courses) {
    if (course.body->scattering == Color{}) continue;
    const Leg leg = leg_of(course);
    if (!leg.collides && courses.size() > 1) continue;
    winner = leg;
    ended = &course;
    if (leg.collides) flown = {std::min(leg.end, flown.end), true, course.body->anisotropy};
  }
  Color odds = winner.odds;
  for (const Course& course : courses) {
    if (course.body->scattering == Color{}) {
      Dice dice = dice_of(course);
      dim(course.part(ray.start, flown.end), dice, flown.left, effort_in_view / 2);
    } else if (&course != ended && !course.body->is_grey) {
      odds = odds * leg_of(course).odds;
    }
  }
  const float chance = dot(channels, flown.scatters ? odds * winner.extinction : odds);
  flown.weight =
      chance > 0 ? flown.left * (flown.scatters ? odds * winner.scattering : odds) / chance : Color{};
  return flown;
}

Color tracked_transmittance(const SceneTables& tables, const Ray& ray, Dice dice) {
  Color left = Color::all(1);
  for (const Course& course : courses_of(tables, ray)) {
    if (left != Color{}) dim(course, dice, left);
  }
  return left;
}

Color tracked_glow(const SceneTables& tables, const Ray& ray, const Seeker& seeker, Color channels,
                   Dice dice) {
  struct Probe {
    float t, length, glow;
    const Course* course;
  };
  thread_local std::vector<Probe> probes;
  probes.clear();
  // What is seen needs more than what only lights.
  const float by_depth = seeker.density < 0 ? 2 : 0.5F, by_detail = seeker.density < 0 ? 0.4F : 0;
  const float offset = dice.roll();
  const std::vector<Course>& courses = courses_of(tables, ray);
  for (const Course& course : courses) {
    if (course.body->power == 0) continue;
    course.walk([&](const Matter::Cell& cell, float from, float to) {
      const int steps = cell.glow > 0 ? course.steps_across(cell, to - from, by_depth, by_detail) : 0;
      for (int i = 0; i < steps; ++i) {
        const float length = (to - from) / static_cast<float>(steps);
        probes.push_back(
            {course.start + from + (static_cast<float>(i) + offset) * length, length, cell.glow, &course});
      }
      return true;
    });
  }
  if (probes.empty()) return {};
  if (courses.size() > 1) std::ranges::stable_sort(probes, {}, &Probe::t);
  const Color fading = even_extinction(tables, ray.media);
  const EmberChoice choice(*tables.volumes, seeker.point);
  Color total, left = Color::all(1);
  float reached = ray.start;
  for (const auto& [t, length, glow, course] : probes) {
    const Body& body = *course->body;
    Color light = body.matter->emission(course->place(t - course->start)) * (body.emission_scale * length);
    if (light == Color{}) continue;
    for (const Course& each : courses) {
      if (const Course part = each.part(reached, t); part.length > 0)
        dim(part, dice, left, seeker.density < 0 ? effort_in_view : 1);
    }
    if (left == Color{}) break;
    reached = t;
    if (fading != Color{}) {
      const Color faded = left_after(fading * t);
      light = light * faded / (channels == Color{} ? 1 : std::max(dot(channels, faded), 1e-30F));
    }
    if (seeker.density >= 0) {
      // The power heuristic, as for any lamp.
      const Vec3f way = ray.origin + ray.direction * t - seeker.point;
      const float ratio =
          std::min(choice.density(body, glow) * dot(way, way) / std::max(seeker.density, 1e-20F), 1e15F);
      light = light / (1 + ratio * ratio);
    }
    total += light * left;
  }
  return total;
}

}  // namespace glint::volumes
