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
  for (int x = 0; x < images.input.width(); x += lanes) {
    const PixelRun own(images.input, x, y), guide(images.guides, x, y);
    Float total = tiny, first = 0.0F, second = 0.0F;
    for_each_offset(1, y, images.input.height(), [&](int dx, int dy) GLINT_LAMBDA {
      if (dx == 0 && dy == 0) return;
      const Float weight = kinship(guide, {images.guides, x + dx, y + dy});
      const Float value = PixelRun(images.input, x + dx, y + dy)[brightness];
      total += weight;
      first += weight * value;
      second += weight * square(value);
    });
    const Float usual = first / total;
    const Float limit = usual + recipe.firefly_excess * sqrt(max(second / total - square(usual), 0.0F));
    // Only noise is taken away, so a highlight that many samples agree on stays.
    // One stray sample makes a pixel brighter by just its deviation, and far above the limit it goes whole.
    const Float loss =
        mix(recipe.firefly_loss, 1.0F, saturate(own[brightness] / max(limit, tiny) * 0.25F - 0.75F));
    const Float least = own[brightness] - loss * sqrt(own[variance]);
    const Float kept = select(own[brightness] > limit, max(limit, least) / own[brightness], 1.0F);
    SignalLanes{own.triple(red) * kept, own[imbalance] * kept, own[variance] * square(kept)}.store(
        images.output, x, y);
  }
}

void steady_variance(const StepImages& images, const Level& level, int y) {
  using namespace signal_channel;
  for (int x = 0; x < images.input.width(); x += lanes) {
    const PixelRun own(images.input, x, y), guide(images.guides, x, y);
    Float total = tiny, pooled = 0.0F, claimed = tiny, measured = tiny;
    for_each_offset(level.stride, y, images.input.height(), [&](int dx, int dy) GLINT_LAMBDA {
      const PixelRun other(images.input, x + dx, y + dy);
      const Float weight = kinship(guide, {images.guides, x + dx, y + dy});
      // So that one very noisy neighbour does not outvote the rest.
      const Float fair = weight / (other[variance] + own[variance] + least_variance);
      total += weight;
      pooled += weight * other[variance];
      claimed += fair * other[variance];
      measured += fair * square(other[imbalance]);
    });
    SignalLanes result = SignalLanes::at(own);
    result.variance = mix(own[variance], pooled / total, level.pooled_share) * min(measured / claimed, 16.0F);
    result.store(images.output, x, y);
  }
}

void restore_detail(const StepImages& images, const Planes& smoothed, const Level& level, int y) {
  using namespace signal_channel;
  for (int x = 0; x < images.input.width(); x += lanes) {
    const PixelRun before(images.input, x, y), after(smoothed, x, y), guide(images.guides, x, y);
    Float removed = tiny, noise = tiny;
    for_each_offset(level.stride, y, images.input.height(), [&](int dx, int dy) GLINT_LAMBDA {
      const PixelRun rough(images.input, x + dx, y + dy), even(smoothed, x + dx, y + dy);
      const Float weight = kinship(guide, {images.guides, x + dx, y + dy}) /
                           (rough[variance] + before[variance] + least_variance);
      removed += weight * square(rough[brightness] - even[brightness]);
      noise += weight * square(rough[imbalance] - even[imbalance]);
    });
    const Float detail = saturate(1.0F - level.detail_bar * (noise / removed));
    SignalLanes{mix(after.triple(red), before.triple(red), detail),
                mix(after[imbalance], before[imbalance], detail),
                mix(after[variance], before[variance], square(detail))}
        .store(images.output, x, y);
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
