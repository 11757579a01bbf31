#include "shading/scene_tables.hpp"
#include "shading/volumes/course.hpp"

// Quadrature, in steps that are short where a cell may be dense (Max, "Optical Models for Direct Volume
// Rendering", 1995).
namespace glint::volumes {
namespace {

/// Behind this optical depth, nothing shows.
constexpr float opaque_depth = 12;

float least_of(Color color) { return -max_component(-color); }

/// Steps for each optical depth. They grow as the light that is left fades.
float fineness(const SceneTables& tables, Color depth) {
  return (tables.volumes->is_sampled_once ? 24.0F : 6.0F) / (1 + 0.5F * least_of(depth));
}

/// The mean of exp(-t) from 0 to `depth`.
float mean_left(float depth) {
  return depth < 0.03F ? 1 - depth * (0.5F - depth / 6) : (1 - left_after(depth)) / depth;
}

}  // namespace

Color marched_transmittance(const SceneTables& tables, const Ray& ray, float offset) {
  Color depth;
  for (const Course& course : courses_of(tables, ray)) {
    if (course.body->extinction == Color{}) continue;
    course.walk([&](const Matter::Cell& cell, float from, float to) {
      const int steps =
          cell.low == cell.high ? 1 : course.steps_across(cell, to - from, fineness(tables, depth) / 2, 0);
      const float length = (to - from) / static_cast<float>(steps);
      for (int i = 0; i < steps && least_of(depth) < opaque_depth; ++i)
        depth += course.body->extinction *
                 course.density(from + (static_cast<float>(i) + offset) * length, cell) * length;
      return least_of(depth) < opaque_depth;
    });
  }
  return least_of(depth) < opaque_depth ? left_after(depth) : Color{};
}

void Sighting::look(const SceneTables& tables, const Ray& ray, float offset) {
  steps_.clear();
  const std::vector<Course>& courses = courses_of(tables, ray);
  // Bodies that overlap take turns, which needs short steps.
  const float finer = courses.size() > 1 ? 3 : 1;
  for (const Course& course : courses) {
    const Body& body = *course.body;
    Color depth;
    course.walk([&](const Matter::Cell& cell, float from, float to) {
      const int steps = course.steps_across(cell, to - from, finer * fineness(tables, depth),
                                            tables.volumes->is_sampled_once ? 1.5F : 0.5F);
      const float length = (to - from) / static_cast<float>(steps);
      for (int i = 0; i < steps && least_of(depth) < opaque_depth; ++i) {
        const float start = from + static_cast<float>(i) * length, t = start + offset * length;
        const Color density = course.density(t, cell);
        Step step{&body, course.start + start, length, body.extinction * density, body.scattering * density};
        if (cell.glow > 0) step.emission = body.matter->emission(course.place(t)) * body.emission_scale;
        if (step.extinction == Color{} && step.emission == Color{}) continue;
        if (step.scattering != Color{})
          step.scattering = step.scattering * body.matter->tint(course.place(t));
        depth += step.extinction * length;
        steps_.push_back(step);
      }
      return least_of(depth) < opaque_depth;
    });
  }
  if (courses.size() > 1)
    std::ranges::stable_sort(steps_, {}, [](const Step& step) { return step.start + step.length / 2; });

  const Color fading = steps_.empty() ? Color{} : even_extinction(tables, ray.media);
  left = Color::all(1);
  glow = ambient = scattered = {};
  for (Step& step : steps_) {
    const Color depth = (step.extinction + fading) * step.length;
    const bool grey = depth == Color::all(depth.x);
    Color seen = left * step.length *
                 (grey ? Color::all(mean_left(depth.x))
                       : Color{mean_left(depth.x), mean_left(depth.y), mean_left(depth.z)});
    if (fading != Color{}) seen = seen * left_after(fading * step.start);
    glow += step.emission * seen;
    // From here on it is the step's part of `scattered`.
    step.scattering = step.scattering * seen;
    scattered += step.scattering;
    ambient += step.scattering * step.body->ambient;
    step.left_before = mean(left);
    step.scattered_until = mean(scattered);
    left = left * left_after(step.extinction * step.length);
  }
  if (max_component(left) < left_after(opaque_depth)) left = {};
}

Sighting::Point Sighting::point(float share) const {
  const float total = mean(scattered), wanted = share * total;
  const Step& step = *std::ranges::lower_bound(steps_.begin(), steps_.end() - 1, std::max(wanted, 1e-37F), {},
                                               &Step::scattered_until);
  const float own = std::max(mean(step.scattering), 1e-37F), depth = mean(step.extinction) * step.length;
  float within = std::clamp(1 - (step.scattered_until - wanted) / own, 0.0F, 0.999F);
  if (depth > 0.03F) within = depth_for(1 - within * (1 - left_after(depth))) / depth;
  return {step.start + within * step.length, step.body->anisotropy, step.scattering / own * total};
}

std::pair<float, Vec3f> Sighting::middle(const Ray& ray) const {
  const float half = (1 + mean(left)) / 2;
  const Step& step = std::partition_point(steps_.begin() + 1, steps_.end(),
                                          [&](const Step& each) { return each.left_before > half; })[-1];
  const Body& body = *step.body;
  const float t = step.start + step.length / 2;
  const Vec3f place = body.to_cells.vector(ray.origin + ray.direction * t) + body.to_cells.offset;
  Vec3f fall;
  for (int axis = 0; axis < 3; ++axis) {
    Vec3f aside;
    aside[axis] = 1 / body.matter->detail[axis];
    fall += body.to_cells.rows[axis] *
            (mean(body.matter->density(place - aside) - body.matter->density(place + aside)) / aside[axis]);
  }
  return {t, is_finite(fall) ? normalized(fall) : Vec3f{}};
}

}  // namespace glint::volumes
