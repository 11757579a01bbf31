#include "bvh/builder.hpp"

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

class TreeBuilder {
 public:
  TreeBuilder(std::span<Reference> references, const LeafWriter& write_leaf)
      : references_(references), write_leaf_(write_leaf) {
    // A single ray reads whole vectors, so it may read past the last leaf.
    tree_.records = Buffer<float>(references.size() * field::count + max_leaf_size);
  }

  Tree build() && {
    tree_.root = build_node(candidate(Cluster::of(references_), 0), 0);
    return std::move(tree_);
  }

 private:
  /// A cluster, already divided unless it is a leaf.
  struct Candidate {
    Cluster whole, left, right;
    bool divisible = false;
  };

  static Candidate candidate(const Cluster& cluster, int depth) {
    Candidate result{cluster};
    result.divisible = split_cluster(cluster, depth >= balanced_depth, result.left, result.right);
    return result;
  }

  Node* allocate_node() {
    const std::lock_guard lock(mutex_);
    if (free_nodes_.empty()) free_nodes_ = tree_.node_blocks.emplace_back(references_.size() / 32 + 4).span();
    Node* node = free_nodes_.data();
    free_nodes_ = free_nodes_.subspan(1);
    return node;
  }

  /// Opens the candidate of the largest area until the node is full.
  static int gather_children(std::array<Candidate, node_width>& children, int depth) {
    int size = 1;
    for (; size < node_width; ++size) {
      Candidate* widest = nullptr;
      float widest_area = -1;
      for (Candidate& child : std::span(children).first(size)) {
        const float area = depth >= balanced_depth ? static_cast<float>(child.whole.references.size())
                                                   : child.whole.bounds.half_area();
        if (child.divisible && area > widest_area) {
          widest = &child;
          widest_area = area;
        }
      }
      if (widest == nullptr) break;
      children[size] = candidate(widest->right, depth);
      *widest = candidate(widest->left, depth);
    }
    return size;
  }

  const Node* build_node(const Candidate& parent, int depth) {
    std::array<Candidate, node_width> children{parent};
    const int size = gather_children(children, depth);
    Node* node = allocate_node();
    for (int i = 0; i < node_width; ++i) {
      const Box box = i < size ? children[i].whole.bounds : Box::empty();
      for (int axis = 0; axis < 3; ++axis) {
        node->bounds[2 * axis][i] = box.low[axis];
        node->bounds[2 * axis + 1][i] = box.high[axis];
      }
    }
    const auto build_children = [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        node->children[i] = children[i].divisible ? Child(build_node(children[i], depth + 1))
                                                  : build_leaf(children[i].whole.references);
      }
    };
    if (parent.whole.references.size() < parallel_subtree) {
      build_children(0, size);
    } else {
      parallel_chunks(size, 1, build_children);
    }
    return node;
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
