#pragma once

#include <functional>
#include <span>

#include "bvh/box.hpp"

namespace glint {

/// Fills the records of one leaf, laid out as in Tree::records. Called from any thread.
using LeafWriter = std::function<void(std::span<const Reference>, float*)>;

/// `references` are undefined afterwards. The tree has the same shape for any thread count.
Tree build_tree(std::span<Reference> references, const LeafWriter& write_leaf,
                std::size_t record_size = field::count);

/// One node over up to node_width trees, which must outlive it.
Tree join_trees(std::span<const Tree* const> trees);

}  // namespace glint
