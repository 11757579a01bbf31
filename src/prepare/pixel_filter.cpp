#include "prepare/pixel_filter.hpp"

#include "base/fail.hpp"

namespace glint {
namespace {

double sinc_of(double x) { return x == 0 ? 1 : std::sin(pi * x) / (pi * x); }

/// Mitchell and Netravali, "Reconstruction Filters in Computer Graphics", 1988, for t from 0 to 2.
double mitchell_cubic(double t, double b, double c) {
  if (t < 1) return ((12 - 9 * b - 6 * c) * t + (12 * b + 6 * c - 18)) * t * t + 6 - 2 * b;
  return (((-b - 6 * c) * t + 6 * b + 30 * c) * t - 12 * b - 48 * c) * t + 8 * b + 24 * c;
}

/// `x` is 0 at the centre and 1 at the rim.
double filter_weight(PixelFilter filter, const FilterShape& shape, double radius, double x) {
  switch (filter) {
    case PixelFilter::box: return 1;
    case PixelFilter::tent: return 1 - x;
    case PixelFilter::mitchell: return mitchell_cubic(2 * x, shape.b, shape.c);
    case PixelFilter::lanczos: return sinc_of(x * radius) * sinc_of(x * radius / shape.lobes);
    case PixelFilter::blackman_harris:
      return 0.35875 + 0.48829 * std::cos(pi * x) + 0.14128 * std::cos(2 * pi * x) +
             0.01168 * std::cos(3 * pi * x);
    case PixelFilter::gaussian: break;
  }
  if (shape.sigma == 0) return std::exp(-4.5 * x * x);  // The rim is at three sigma.
  const double at_rim = -0.5 * std::pow(radius / shape.sigma, 2);
  return std::exp(at_rim * x * x) - std::exp(at_rim);
}

/// `cumulative` runs from -radius to radius.
std::vector<float> inverted_distribution(const std::vector<double>& cumulative, double radius, int entries) {
  const auto steps = static_cast<int>(cumulative.size()) - 1;
  std::vector<float> offsets;
  for (int entry = 0, step = 0; entry <= entries; ++entry) {
    const double target = cumulative.back() * entry / entries;
    while (step < steps - 1 && (cumulative[step + 1] < target || cumulative[step + 1] == 0)) ++step;
    const double rise = cumulative[step + 1] - cumulative[step];
    const double place = step + (rise > 0 ? (target - cumulative[step]) / rise : 0);
    offsets.push_back(static_cast<float>(radius * (2 * place / steps - 1)));
  }
  return offsets;
}

FilterTable::Axis tabulate_axis(const RenderSettings& settings, double radius) {
  constexpr int steps = 1024;
  constexpr std::array own_radii{0.5, 1.0, 1.5, 1.5, 2.0, 3.0};
  if (radius == 0) radius = own_radii.at(static_cast<std::size_t>(settings.filter));
  if (settings.filter == PixelFilter::box && radius == 0.5) return {};
  std::vector<double> above{0}, below{0};
  for (int i = 0; i < steps; ++i) {
    const double weight =
        filter_weight(settings.filter, settings.filter_shape, radius, std::abs((2.0 * i + 1) / steps - 1));
    above.push_back(above.back() + std::max(weight, 0.0));
    below.push_back(below.back() + std::max(-weight, 0.0));
  }
  const double area = above.back() - below.back();
  if (!(area > 0.01 * above.back())) fail("with these parameters, the weights of the pixel filter cancel");
  // The denoiser needs light that is never negative.
  if (below.back() == 0 || settings.denoise) return {inverted_distribution(above, radius, 256)};
  // One entry spans each gap between lobes, so there are many.
  return {inverted_distribution(above, radius, 4096), inverted_distribution(below, radius, 4096),
          static_cast<float>(below.back() / area)};
}

float offset_at(const std::vector<float>& offsets, float random) {
  const float place = random * static_cast<float>(offsets.size() - 1);
  const std::size_t step = std::min(static_cast<std::size_t>(place), offsets.size() - 2);
  return 0.5F + offsets[step] + (offsets[step + 1] - offsets[step]) * (place - static_cast<float>(step));
}

}  // namespace

FilterTable::Turn FilterTable::turn_of(std::uint32_t index, std::uint32_t samples) const {
  // The last group also takes those that are left over.
  const std::uint32_t last = std::max(samples / group_size, 1U) - 1,
                      group = std::min(index / group_size, last);
  const std::uint32_t first = group * group_size, size = group == last ? samples - first : group_size;
  // Its place changes by the golden ratio, lest it always meet the same time of the shutter.
  const std::uint32_t negative = first + ((group * 0x9E3779B9U >> 16) * size >> 16);
  const float below = x.area_below * (1 + y.area_below) + (1 + x.area_below) * y.area_below;
  const auto count = static_cast<float>(size);
  if (index == negative) return {true, group, -below * count};
  return {false, index - group - (index > negative ? 1 : 0), (1 + below) * count / (count - 1)};
}

Vec2f FilterTable::place(bool is_negative, Vec2f random) const {
  // Either sign is the sum of two products: one where x is above zero, and one where it is below.
  const float x_above = (1 + x.area_below) * (is_negative ? y.area_below : 1 + y.area_below);
  const float x_below = x.area_below * (is_negative ? 1 + y.area_below : y.area_below);
  const float split = x_above / (x_above + x_below);
  const bool is_below = random.x >= split;
  return {
      is_below ? offset_at(x.below, (random.x - split) / (1 - split)) : offset_at(x.above, random.x / split),
      offset_at(is_below != is_negative ? y.below : y.above, random.y)};
}

FilterTable tabulate_filter(const RenderSettings& settings) {
  const auto [x_radius, y_radius] = settings.filter_shape.radius;
  FilterTable table{tabulate_axis(settings, x_radius), tabulate_axis(settings, y_radius)};
  for (const std::vector<float>* offsets : {&table.x.above, &table.x.below, &table.y.above, &table.y.below}) {
    if (!offsets->empty())
      table.overhang = std::max(table.overhang, std::max(-offsets->front(), offsets->back()) - 0.5F);
  }
  return table;
}

}  // namespace glint
