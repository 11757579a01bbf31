#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace glint {

/// The instruction sets that this build has and this CPU runs, from "scalar" up to the fastest.
std::vector<std::string> supported_simd_targets();

/// The fastest target for "auto", else `name`. Throws Error if it is unknown or this CPU lacks it.
std::string choose_simd_target(std::string_view name);

}  // namespace glint
