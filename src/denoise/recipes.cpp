#include "denoise/recipes.hpp"

namespace glint {

Recipe recipe_for(LayerKind kind) {
  // Direct light has the sharp edges, and highlights change quickly with the normal.
  const bool glossy = kind == LayerKind::glossy;
  const float color = kind == LayerKind::indirect ? 0.075F : 0.3F;
  Recipe recipe{.firefly_excess = 4, .firefly_loss = 1};
  for (std::size_t i = 0; i < level_strides.size(); ++i) {
    const bool finest = i == 0;
    recipe.levels[i] = {.stride = level_strides[i],
                        .strictness = {.color = finest ? 2 * color : color,
                                       .place = 0.5F,
                                       .normal = glossy ? 40.0F : 3.0F,
                                       .depth = 1,
                                       .openness = 60,
                                       .tint = 3},
                        .color_allowance = 2,
                        .patch_share = finest ? 0.8F : 0.5F,
                        .noise_aversion = finest ? 0 : 0.3F,
                        .ridge = {.least = 6e-4F,
                                  .by_noise = 1.2F,
                                  .place = 6,
                                  .normal = 1,
                                  .openness = 0.125F,
                                  .shade = 3,
                                  .earlier_light = 0.125F},
                        .pooled_share = 0.25F,
                        .detail_bar = 4};
  }
  return recipe;
}

}  // namespace glint
