#include "bvh/builder.hpp"

#include <algorithm>
#include <array>
#include <mutex>

#include "base/parallel.hpp"
#include "bvh/split.hpp"

namespace glint {
namespace {

/// From here down nodes divide evenly by eight, so that 2^32 primitives end within max_tree_depth.
constexpr int balanced_depth = max_tree_depth - 16;
/// Smaller subtrees are built by one thread.
constexpr std::size_t parallel_subtree = 1024;

/// A cluster, already divided unless it is a leaf.
struct Candidate {
  Cluster whole, left, right;
  bool divisible = false;
};

Candidate candidate(const Cluster& cluster, bool balanced) {
  Candidate result{cluster};
  result.divisible = split_cluster(cluster, balanced, result.left, result.right);
  return result;
}

using Slots = std::array<const Candidate*, node_width>;

/// The axis along which the centres spread most within the runs of `run` slots.
int widest_axis(const Slots& slots, int run) {
  Float4 spread{};
  for (int first = 0; first < node_width; first += run) {
    Box centers = Box::empty();
    for (const Candidate* child : std::span(slots).subspan(first, run)) {
      if (child != nullptr) centers.include(child->whole.bounds.twice_center());
    }
    spread += lane_max(centers.high - centers.low, Float4{});
  }
  return spread[0] >= std::max(spread[1], spread[2]) ? 0 : spread[1] >= spread[2] ? 1 : 2;
}

/// Moves the children, which fill the first slots, into those that ChildOrder expects. Returns the axes.
int arrange(Slots& slots) {
  int axes = 0;
  for (int run = node_width; run > 1; run /= 2) {
    const int axis = widest_axis(slots, run);
    axes = 3 * axes + axis;
    for (auto* first = slots.begin(); first != slots.end(); first += run) {
      auto* last = std::find(first, first + run, nullptr);
      // Ties go by address, so that every standard library sorts alike.
      std::sort(first, last, [axis](const Candidate* a, const Candidate* b) {
        return std::pair(a->whole.bounds.twice_center()[axis], a) <
               std::pair(b->whole.bounds.twice_center()[axis], b);
      });
      const std::ptrdiff_t low_side = (last - first + 1) / 2;
      std::rotate(first + low_side, first + run - (run / 2 - low_side), first + run);
    }
  }
  return axes;
}

class TreeBuilder {
 public:
  TreeBuilder(std::span<Reference> references, const LeafWriter& write_leaf)
      : references_(references), write_leaf_(write_leaf) {
    // A single ray reads whole vectors, so it may read past the last leaf.
    tree_.records = Buffer<float>(references.size() * field::count + max_leaf_size);
  }

  Tree build() && {
    tree_.root = build_node(candidate(Cluster::of(references_), false), 0);
    return std::move(tree_);
  }

 private:
  Node* allocate_node() {
    const std::lock_guard lock(mutex_);
    if (free_nodes_.empty()) free_nodes_ = tree_.node_blocks.emplace_back(references_.size() / 32 + 4).span();
    Node* node = free_nodes_.data();
    free_nodes_ = free_nodes_.subspan(1);
    return node;
  }

  /// Opens the divisible candidate of the largest area until the node is full or none is left.
  static int gather_children(std::array<Candidate, node_width>& children, bool balanced) {
    int size = 1;
    for (; size < node_width; ++size) {
      Candidate* widest = nullptr;
      float widest_area = -1;
      for (Candidate& child : std::span(children).first(size)) {
        const float area =
            balanced ? static_cast<float>(child.whole.references.size()) : child.whole.bounds.half_area();
        if (child.divisible && area > widest_area) {
          widest = &child;
          widest_area = area;
        }
      }
      if (widest == nullptr) break;
      children[size] = candidate(widest->right, balanced);
      *widest = candidate(widest->left, balanced);
    }
    return size;
  }

  Child build_node(const Candidate& parent, int depth) {
    std::array<Candidate, node_width> children{parent};
    const int size = gather_children(children, depth >= balanced_depth);
    Slots slots{};
    for (int i = 0; i < size; ++i) slots[i] = &children[i];
    const int axes = arrange(slots);
    Node* node = allocate_node();
    for (int i = 0; i < node_width; ++i) {
      const Box box = slots[i] != nullptr ? slots[i]->whole.bounds : Box::empty();
      for (int axis = 0; axis < 3; ++axis) {
        node->bounds[2 * axis][i] = box.low[axis];
        node->bounds[2 * axis + 1][i] = box.high[axis];
      }
    }
    const auto build_children = [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        if (slots[i] == nullptr) continue;
        node->children[i] =
            slots[i]->divisible ? build_node(*slots[i], depth + 1) : build_leaf(slots[i]->whole.references);
      }
    };
    if (parent.whole.references.size() < parallel_subtree) {
      build_children(0, node_width);
    } else {
      parallel_chunks(node_width, 1, build_children);
    }
    return {node, axes};
  }

  Child build_leaf(std::span<const Reference> leaf) {
    const Child child(leaf[0].kind(), leaf.data() - references_.data(), leaf.size());
    write_leaf_(leaf, tree_.records.data() + child.offset());
    return child;
  }

  std::span<Reference> references_;
  const LeafWriter& write_leaf_;
  Tree tree_;
  std::mutex mutex_;
  std::span<Node> free_nodes_;
};

}  // namespace

Tree build_tree(std::span<Reference> references, const LeafWriter& write_leaf) {
  if (references.empty()) return {};
  return TreeBuilder(references, write_leaf).build();
}

}  // namespace glint
