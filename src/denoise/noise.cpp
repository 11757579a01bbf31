#include "denoise/packets.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// A rough weight, for statistics of the neighbourhood.
GLINT_INLINE Float kinship(const PixelRun& own, const PixelRun& other) {
  using namespace guide_channel;
  return other[trust] *
         (0.02F + falloff(4.0F * square_distance(own.triple(normal_x), other.triple(normal_x))));
}

}  // namespace

void tame_fireflies(const StepImages& images, const Recipe& recipe, int y) {
  using namespace signal_channel;
  const Offsets offsets(1, recipe.firefly_extent, y, images.input.height());
  const Window signal(images.input, offsets), guides(images.guides, offsets);
  fill_runs(images.output, y, [&](int x) GLINT_LAMBDA {
    const PixelRun own = signal.own(x), guide = guides.own(x);
    if (none(own[variance] > 0.0F)) return SignalLanes::at(own);
    Float total = tiny, first = 0.0F, second = 0.0F;
    for (int i = 0; i < offsets.size; ++i) {
      if (offsets.dx[i] == 0 && offsets.dy[i] == 0) continue;
      const Float weight = kinship(guide, guides.tap(i, x));
      const Float value = signal.tap(i, x)[brightness];
      total += weight;
      first += weight * value;
      second += weight * square(value);
    }
    const Float usual = first / total;
    const Float limit = usual + recipe.firefly_excess * sqrt(max(second / total - square(usual), 0.0F));
    // Only noise is taken away, so a highlight that many samples agree on stays.
    // One stray sample makes a pixel brighter by just its deviation, and far above the limit it goes whole.
    const Float loss =
        mix(recipe.firefly_loss, 1.0F, saturate(own[brightness] / max(limit, tiny) * 0.25F - 0.75F));
    const Float least = own[brightness] - loss * sqrt(own[variance]);
    const Float kept = select(own[brightness] > limit, max(limit, least) / own[brightness], 1.0F);
    return SignalLanes{own.triple(red) * kept, own[imbalance] * kept, own[variance] * square(kept)};
  });
}

void steady_variance(const StepImages& images, const Level& level, int y) {
  using namespace signal_channel;
  const Offsets offsets(level.stride, level.pooling_extent, y, images.input.height());
  const Window signal(images.input, offsets), guides(images.guides, offsets);
  fill_runs(images.output, y, [&](int x) GLINT_LAMBDA {
    const PixelRun own = signal.own(x), guide = guides.own(x);
    SignalLanes result = SignalLanes::at(own);
    bool noisy = any(result.variance > 0.0F);
    for (int i = 0; i < offsets.size && !noisy; ++i) noisy = any(signal.tap(i, x)[variance] > 0.0F);
    if (!noisy) return result;
    Float total = tiny, pooled = 0.0F, claimed = tiny, measured = tiny;
    for (int i = 0; i < offsets.size; ++i) {
      const PixelRun other = signal.tap(i, x);
      const Float weight = kinship(guide, guides.tap(i, x));
      // So that one very noisy neighbour does not outvote the rest.
      const Float fair = weight / (other[variance] + own[variance] + least_variance);
      total += weight;
      pooled += weight * other[variance];
      claimed += fair * other[variance];
      measured += fair * square(other[imbalance]);
    }
    result.variance = mix(own[variance], pooled / total, level.pooled_share) * min(measured / claimed, 16.0F);
    return result;
  });
}

void restore_detail(const StepImages& images, const Planes& smoothed, const Level& level, int y) {
  using namespace signal_channel;
  const Offsets offsets(level.stride, level.detail_extent, y, images.input.height());
  const Window inputs(images.input, offsets), results(smoothed, offsets), guides(images.guides, offsets);
  fill_runs(images.output, y, [&](int x) GLINT_LAMBDA {
    const PixelRun before = inputs.own(x), after = results.own(x), guide = guides.own(x);
    if (none(before[variance] > 0.0F)) return SignalLanes::at(before);
    Float removed = tiny, noise = tiny;
    for (int i = 0; i < offsets.size; ++i) {
      const PixelRun rough = inputs.tap(i, x), even = results.tap(i, x);
      const Float weight =
          kinship(guide, guides.tap(i, x)) / (rough[variance] + before[variance] + least_variance);
      removed += weight * square(rough[brightness] - even[brightness]);
      noise += weight * square(rough[imbalance] - even[imbalance]);
    }
    const Float detail = saturate(1.0F - level.detail_bar * (noise / removed));
    return SignalLanes{mix(after.triple(red), before.triple(red), detail),
                       mix(after[imbalance], before[imbalance], detail),
                       mix(after[variance], before[variance], square(detail))};
  });
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
