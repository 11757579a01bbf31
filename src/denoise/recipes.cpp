#include "denoise/recipes.hpp"

#include <utility>

namespace glint {

namespace {

/// The noise_aversion that only keeps a glint, of many hundred times their variance, out of its neighbours.
constexpr float glint_aversion = 0.003F;

// The numbers come from a search for the least FLIP over four views of furnished rooms, at 32 and 256
// samples. The optimum is broad.
Recipe thorough_recipe(LayerKind kind) {
  const auto by_kind = [kind](float direct, float indirect, float glossy) {
    return kind == LayerKind::direct ? direct : kind == LayerKind::indirect ? indirect : glossy;
  };
  // Direct light has the sharp edges, and highlights change quickly with the normal.
  const float color = by_kind(0.19F, 0.075F, 0.3F);
  Recipe recipe{.firefly_excess = by_kind(4, 2.5F, 2.5F), .firefly_loss = by_kind(0.6F, 0.6F, 0.4F)};
  float least_ridge = 2.3e-4F;
  for (const int stride : {1, 2, 3, 6, 12}) {
    const bool finest = stride == 1;
    recipe.levels.push_back({.stride = stride,
                             .strictness = {.color = finest ? 2 * color : color,
                                            .place = by_kind(0.3F, 0.12F, 0.5F),
                                            .normal = by_kind(2, 0.5F, 40),
                                            .depth = 1,
                                            .openness = by_kind(24, 15, 38),
                                            .tint = 3},
                             .color_allowance = 2,
                             .patch_share = finest ? by_kind(0.8F, 0.8F, 1) : by_kind(0.5F, 0.5F, 0.8F),
                             .noise_aversion = finest ? glint_aversion : 0.3F,
                             .ridge = {.least = least_ridge,
                                       .by_noise = by_kind(0.3F, 1.9F, 0.75F),
                                       .place = by_kind(6, 10, 4),
                                       .normal = by_kind(0.15F, 0.4F, 0.4F),
                                       .openness = 0.125F,
                                       .shade = 4,
                                       .earlier_light = 0.125F},
                             .pooled_share = 0.05F,
                             .detail_bar = finest ? 5.5F : 4});
    least_ridge *= 0.75F;
  }
  return recipe;
}

}  // namespace

Recipe recipe_for(LayerKind kind, Pace pace) {
  Recipe recipe = thorough_recipe(kind);
  if (pace == Pace::thorough) return recipe;
  recipe.levels.resize(3);
  for (int stride = 1; Level & level : recipe.levels) {
    const bool finest = stride == 1;
    level.stride = std::exchange(stride, 3 * stride);
    level.extent = 2;
    level.fit = finest ? Fit::none : Fit::place_and_normal;
    level.noise_aversion = glint_aversion;
    level.patch_share = level.detail_bar = 0;
  }
  return recipe;
}

Recipe shadow_recipe(Pace pace) {
  Recipe recipe = recipe_for(LayerKind::direct, pace);
  // A faint shadow lies all in a few samples. To shun those as noise would bleach it.
  recipe.has_fireflies = false;
  for (Level& level : recipe.levels) {
    level.noise_aversion = 0;
    // The guides of a pixel on an object's outline are mostly the object's, and would part it from the
    // catcher.
    level.strictness.normal = level.strictness.depth = level.strictness.openness = 0;
    level.ridge.normal = level.ridge.openness = level.ridge.earlier_light = 1e6F;
  }
  return recipe;
}

}  // namespace glint
