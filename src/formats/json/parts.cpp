#include "formats/json/parts.hpp"

#include "base/fail.hpp"
#include "formats/json/transforms.hpp"

namespace glint {
namespace {

std::int64_t expanded_objects(const Part& part) {
  const std::int64_t objects = part.group           ? part.group->objects
                               : part.drawing.model ? std::ssize(part.drawing.model->objects)
                                                    : std::ssize(part.drawing.shapes);
  return std::max<std::int64_t>(objects, 1) + (part.keyframes ? 1 : 0) + (part.operation ? 1 : 0);
}

[[noreturn]] void fail_group_depth(const Json& place) {
  place.fail(fmt::format("groups and instances nest more than {} deep", limits::json_nesting));
}

class PartReader {
 public:
  PartReader(MaterialLibrary& materials, Assets& assets, std::optional<FrameRange>& frames)
      : materials_(materials), assets_(assets), frames_(frames) {}

  Group read(Fields& scene) {
    for (const Json* list : scene.find_all("groups")) {
      for (const Json& item : to_list(*list)) {
        names_.define(Fields(item).require("name"), definitions_.size());
        definitions_.push_back({&item});
      }
    }
    // Also those that nothing uses, whose mistakes would otherwise wait.
    for (Definition& definition : definitions_) named_group(definition, *definition.source);
    Group root;
    for (const Json* list : scene.find_all("objects")) add_parts(*list, root);
    return root;
  }

 private:
  struct Definition {
    const Json* source;
    std::shared_ptr<const Group> group;
    bool started = false;
  };

  void add_parts(const Json& list, Group& group) {
    if (++depth_ > limits::json_nesting) fail_group_depth(list);
    for (const Json& item : to_list(list)) {
      const Part& part = group.parts.emplace_back(read_part(item));
      if (part.group) group.depth = std::max(group.depth, part.group->depth + 1);
      if (group.depth > limits::json_nesting) fail_group_depth(item);
      group.objects += expanded_objects(part);
      if (group.objects > limits::objects) {
        item.fail(fmt::format("with this, groups and instances multiply to more than the limit of {} objects",
                              limits::objects));
      }
    }
    --depth_;
  }

  std::shared_ptr<const Group> read_group(Fields& fields) {
    auto group = std::make_shared<Group>();
    add_parts(fields.require("objects"), *group);
    return group;
  }

  std::shared_ptr<const Group> named_group(Definition& definition, const Json& reference) {
    if (definition.group) return definition.group;
    if (definition.started)
      reference.fail(fmt::format("the group {} contains itself", in_quotes(to_text(reference))));
    definition.started = true;
    Fields fields(*definition.source);
    definition.group = read_group(fields);
    fields.finish();
    return definition.group;
  }

  Part read_part(const Json& item) {
    Fields fields(item);
    Part part{.source = &item};
    const ObjectType& type = to_object_type(fields.require("type"));
    if (type.read != nullptr) {
      part.drawing = type.read(fields, assets_);
    } else if (type.name == "group") {
      part.group = read_group(fields);
    } else if (type.name == "csg") {
      using enum CsgNode::Operation;
      part.operation = to_choice<CsgNode::Operation>(
          fields.require("operation"),
          {{"union", join}, {"intersection", intersect}, {"difference", subtract}});
      part.group = read_group(fields);
      if (part.group->parts.empty()) fields.require("objects").fail("CSG needs at least one object");
    } else {
      const Json& name = fields.require("group");
      part.group = named_group(definitions_[names_.look_up(name)], name);
    }
    fields.read("name", part.name);
    if (part.name.empty()) part.name = item.pointer();
    if (const Json* material = fields.find("material")) part.material = materials_.resolve(*material);
    if (const Json* transform = fields.find("transform")) part.transform = to_transform(*transform);
    if (const Json* keyframes = fields.find("keyframes")) {
      part.keyframes = std::make_shared<const TransformTrack>(to_transform_track(*keyframes, frames_));
    }
    fields.finish();
    return part;
  }

  MaterialLibrary& materials_;
  Assets& assets_;
  std::optional<FrameRange>& frames_;
  Names names_{"group"};
  std::vector<Definition> definitions_;
  int depth_ = 0;
};

}  // namespace

Group read_parts(Fields& scene, MaterialLibrary& materials, Assets& assets,
                 std::optional<FrameRange>& frames) {
  return PartReader(materials, assets, frames).read(scene);
}

}  // namespace glint
