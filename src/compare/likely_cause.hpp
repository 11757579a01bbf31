#pragma once

#include <string>

#include "compare/image_pair.hpp"

namespace glint {

/// A sentence, if a flip, a shift, swapped channels, a gamma or an exposure, or several of them, explain
/// nearly all of the difference. The sizes must match.
std::string likely_cause(const ImagePair& pair);

}  // namespace glint
