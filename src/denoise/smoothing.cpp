#include "denoise/packets.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

constexpr int most_taps = (2 * window_radius + 1) * (2 * window_radius + 1);
/// Light is fitted to the offset in x and y, and to the first guides.
constexpr int terms = 2 + guide_channel::depth;

/// A neighbour.
struct Tap {
  Float weight;
  Float term[terms];  ///< Less the pixel's own.
  int dx, dy;
};

GLINT_INLINE Float guide_distance(const PixelRun& own, const PixelRun& other, const Level& level, float dx,
                                  float dy) {
  using namespace guide_channel;
  const auto& strictness = level.strictness;
  const float apart = dx * dx + dy * dy, reach = static_cast<float>(window_radius * level.stride);
  const Float expected = own[slope_x] * dx + own[slope_y] * dy;
  const Float off_plane = square(other[depth] - own[depth] - expected) / (apart + 1 + square(expected));
  return strictness.place * apart / (reach * reach) + strictness.depth * off_plane +
         strictness.normal * square_distance(own.triple(normal_x), other.triple(normal_x)) +
         strictness.openness * square(own[openness] - other[openness]) +
         strictness.tint * square_distance(own.triple(tint_red), other.triple(tint_red));
}

/// Of two pixels and the crosses around them, in units of their variance, as in non-local means.
GLINT_INLINE Float color_distance(const Planes& signal, const Level& level, int x, int y, int dx, int dy) {
  using namespace signal_channel;
  const PixelRun own(signal, x, y), other(signal, x + dx, y + dy);
  Float distance = square_distance(own.triple(red), other.triple(red)) /
                   (3.0F * (own[variance] + other[variance]) + least_variance);
  const auto beside = [&, last = signal.height() - 1](int right, int down) GLINT_LAMBDA {
    const PixelRun a(signal, x + right, std::clamp(y + down, 0, last));
    const PixelRun b(signal, x + dx + right, std::clamp(y + dy + down, 0, last));
    return square(a[brightness] - b[brightness]) / (a[variance] + b[variance] + least_variance);
  };
  const Float around = beside(-1, 0) + beside(1, 0) + beside(0, -1) + beside(0, 1);
  distance = distance * (1 - level.patch_share) + around * (level.patch_share / 4);
  return max(distance - level.color_allowance, 0.0F) * level.strictness.color;
}

/// Fills in the taps, with weights that add up to 1.
GLINT_INLINE std::span<Tap> weigh(const StepImages& images, const Level& level, int x, int y, Tap* taps) {
  const PixelRun guide(images.guides, x, y);
  const Float own_variance = PixelRun(images.input, x, y)[signal_channel::variance] + least_variance;
  const float per_reach = 1 / static_cast<float>(window_radius * level.stride);
  std::size_t used = 0;
  Float total = 0.0F;
  for_each_offset(level.stride, y, images.input.height(), [&](int dx, int dy) GLINT_LAMBDA {
    const PixelRun other(images.guides, x + dx, y + dy);
    const Float variance = PixelRun(images.input, x + dx, y + dy)[signal_channel::variance];
    const auto across = static_cast<float>(dx), down = static_cast<float>(dy);
    const Float distance =
        guide_distance(guide, other, level, across, down) + color_distance(images.input, level, x, y, dx, dy);
    Tap& tap = taps[used++];
    tap.weight = other[guide_channel::trust] * falloff(distance) *
                 (own_variance / (own_variance + level.noise_aversion * variance));
    total += tap.weight;
    tap.term[0] = across * per_reach;
    tap.term[1] = down * per_reach;
#pragma GCC unroll 8
    for (int i = 2; i < terms; ++i) tap.term[i] = other[i - 2] - guide[i - 2];
    tap.dx = dx;
    tap.dy = dy;
  });
  const Float share = 1.0F / max(total, tiny);
  for (Tap& tap : std::span(taps, used)) tap.weight *= share;
  return {taps, used};
}

/// The variance of the weighted mean, over its square.
GLINT_INLINE Float relative_noise(const Planes& signal, std::span<const Tap> taps, int x, int y) {
  Float mean = 0.0F, variance = 0.0F;
  for (const Tap& tap : taps) {
    const PixelRun other(signal, x + tap.dx, y + tap.dy);
    mean += tap.weight * other[signal_channel::brightness];
    variance += square(tap.weight) * other[signal_channel::variance];
  }
  return min(variance / (square(mean) + tiny), 10.0F);
}

/// Solves (matrix + diagonal) x = vector in place by Cholesky's method, from the lower triangle.
GLINT_INLINE void solve(Float (&matrix)[terms][terms], const Float (&diagonal)[terms],
                        Float (&vector)[terms]) {
  Float inverse[terms];
  for (int i = 0; i < terms; ++i) {
    for (int j = 0; j <= i; ++j) {
      Float rest = matrix[i][j];
      for (int k = 0; k < j; ++k) rest = rest - matrix[i][k] * matrix[j][k];
      if (j < i) {
        matrix[i][j] = rest * inverse[j];
      } else {
        inverse[i] = 1.0F / sqrt(max(rest, 0.0F) + diagonal[i]);
      }
    }
    for (int k = 0; k < i; ++k) vector[i] = vector[i] - matrix[i][k] * vector[k];
    vector[i] *= inverse[i];
  }
  for (int i = terms - 1; i >= 0; --i) {
    for (int k = i + 1; k < terms; ++k) vector[i] = vector[i] - matrix[k][i] * vector[k];
    vector[i] *= inverse[i];
  }
}

/// The value of a least-squares fit at the pixel itself is a weighted sum of the neighbours too. This turns
/// the weights into that sum's, which then serve every channel.
GLINT_INLINE void fit_weights(std::span<Tap> taps, const Level& level, Float noise) {
  Float center[terms], covariance[terms][terms];
#pragma GCC unroll 8
  for (int i = 0; i < terms; ++i) {
    Float row[terms], middle = 0.0F;
#pragma GCC unroll 8
    for (int j = 0; j <= i; ++j) row[j] = 0.0F;
    for (const Tap& tap : taps) {
      const Float weighted = tap.weight * tap.term[i];
      middle += weighted;
#pragma GCC unroll 8
      for (int j = 0; j <= i; ++j) row[j] += weighted * tap.term[j];
    }
    center[i] = middle;
#pragma GCC unroll 8
    for (int j = 0; j <= i; ++j) covariance[i][j] = row[j] - middle * center[j];
  }

  const auto& ridge = level.ridge;
  const std::array<float, terms> factors{ridge.place,  ridge.place,    ridge.normal, ridge.normal,
                                         ridge.normal, ridge.openness, ridge.shade,  ridge.earlier_light};
  Float diagonal[terms], slope[terms];
  for (int i = 0; i < terms; ++i) {
    diagonal[i] = (ridge.least + ridge.by_noise * noise) * factors[i];
    slope[i] = center[i];
  }
  solve(covariance, diagonal, slope);

  Float base = 1.0F;
  for (int i = 0; i < terms; ++i) base += slope[i] * center[i];
  for (Tap& tap : taps) {
    Float factor = base;
#pragma GCC unroll 8
    for (int i = 0; i < terms; ++i) factor = factor - slope[i] * tap.term[i];
    tap.weight *= factor;
  }
}

}  // namespace

void smooth(const StepImages& images, const Level& level, int y) {
  Tap room[most_taps];
  for (int x = 0; x < images.input.width(); x += lanes) {
    SignalLanes own = SignalLanes::at({images.input, x, y});
    if (const Mask noisy = own.variance > 0.0F; any(noisy)) {
      const std::span<Tap> taps = weigh(images, level, x, y, room);
      fit_weights(taps, level, relative_noise(images.input, taps, x, y));
      SignalLanes fitted{zero(), 0.0F, 0.0F};
      for (const Tap& tap : taps) {
        const SignalLanes other = SignalLanes::at({images.input, x + tap.dx, y + tap.dy});
        fitted.color += other.color * tap.weight;
        fitted.imbalance += other.imbalance * tap.weight;
        fitted.variance += other.variance * square(tap.weight);
      }
      own = {select(noisy, max(fitted.color, zero()), own.color),
             select(noisy, fitted.imbalance, own.imbalance), select(noisy, fitted.variance, own.variance)};
    }
    own.store(images.output, x, y);
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
