#pragma once

#include <map>
#include <span>

#include "scene/scene.hpp"

namespace glint {

/// One object for each name among the groups of the object's mesh, in the order of their first use. Each is a
/// part of the object's own. An object with no groups gives itself.
std::vector<Object> split_groups(const Object& object);

/// A part that has surfaces of its own.
struct PartListing {
  PartRef node;
  std::vector<std::size_t> objects;
};

/// In the order of their first objects.
std::vector<PartListing> list_parts(std::span<const Object> objects);

/// The first of those that have one name and the same meshes, or shapes of the same kinds and sizes.
std::vector<PartListing> distinct_parts(std::span<const Object> objects);

/// The numbers of the `id` pass. An object's is its index plus 1. So is that of a mesh's first group, and
/// groups of other names are numbered after all objects.
class ObjectIds {
 public:
  ObjectIds() = default;
  explicit ObjectIds(std::span<const Object> objects);

  /// `mesh` is the one that was hit, if any: displacement makes another, which has no groups.
  std::uint32_t of(std::size_t object, const Mesh* mesh, std::uint32_t triangle) const;

 private:
  struct Run {
    std::size_t object;
    std::uint32_t first_triangle, id;
  };

  std::vector<Run> runs_;  ///< Sorted.
};

/// The name of each object or group that the `id` pass can show.
std::map<std::uint32_t, std::string> names_by_id(const SceneDescription& scene);

}  // namespace glint
