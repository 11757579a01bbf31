#pragma once

#include "bvh/tree.hpp"

namespace glint {

/// Over the pieces of the strands, in the space of Strands::points. It points to `curves`.
Tree build_strand_tree(const Curves& curves);

}  // namespace glint
