#pragma once

#include <memory>
#include <string>

namespace glint {

/// One use of a named part or assembly. Two screws are two nodes, although they have one name and one path.
struct PartNode {
  std::string name;
  std::shared_ptr<const PartNode> parent;
  int depth = 0;

  /// "arm/wrist/screw".
  std::string path() const { return parent ? parent->path() + '/' + name : name; }
};

using PartRef = std::shared_ptr<const PartNode>;

/// A new part of `parent`, which may be null. What has no name, or lies too deep, counts as its parent.
inline PartRef part_in(PartRef parent, std::string name) {
  constexpr int most_depth = 64;
  const int depth = parent ? parent->depth + 1 : 0;
  if (name.empty() || depth >= most_depth) return parent;
  return std::make_shared<const PartNode>(PartNode{std::move(name), std::move(parent), depth});
}

}  // namespace glint
