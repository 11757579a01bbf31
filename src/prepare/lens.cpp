#include "prepare/lens.hpp"

namespace glint {
namespace {

/// `x` is 0 at the centre and 1 at the rim.
double filter_weight(PixelFilter filter, double x) {
  if (filter == PixelFilter::tent) return 1 - x;
  if (filter == PixelFilter::gaussian) return std::exp(-4.5 * x * x);  // The rim is at three sigma.
  return 0.35875 + 0.48829 * std::cos(pi * x) + 0.14128 * std::cos(2 * pi * x) +
         0.01168 * std::cos(3 * pi * x);
}

std::vector<float> tabulate_filter(PixelFilter filter) {
  if (filter == PixelFilter::box) return {};
  constexpr int steps = 1024, entries = 256;
  const double radius = filter == PixelFilter::tent ? 1 : 1.5;
  std::vector<double> cumulative{0};
  for (int i = 0; i < steps; ++i)
    cumulative.push_back(cumulative.back() + filter_weight(filter, std::abs((2.0 * i + 1) / steps - 1)));
  std::vector<float> offsets;
  for (int entry = 0, step = 0; entry <= entries; ++entry) {
    const double target = cumulative.back() * entry / entries;
    while (step < steps - 1 && cumulative[step + 1] < target) ++step;
    const double place = step + (target - cumulative[step]) / (cumulative[step + 1] - cumulative[step]);
    offsets.push_back(static_cast<float>(radius * (2 * place / steps - 1)));
  }
  return offsets;
}

}  // namespace

Lens prepare_lens(const Camera& camera, const RenderSettings& settings, const RenderSpace& space) {
  const bool orthographic = camera.type == Camera::Type::orthographic;
  const bool panorama = !orthographic && camera.type != Camera::Type::perspective;
  const double rows = camera.window_spans_centers ? std::max(settings.height - 1, 1) : settings.height;
  const double window = !panorama ? camera.window_height : camera.type == Camera::Type::cube ? 2 : pi;
  const float pixel = orthographic ? space.distance(window / rows) : static_cast<float>(window / rows);
  // Samples of one pixel already average over it, so each needs less texture filtering.
  const float footprint = pixel * static_cast<float>(std::max(1 / std::sqrt(settings.samples), 0.25));
  return {.type = camera.type,
          .eye = space.point(camera.eye, "the camera"),
          .right = camera.image_right().as<float>(),
          .up = camera.image_up().as<float>(),
          .forward = camera.look.as<float>(),
          .size = {static_cast<float>(settings.width), static_cast<float>(settings.height)},
          .center = {static_cast<float>(settings.width / 2.0 - camera.shift_x * rows),
                     static_cast<float>(settings.height / 2.0 + camera.shift_y * rows)},
          .pixel = pixel,
          .oblique = {static_cast<float>(camera.oblique_x), static_cast<float>(camera.oblique_y)},
          .near = space.distance(camera.near),
          .far = space.distance(camera.far),
          .radius = panorama ? 0 : space.distance(camera.aperture / 2),
          .focus = space.distance(camera.focus_distance),
          .cube_face = camera.cube_face.value_or(-1),
          .cull_backfaces = camera.cull_backfaces,
          .cone_width = orthographic ? footprint : 0,
          .cone_spread = orthographic ? 0 : footprint,
          .filter_offsets = tabulate_filter(settings.filter)};
}

}  // namespace glint
