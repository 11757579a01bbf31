#include "denoise/packets.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// A rough weight, for statistics of the neighbourhood.
GLINT_INLINE Register kinship(const PixelRun& own, const PixelRun& other) {
  using namespace guide_channel;
  return other[trust] *
         (0.02F + falloff(4.0F * square_distance(own.triple(normal_x), other.triple(normal_x))));
}

/// Those that it reads, and these of a signal.
GLINT_INLINE Streams kinship_streams(const StepImages& images, const Offsets& offsets,
                                     std::initializer_list<int> of_input) {
  using namespace guide_channel;
  Streams streams;
  streams.add(images.guides, offsets, {normal_x, normal_y, normal_z, trust});
  streams.add(images.input, offsets, of_input);
  return streams;
}

}  // namespace

void tame_fireflies(const StepImages& images, const Recipe& recipe, int y) {
  using namespace signal_channel;
  const Offsets offsets(1, recipe.levels.front().extent, y, images.input.height());
  const Window signal(images.input, offsets), guides(images.guides, offsets);
  const Streams streams = kinship_streams(images, offsets, {brightness});
  fill_runs(images.output, y, [&](int x) GLINT_LAMBDA {
    const PixelRun own = signal.own(x), guide = guides.own(x);
    if (!recipe.has_fireflies || none(own[variance] > 0.0F)) return SignalLanes::at(own);
    streams.fetch_ahead(x);
    Register total = tiny, first = 0.0F, second = 0.0F;
    for (int i = 0; i < offsets.size; ++i) {
      if (offsets.dx[i] == 0 && offsets.dy[i] == 0) continue;
      const Register weight = kinship(guide, guides.tap(i, x));
      const Register value = signal.tap(i, x)[brightness];
      total = total + weight;
      first = first + weight * value;
      second = second + weight * square(value);
    }
    const Register usual = first / total;
    const Register limit = usual + recipe.firefly_excess * sqrt(max(second / total - square(usual), 0.0F));
    // Only noise is taken away, so a highlight that many samples agree on stays.
    // One stray sample makes a pixel brighter by just its deviation, and far above the limit it goes whole.
    const Register loss =
        blend(recipe.firefly_loss, 1.0F, from_0_to_1(own[brightness] / max(limit, tiny) * 0.25F - 0.75F));
    const Register least = own[brightness] - loss * sqrt(own[variance]);
    const Register kept = select(own[brightness] > limit, max(limit, least) / own[brightness], 1.0F);
    return SignalLanes{own.triple(red) * kept, own[imbalance] * kept, own[variance] * square(kept)};
  });
}

void steady_variance(const StepImages& images, const Level& level, int y) {
  using namespace signal_channel;
  const Offsets offsets(level.stride, level.extent, y, images.input.height());
  const Window signal(images.input, offsets), guides(images.guides, offsets);
  const Streams streams = kinship_streams(images, offsets, {imbalance, variance});
  fill_runs(images.output, y, [&](int x) GLINT_LAMBDA {
    const PixelRun own = signal.own(x), guide = guides.own(x);
    SignalLanes result = SignalLanes::at(own);
    bool noisy = any(result.variance > 0.0F);
    for (int i = 0; i < offsets.size && !noisy; ++i) noisy = any(signal.tap(i, x)[variance] > 0.0F);
    if (!noisy) return result;
    streams.fetch_ahead(x);
    // A pixel whose own samples agree is not made noisy by a glint beside it, which would spread into it.
    const Register doubt = min(own[variance] / (square(own[brightness]) + tiny), 1.0F);
    const Register most =
        select(own[variance] > 0.0F, own[variance] * (100.0F + 1e5F * square(doubt)), 1e30F);
    Register total = tiny, pooled = 0.0F, claimed = tiny, measured = tiny;
    for (int i = 0; i < offsets.size; ++i) {
      const PixelRun other = signal.tap(i, x);
      const Register weight = kinship(guide, guides.tap(i, x));
      // So that one very noisy neighbour does not outvote the rest.
      const Register fair = weight / (other[variance] + own[variance] + least_variance);
      total = total + weight;
      pooled = pooled + weight * min(other[variance], most);
      claimed = claimed + fair * other[variance];
      measured = measured + fair * square(other[imbalance]);
    }
    result.variance =
        blend(own[variance], pooled / total, level.pooled_share) * min(measured / claimed, 16.0F);
    return result;
  });
}

void restore_detail(const StepImages& images, const Planes& smoothed, const Level& level, int y) {
  using namespace signal_channel;
  const Offsets offsets(level.stride, level.extent, y, images.input.height());
  const Window inputs(images.input, offsets), results(smoothed, offsets), guides(images.guides, offsets);
  Streams streams = kinship_streams(images, offsets, {brightness, imbalance, variance});
  streams.add(smoothed, offsets, {brightness, imbalance});
  fill_runs(images.output, y, [&](int x) GLINT_LAMBDA {
    const PixelRun before = inputs.own(x), after = results.own(x), guide = guides.own(x);
    if (none(before[variance] > 0.0F)) return SignalLanes::at(before);
    streams.fetch_ahead(x);
    Register removed = tiny, noise = tiny;
    for (int i = 0; i < offsets.size; ++i) {
      const PixelRun rough = inputs.tap(i, x), even = results.tap(i, x);
      const Register weight =
          kinship(guide, guides.tap(i, x)) / (rough[variance] + before[variance] + least_variance);
      removed = removed + weight * square(rough[brightness] - even[brightness]);
      noise = noise + weight * square(rough[imbalance] - even[imbalance]);
    }
    const Register detail = from_0_to_1(1.0F - level.detail_bar * (noise / removed));
    return SignalLanes{blend(after.triple(red), before.triple(red), detail),
                       blend(after[imbalance], before[imbalance], detail),
                       blend(after[variance], before[variance], square(detail))};
  });
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
