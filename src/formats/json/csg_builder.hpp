#pragma once

#include <map>

#include "formats/json/parts.hpp"

namespace glint {

/// Notes the tree of one `csg` object while its parts are expanded.
class CsgBuilder {
 public:
  bool is_building() const { return !open_.empty(); }

  /// For a `csg`, or a group within one, before its parts. `objects` is how many the scene has by now, the
  /// Csg's own included.
  void open(CsgNode::Operation operation, std::size_t objects);
  void close() { open_.pop_back(); }
  /// For a part that has just made the objects from `first` on. Throws Error unless they enclose a solid.
  void add_leaf(const Part& part, std::span<const Object> objects, std::size_t first, bool has_material);
  /// Once the outermost is closed, gives its object the tree, and a material that no hit will have.
  void finish(std::span<Object> objects, int material);

 private:
  CsgNode& add_node();
  /// Whether its triangles all wind the same way.
  bool require_closed(const Part& part);

  std::size_t whole_ = 0;  ///< The index of the Csg's object.
  std::vector<CsgNode> nodes_;
  std::vector<std::uint32_t> open_;
  std::map<const void*, bool> oriented_;  ///< Of each model and mesh that has been checked.
};

}  // namespace glint
