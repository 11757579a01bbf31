#pragma once

#include <algorithm>
#include <cmath>

#include "glint/renderer.hpp"
#include "loading/scenes.hpp"

namespace glint::testing {

inline bool same_pixels(const Image& a, const Image& b) {
  return a.width() == b.width() && std::ranges::equal(a.values(), b.values());
}

inline double mean_difference(const Image& a, const Image& b) {
  REQUIRE(a.values().size() == b.values().size());
  double sum = 0;
  for (std::size_t i = 0; i < a.values().size(); ++i) sum += std::abs(a.values()[i] - b.values()[i]);
  return sum / static_cast<double>(a.values().size());
}

/// A version 1 scene with these top-level members.
inline Scene scene_from(const std::string& members, const LoadOptions& options = {}) {
  return Scene(std::make_shared<const SceneDescription>(load_json(scene_text(members), "a.json", options)));
}

}  // namespace glint::testing
