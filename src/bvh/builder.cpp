#include "bvh/builder.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <mutex>

#include "base/parallel.hpp"
#include "bvh/collapse.hpp"

namespace glint {
namespace {

/// Clusters of up to this size are built by one thread, as a Collapse.
constexpr std::size_t small_cluster = 1 << 11;
/// From here down clusters divide evenly: large ones by eight a level, and small ones by at least two. So
/// 2^32 primitives end within max_tree_depth.
constexpr int balanced_depth = max_tree_depth - 7 - 11 - 1;
/// References hand their memory back in runs of this many, a huge page, once all of them are in leaves.
constexpr std::size_t released_run = 1 << 16;

/// The boxes of a node's children, in one array, or null.
using Slots = std::array<const Box*, node_width>;

/// The axis along which the centres spread most within the runs of `run` slots.
int widest_axis(const Slots& slots, int run) {
  Float4 spread{};
  for (int first = 0; first < node_width; first += run) {
    Box centers = Box::empty();
    for (const Box* child : std::span(slots).subspan(first, run)) {
      if (child != nullptr) centers.include(child->twice_center());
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
      std::sort(first, last, [axis](const Box* a, const Box* b) {
        return std::pair(a->twice_center()[axis], a) < std::pair(b->twice_center()[axis], b);
      });
      const std::ptrdiff_t low_side = (last - first + 1) / 2;
      std::rotate(first + low_side, first + run - (run / 2 - low_side), first + run);
    }
  }
  return axes;
}

/// Makes `node` one of the boxes. `children` says where the child of each goes.
Child fill_node(Node* node, std::span<const Box> boxes, std::array<Child*, node_width>& children) {
  Slots slots{};
  for (std::size_t i = 0; i < boxes.size(); ++i) slots[i] = &boxes[i];
  const int axes = arrange(slots);
  for (int i = 0; i < node_width; ++i) {
    const Box box = slots[i] != nullptr ? *slots[i] : Box::empty();
    for (int axis = 0; axis < 3; ++axis) {
      node->bounds[2 * axis][i] = box.low[axis];
      node->bounds[2 * axis + 1][i] = box.high[axis];
    }
    if (slots[i] != nullptr) children[slots[i] - boxes.data()] = &node->children[i];
  }
  return {node, axes};
}

class TreeBuilder {
 public:
  TreeBuilder(std::span<Reference> references, const LeafWriter& write_leaf, std::size_t record_size)
      : references_(references),
        write_leaf_(write_leaf),
        record_size_(record_size),
        finished_(references.size() / released_run + 1) {
    // A single ray reads whole vectors, so it may read past the last leaf.
    tree_.records = Buffer<float>(references.size() * record_size + max_leaf_size);
  }

  Tree build() && {
    tree_.primitives = references_.size();
    tree_.root = build_cluster(Cluster::of(references_), 0);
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

  Child build_cluster(const Cluster& cluster, int depth) {
    if (cluster.references.size() > small_cluster) return build_large(cluster, depth);
    const Collapse collapse(cluster, balanced_depth - depth);
    const Child child =
        depth == 0 ? build_small(collapse, collapse.whole()) : build_part(collapse, collapse.whole());
    release(cluster.references);
    return child;
  }

  void release(std::span<const Reference> finished) {
    const auto begin = static_cast<std::size_t>(finished.data() - references_.data()),
               end = begin + finished.size();
    for (std::size_t run = begin - begin % released_run; run < end; run += released_run) {
      const std::size_t within = std::min(end, run + released_run) - std::max(begin, run);
      if ((finished_[run / released_run] += within) == released_run)
        discard_pages(std::as_writable_bytes(references_.subspan(run, released_run)));
    }
  }

  /// Divides the child of the largest area until the node is full.
  Child build_large(const Cluster& cluster, int depth) {
    const bool balanced = depth >= balanced_depth;
    const auto urgency = [balanced](const Cluster& child) {
      if (child.references.size() <= max_leaf_size && !worth_splitting(child, balanced)) return -1.0F;
      return balanced ? static_cast<float>(child.references.size()) : child.bounds.half_area();
    };
    std::array<Cluster, node_width> clusters{cluster};
    std::array<float, node_width> urgencies{};
    std::array<Box, node_width> boxes;
    for (int size = 1; size < node_width; ++size) {
      const auto most = std::max_element(urgencies.begin(), urgencies.begin() + size) - urgencies.begin();
      split_cluster(Cluster(clusters[most]), balanced, clusters[most], clusters[size]);
      urgencies[most] = urgency(clusters[most]);
      urgencies[size] = urgency(clusters[size]);
    }
    std::ranges::transform(clusters, boxes.begin(), &Cluster::bounds);
    std::array<Child*, node_width> children{};
    const Child node = fill_node(allocate_node(), boxes, children);
    parallel_chunks(node_width, 1, [&](std::size_t i, std::size_t /*end*/) {
      *children[i] = build_cluster(clusters[i], depth + 1);
    });
    return node;
  }

  static bool worth_splitting(const Cluster& cluster, bool balanced) {
    Cluster left, right;
    return split_cluster(cluster, balanced, left, right);
  }

  Child build_part(const Collapse& collapse, const Collapse::Part& part) {
    return part.is_leaf ? build_leaf(part.references) : build_small(collapse, part);
  }

  Child build_small(const Collapse& collapse, const Collapse::Part& part) {
    std::array<const Collapse::Part*, node_width> parts{};
    const int size = collapse.children_of(part, parts);
    std::array<Box, node_width> boxes;
    for (int i = 0; i < size; ++i) boxes[i] = parts[i]->bounds;
    std::array<Child*, node_width> children{};
    const Child node = fill_node(allocate_node(), std::span(boxes).first(size), children);
    for (int i = 0; i < size; ++i) *children[i] = build_part(collapse, *parts[i]);
    return node;
  }

  Child build_leaf(std::span<const Reference> leaf) {
    float* records = tree_.records.data() + (leaf.data() - references_.data()) * record_size_;
    const Child child(leaf[0].kind(), records, leaf.size());
    write_leaf_(leaf, records);
    return child;
  }

  std::span<Reference> references_;
  const LeafWriter& write_leaf_;
  std::size_t record_size_;
  std::vector<std::atomic<std::size_t>> finished_;  ///< How many references of each run.
  Tree tree_;
  std::mutex mutex_;
  std::span<Node> free_nodes_;
};

}  // namespace

Tree build_tree(std::span<Reference> references, const LeafWriter& write_leaf, std::size_t record_size) {
  if (references.empty()) return {};
  return TreeBuilder(references, write_leaf, record_size).build();
}

Tree join_trees(std::span<const Tree* const> trees) {
  Tree joint;
  std::vector<Box> boxes;
  std::vector<Child> joined;
  for (std::size_t left = trees.size(); const Tree* tree : trees) {
    --left;
    if (tree->empty()) continue;
    joint.primitives += tree->primitives;
    const std::size_t before = boxes.size();
    const Node& root = tree->root.node();
    Box whole = Box::empty();
    for (int i = 0; i < node_width; ++i) {
      if (!(root.bounds[0][i] <= root.bounds[1][i])) continue;
      whole.include(boxes.emplace_back(Box{Float4{root.bounds[0][i], root.bounds[2][i], root.bounds[4][i]},
                                           Float4{root.bounds[1][i], root.bounds[3][i], root.bounds[5][i]}}));
      joined.push_back(root.children[i]);
    }
    // Where there is room, a root's children take its place.
    if (boxes.size() + left <= node_width) continue;
    boxes.resize(before + 1);
    joined.resize(before + 1);
    boxes.back() = whole;
    joined.back() = tree->root;
  }
  if (boxes.empty()) return joint;
  std::array<Child*, node_width> children{};
  joint.root = fill_node(joint.node_blocks.emplace_back(1).data(), boxes, children);
  for (std::size_t i = 0; i < joined.size(); ++i) *children[i] = joined[i];
  return joint;
}

}  // namespace glint
