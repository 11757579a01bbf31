#pragma once

#include "formats/json/materials.hpp"
#include "formats/json/shapes.hpp"
#include "scene/fur.hpp"
#include "scene/keyframes.hpp"

namespace glint {

struct Group;

/// What most parts do without.
struct PartExtras {
  std::shared_ptr<const Model> model;
  std::optional<MeshShading> model_shading;
  std::shared_ptr<const Group> group;           ///< Instances share it.
  std::optional<CsgNode::Operation> operation;  ///< On the parts of its group, if it is a `csg`.
  bool is_instance = false;
  std::shared_ptr<const TransformTrack> keyframes;  ///< They apply after the part's `transform`.
  std::vector<std::shared_ptr<const FurStyle>> furs;
};

/// An item of an `objects` list. It has shapes, a model or a group. There may be millions, so it is kept
/// small, and outlives its JSON.
struct Part {
  struct Run {
    std::uint32_t first = 0, size = 0;
  };

  const Group* owner = nullptr;
  const JsonSource* source = nullptr;
  TextPlace place;
  std::uint32_t index = 0;  ///< In its list.
  bool has_name = false;    ///< Even an empty one.
  const ObjectType* type = nullptr;
  Run shape_run, name_run;  ///< Within the owner's `shapes` and `names`.
  std::optional<int> material;
  SharedTransform transform;
  std::unique_ptr<const PartExtras> own_extras;

  const PartExtras& extras() const;
  std::span<const Shape> shapes() const;
  std::string pointer() const;
  /// The one it was given, or else its pointer.
  std::string name() const;
  /// As Json::fail.
  [[noreturn]] void fail(const std::string& message) const;
};

/// A list of parts, with what it comes to once every instance is expanded. It must stay in place.
struct Group {
  std::string pointer;  ///< Of the list.
  std::vector<Part> parts;
  std::vector<Shape> shapes;
  std::string names;
  std::int64_t objects = 0;  ///< Empty and moving groups count too, as they also cost time and memory.
  int depth = 0;
};

/// Reads the `groups` and `objects` lists of all layers, and refuses them if they expand beyond the limits.
/// Widens `frames` to cover their keyframes.
std::shared_ptr<const Group> read_parts(Fields& scene, MaterialLibrary& materials, Assets& assets,
                                        std::optional<FrameRange>& frames);

/// Appends an Object for each shape of each instance, and notes in `animation` those that move.
void expand_parts(const Group& root, MaterialLibrary& materials, std::vector<Object>& objects,
                  Animation& animation);

}  // namespace glint
