#pragma once

#include <cstdint>

#include "base/fail.hpp"
#include "glint/scene.hpp"

namespace glint {

/// Does nothing if `count` is 0, and throws Error if `options` are strict.
inline void warn_of_dropped_rays(const std::filesystem::path& scene, std::uint64_t count,
                                 const LoadOptions& options) {
  if (count == 0) return;
  const std::string warning = fmt::format(
      "{}: {} rays were dropped from ray trees that outgrew their budget, so the image is too dark there; "
      "lower max_depth, leave it out, or raise min_weight",
      scene.string(), count);
  if (options.strict) throw Error(warning);
  if (options.on_warning) options.on_warning(warning);
}

}  // namespace glint
