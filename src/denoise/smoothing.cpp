#include "denoise/packets.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

constexpr int all_terms = 2 + guide_channel::depth;

/// A neighbour. Light is fitted to its offset in x and y, and then to the first guides.
template <int Terms>
struct Tap {
  Register weight;
  std::array<Register, Terms> term;  ///< Less the pixel's own.
};

/// What the pixels of a row look at.
struct Surroundings {
  Offsets offsets;
  Window guides, signal, above, below;
  /// For each offset: itself, in pixels and in units of the window's radius, and what it adds to a distance.
  float across[most_taps], down[most_taps], place_terms[most_taps][2], apart[most_taps];
  Streams streams;

  GLINT_INLINE Surroundings(const StepImages& images, const Level& level, int y)
      : offsets(level.stride, level.extent, y, images.input.height()),
        guides(images.guides, offsets),
        signal(images.input, offsets),
        above(images.input, offsets, -1),
        below(images.input, offsets, 1) {
    using namespace guide_channel;
    using namespace signal_channel;
    streams.add(images.guides, offsets,
                {normal_x, normal_y, normal_z, openness, tint_red, tint_green, tint_blue, trust});
    if (level.strictness.depth > 0) streams.add(images.guides, offsets, {depth});
    if (level.fit == Fit::all) streams.add(images.guides, offsets, {shade, earlier_light});
    streams.add(images.input, offsets, {red, green, blue, brightness, imbalance, variance});
    const auto reach = static_cast<float>(window_radius * level.stride);
    for (int i = 0; i < offsets.size; ++i) {
      across[i] = static_cast<float>(offsets.dx[i]);
      down[i] = static_cast<float>(offsets.dy[i]);
      place_terms[i][0] = across[i] * (1 / reach);
      place_terms[i][1] = down[i] * (1 / reach);
      apart[i] = level.strictness.place * (across[i] * across[i] + down[i] * down[i]) / (reach * reach);
    }
  }
};

GLINT_INLINE Register guide_distance(const Surroundings& near, const Level& level, int x, int tap) {
  using namespace guide_channel;
  const auto& strictness = level.strictness;
  const PixelRun own = near.guides.own(x), other = near.guides.tap(tap, x);
  Register distance = near.apart[tap];
  if (strictness.depth > 0) {
    const float dx = near.across[tap], dy = near.down[tap];
    const Register expected = own[slope_x] * dx + own[slope_y] * dy;
    distance = distance + strictness.depth * (square(other[depth] - own[depth] - expected) /
                                              (dx * dx + dy * dy + 1 + square(expected)));
  }
  return distance + strictness.normal * square_distance(own.triple(normal_x), other.triple(normal_x)) +
         strictness.openness * square(own[openness] - other[openness]) +
         strictness.tint * square_distance(own.triple(tint_red), other.triple(tint_red));
}

/// Of two pixels and the crosses around them, in units of their variance, as in non-local means.
GLINT_INLINE Register color_distance(const Surroundings& near, const Level& level, int x, int tap) {
  using namespace signal_channel;
  const PixelRun own = near.signal.own(x), other = near.signal.tap(tap, x);
  Register distance = square_distance(own.triple(red), other.triple(red)) /
                      (3.0F * (own[variance] + other[variance]) + least_variance);
  if (level.patch_share > 0) {
    const auto beside = [tap](const Window& rows, int column) GLINT_LAMBDA {
      const PixelRun a = rows.own(column), b = rows.tap(tap, column);
      return square(a[brightness] - b[brightness]) / (a[variance] + b[variance] + least_variance);
    };
    const Register around = beside(near.signal, x - 1) + beside(near.signal, x + 1) + beside(near.above, x) +
                            beside(near.below, x);
    distance = distance * (1 - level.patch_share) + around * (level.patch_share / 4);
  }
  return max(distance - level.color_allowance, 0.0F) * level.strictness.color;
}

/// Fills in the taps, with weights that add up to 1.
template <int Terms>
GLINT_INLINE void weigh(const Surroundings& near, const Level& level, int x, std::span<Tap<Terms>> taps) {
  const PixelRun guide = near.guides.own(x);
  const Register own_variance = near.signal.own(x)[signal_channel::variance] + least_variance;
  Register total = 0.0F;
  for (int i = 0; i < near.offsets.size; ++i) {
    const PixelRun other = near.guides.tap(i, x);
    Register weight = other[guide_channel::trust] *
                      falloff(guide_distance(near, level, x, i) + color_distance(near, level, x, i));
    const Register variance = near.signal.tap(i, x)[signal_channel::variance];
    weight = weight * (own_variance / (own_variance + level.noise_aversion * variance));
    taps[i].weight = weight;
    total = total + weight;
#pragma GCC unroll 8
    for (int k = 0; k < Terms; ++k)
      taps[i].term[k] = k < 2 ? near.place_terms[i][k] : other[k - 2] - guide[k - 2];
  }
  const Register share = 1.0F / max(total, tiny);
  for (Tap<Terms>& tap : taps) tap.weight = tap.weight * share;
}

/// The variance of the weighted mean, over its square.
template <int Terms>
GLINT_INLINE Register relative_noise(const Window& signal, std::span<Tap<Terms>> taps, int x) {
  Register mean = 0.0F, variance = 0.0F;
  for (int i = 0; const Tap<Terms>& tap : taps) {
    const PixelRun other = signal.tap(i++, x);
    mean = mean + tap.weight * other[signal_channel::brightness];
    variance = variance + square(tap.weight) * other[signal_channel::variance];
  }
  return min(variance / (square(mean) + tiny), 10.0F);
}

/// Solves (matrix + diagonal) x = vector in place by Cholesky's method, from the lower triangle.
template <int Terms>
GLINT_INLINE void solve(Register (&matrix)[Terms][Terms], const Register (&diagonal)[Terms],
                        Register (&vector)[Terms]) {
  Register inverse[Terms];
#pragma GCC unroll 8
  for (int i = 0; i < Terms; ++i) {
#pragma GCC unroll 8
    for (int j = 0; j <= i; ++j) {
      Register rest = matrix[i][j];
#pragma GCC unroll 8
      for (int k = 0; k < j; ++k) rest = rest - matrix[i][k] * matrix[j][k];
      if (j < i) {
        matrix[i][j] = rest * inverse[j];
      } else {
        inverse[i] = 1.0F / sqrt(max(rest, 0.0F) + diagonal[i]);
      }
    }
#pragma GCC unroll 8
    for (int k = 0; k < i; ++k) vector[i] = vector[i] - matrix[i][k] * vector[k];
    vector[i] = vector[i] * inverse[i];
  }
#pragma GCC unroll 8
  for (int i = Terms - 1; i >= 0; --i) {
#pragma GCC unroll 8
    for (int k = i + 1; k < Terms; ++k) vector[i] = vector[i] - matrix[k][i] * vector[k];
    vector[i] = vector[i] * inverse[i];
  }
}

/// The value of a least-squares fit at the pixel itself is a weighted sum of the neighbours too. This turns
/// the weights into that sum's, which then serve every channel.
template <int Terms>
GLINT_INLINE void fit_weights(std::span<Tap<Terms>> taps, const Level& level, Register noise) {
  Register center[Terms], covariance[Terms][Terms];
#pragma GCC unroll 8
  for (int i = 0; i < Terms; ++i) {
    Register row[Terms], middle = 0.0F;
#pragma GCC unroll 8
    for (int j = 0; j <= i; ++j) row[j] = 0.0F;
    for (const Tap<Terms>& tap : taps) {
      const Register weighted = tap.weight * tap.term[i];
      middle = middle + weighted;
#pragma GCC unroll 8
      for (int j = 0; j <= i; ++j) row[j] = row[j] + weighted * tap.term[j];
    }
    center[i] = middle;
#pragma GCC unroll 8
    for (int j = 0; j <= i; ++j) covariance[i][j] = row[j] - middle * center[j];
  }

  const auto& ridge = level.ridge;
  const std::array<float, all_terms> factors{ridge.place,  ridge.place,    ridge.normal, ridge.normal,
                                             ridge.normal, ridge.openness, ridge.shade,  ridge.earlier_light};
  Register diagonal[Terms], slope[Terms];
#pragma GCC unroll 8
  for (int i = 0; i < Terms; ++i) {
    diagonal[i] = (ridge.least + ridge.by_noise * noise) * factors[i];
    slope[i] = center[i];
  }
  solve(covariance, diagonal, slope);

  Register base = 1.0F;
#pragma GCC unroll 8
  for (int i = 0; i < Terms; ++i) base = base + slope[i] * center[i];
  for (Tap<Terms>& tap : taps) {
    Register factor = base;
#pragma GCC unroll 8
    for (int i = 0; i < Terms; ++i) factor = factor - slope[i] * tap.term[i];
    tap.weight = tap.weight * factor;
  }
}

template <int Terms>
HWY_NOINLINE void smooth_by(const StepImages& images, const Level& level, int y) {
  const Surroundings near(images, level, y);
  Tap<Terms> room[most_taps];
  const std::span<Tap<Terms>> taps(room, near.offsets.size);
  fill_runs(images.output, y, [&](int x) GLINT_LAMBDA {
    const SignalLanes own = SignalLanes::at(near.signal.own(x));
    const auto noisy = own.variance > 0.0F;
    if (none(noisy)) return own;
    near.streams.fetch_ahead(x);
    weigh(near, level, x, taps);
    if constexpr (Terms > 0) fit_weights(taps, level, relative_noise(near.signal, taps, x));
    SignalLanes fitted{Triples::all(0.0F), 0.0F, 0.0F};
    for (int i = 0; const Tap<Terms>& tap : taps) {
      const SignalLanes other = SignalLanes::at(near.signal.tap(i++, x));
      fitted.color = fitted.color + other.color * tap.weight;
      fitted.imbalance = fitted.imbalance + other.imbalance * tap.weight;
      fitted.variance = fitted.variance + other.variance * square(tap.weight);
    }
    const auto settle = [&](Register fit, Register before)
                            GLINT_LAMBDA { return select(noisy, max(fit, 0.0F), before); };
    return SignalLanes{{settle(fitted.color.x, own.color.x), settle(fitted.color.y, own.color.y),
                        settle(fitted.color.z, own.color.z)},
                       select(noisy, fitted.imbalance, own.imbalance),
                       select(noisy, fitted.variance, own.variance)};
  });
}

}  // namespace

void smooth(const StepImages& images, const Level& level, int y) {
  switch (level.fit) {
    case Fit::none: return smooth_by<0>(images, level, y);
    case Fit::place_and_normal: return smooth_by<5>(images, level, y);
    case Fit::all: return smooth_by<all_terms>(images, level, y);
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
