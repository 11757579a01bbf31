#pragma once

#include "formats/json/materials.hpp"
#include "formats/json/shapes.hpp"
#include "scene/keyframes.hpp"

namespace glint {

struct Part;

/// A list of parts, with what it comes to once every instance is expanded.
struct Group {
  std::vector<Part> parts;
  std::int64_t objects = 0;  ///< Empty and moving groups count too, as they also cost time and memory.
  int depth = 0;
};

/// An item of an `objects` list. It has a drawing or a group, which instances share.
struct Part {
  const Json* source = nullptr;
  std::string name;
  Drawing drawing;
  std::shared_ptr<const Group> group;
  std::optional<CsgNode::Operation> operation;  ///< On the parts of its group, if it is a `csg`.
  std::optional<int> material;
  Transform transform;
  std::shared_ptr<const TransformTrack> keyframes;  ///< They apply after `transform`.
};

/// Reads the `groups` and `objects` lists of all layers, and refuses them if they expand beyond the limits.
/// Widens `frames` to cover their keyframes.
Group read_parts(Fields& scene, MaterialLibrary& materials, Assets& assets,
                 std::optional<FrameRange>& frames);

/// Appends an Object for each shape of each instance, and notes in `animation` those that move.
void expand_parts(const Group& root, MaterialLibrary& materials, std::vector<Object>& objects,
                  Animation& animation);

}  // namespace glint
