#include "denoise/packets.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Light is fitted to the offset in x and y, and to the first guides.
constexpr int terms = 2 + guide_channel::depth;

/// A neighbour.
struct Tap {
  Float weight;
  Float term[terms];  ///< Less the pixel's own.
};

/// What the pixels of a row look at.
struct Surroundings {
  Offsets offsets;
  Window guides, signal, above, below;

  GLINT_INLINE Surroundings(const StepImages& images, const Level& level, int y)
      : offsets(level.stride, level.extent, y, images.input.height()),
        guides(images.guides, offsets),
        signal(images.input, offsets),
        above(images.input, offsets, -1),
        below(images.input, offsets, 1) {}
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
GLINT_INLINE Float color_distance(const Surroundings& near, const Level& level, int x, int tap) {
  using namespace signal_channel;
  const PixelRun own = near.signal.own(x), other = near.signal.tap(tap, x);
  Float distance = square_distance(own.triple(red), other.triple(red)) /
                   (3.0F * (own[variance] + other[variance]) + least_variance);
  if (level.patch_share > 0) {
    const auto beside = [tap](const Window& rows, int column) GLINT_LAMBDA {
      const PixelRun a = rows.own(column), b = rows.tap(tap, column);
      return square(a[brightness] - b[brightness]) / (a[variance] + b[variance] + least_variance);
    };
    const Float around = beside(near.signal, x - 1) + beside(near.signal, x + 1) + beside(near.above, x) +
                         beside(near.below, x);
    distance = distance * (1 - level.patch_share) + around * (level.patch_share / 4);
  }
  return max(distance - level.color_allowance, 0.0F) * level.strictness.color;
}

/// Fills in the taps, with weights that add up to 1.
GLINT_INLINE void weigh(const Surroundings& near, const Level& level, int x, std::span<Tap> taps) {
  const PixelRun guide = near.guides.own(x);
  const Float own_variance = near.signal.own(x)[signal_channel::variance] + least_variance;
  const float per_reach = 1 / static_cast<float>(window_radius * level.stride);
  Float total = 0.0F;
  for (int i = 0; i < near.offsets.size; ++i) {
    const PixelRun other = near.guides.tap(i, x);
    const Float variance = near.signal.tap(i, x)[signal_channel::variance];
    const auto across = static_cast<float>(near.offsets.dx[i]), down = static_cast<float>(near.offsets.dy[i]);
    const Float distance =
        guide_distance(guide, other, level, across, down) + color_distance(near, level, x, i);
    Tap& tap = taps[i];
    tap.weight = other[guide_channel::trust] * falloff(distance) *
                 (own_variance / (own_variance + level.noise_aversion * variance));
    total += tap.weight;
    if (!level.fits) continue;
    tap.term[0] = across * per_reach;
    tap.term[1] = down * per_reach;
#pragma GCC unroll 8
    for (int k = 2; k < terms; ++k) tap.term[k] = other[k - 2] - guide[k - 2];
  }
  const Float share = 1.0F / max(total, tiny);
  for (Tap& tap : taps) tap.weight *= share;
}

/// The variance of the weighted mean, over its square.
GLINT_INLINE Float relative_noise(const Window& signal, std::span<const Tap> taps, int x) {
  Float mean = 0.0F, variance = 0.0F;
  for (int i = 0; const Tap& tap : taps) {
    const PixelRun other = signal.tap(i++, x);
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
  const Surroundings near(images, level, y);
  Tap room[most_taps];
  const std::span<Tap> taps(room, near.offsets.size);
  fill_runs(images.output, y, [&](int x) GLINT_LAMBDA {
    const SignalLanes own = SignalLanes::at(near.signal.own(x));
    const Mask noisy = own.variance > 0.0F;
    if (none(noisy)) return own;
    near.guides.fetch_ahead(near.offsets, x, 0, guide_channel::count);
    near.signal.fetch_ahead(near.offsets, x, 0, signal_channel::count);
    weigh(near, level, x, taps);
    if (level.fits) fit_weights(taps, level, relative_noise(near.signal, taps, x));
    SignalLanes fitted{zero(), 0.0F, 0.0F};
    for (int i = 0; const Tap& tap : taps) {
      const SignalLanes other = SignalLanes::at(near.signal.tap(i++, x));
      fitted.color += other.color * tap.weight;
      fitted.imbalance += other.imbalance * tap.weight;
      fitted.variance += other.variance * square(tap.weight);
    }
    return SignalLanes{select(noisy, max(fitted.color, zero()), own.color),
                       select(noisy, fitted.imbalance, own.imbalance),
                       select(noisy, fitted.variance, own.variance)};
  });
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
