#include "scene/particle_flight.hpp"

namespace glint {

ParticleFlight::ParticleFlight(const ParticleSystem& system, const Vec3& place, const Vec3& velocity,
                               double age)
    : system_(system), up_(system.gravity == Vec3{} ? Vec3{0, 1, 0} : normalized(-system.gravity)) {
  arcs_[0] = {0, place, velocity};
  if (!system.floor) return;
  arcs_[0].place += up_ * std::max(-height_of(place), 0.0);
  while (height_of(place_at(age)) < 0) {
    const Arc& arc = arcs_[last_];
    double above = 0, below = age - arc.start;
    for (int step = 0; step < 48; ++step) {
      const double middle = (above + below) / 2;
      (height_of(along(arc, middle).place) >= 0 ? above : below) = middle;
    }
    Arc next = along(arc, above);
    if (system.bounce == 0 || last_ + 1 == most_arcs) {
      rest_age_ = next.start;
      return;
    }
    next.velocity = (next.velocity - up_ * (2 * dot(next.velocity, up_))) * system.bounce;
    arcs_[++last_] = next;
  }
}

// Solves v' = gravity - drag (v - wind).
ParticleFlight::Arc ParticleFlight::along(const Arc& arc, double time) const {
  const double drag = system_.drag, lost = drag * time;
  // The integral of exp(-drag t), and the integral of that. The series keeps their digits.
  const double twice = lost < 1e-3 ? time * time * (0.5 - lost / 6 + lost * lost / 24)
                                   : (lost + std::expm1(-lost)) / (drag * drag);
  const double once = lost < 1e-3 ? time - drag * twice : -std::expm1(-lost) / drag;
  const Vec3 own = arc.velocity - system_.wind;
  return {arc.start + time, arc.place + system_.wind * time + own * once + system_.gravity * twice,
          arc.velocity + (system_.gravity - own * drag) * once};
}

Vec3 ParticleFlight::place_at(double age) const {
  age = std::min(age, rest_age_);
  int arc = last_;
  while (arc > 0 && arcs_[arc].start > age) --arc;
  return along(arcs_[arc], age - arcs_[arc].start).place;
}

double ParticleFlight::height_of(const Vec3& place) const {
  return system_.floor ? dot(place, up_) - *system_.floor : std::numeric_limits<double>::infinity();
}

}  // namespace glint
