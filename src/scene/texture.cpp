#include "scene/texture.hpp"

#include "base/fail.hpp"

namespace glint {

void check_nesting(const Texture& texture) {
  int count = 0;
  if (texture.any_within([&](const Texture& /*each*/) { return ++count > limits::texture_nodes; }))
    fail("a texture is made of more than {} others", limits::texture_nodes);
}

float largest_value(const Texture& texture) {
  const auto largest = [](Color color, const std::shared_ptr<const Texture>& map) {
    return max_component(abs(color)) * (map ? largest_value(*map) : 1);
  };
  const float ends = std::max(largest(texture.low, texture.low_map), largest(texture.high, texture.high_map));
  return texture.amount ? ends * std::max(2 * largest_value(*texture.amount) - 1, 1.0F) : ends;
}

}  // namespace glint
