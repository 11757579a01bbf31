#include "formats/json/parts.hpp"

#include "base/fail.hpp"
#include "formats/json/parse.hpp"
#include "formats/json/strands.hpp"
#include "formats/json/transforms.hpp"

namespace glint {
namespace {

std::int64_t expanded_objects(const Part& part) {
  const PartExtras& extras = part.extras();
  const std::int64_t objects = extras.group   ? extras.group->objects
                               : extras.model ? std::ssize(extras.model->objects)
                                              : std::ssize(part.shapes());
  return std::max<std::int64_t>(objects, 1) * (1 + std::ssize(extras.furs)) + (extras.keyframes ? 1 : 0) +
         (extras.operation ? 1 : 0);
}

/// Appends `items` to `pool`.
template <typename Pool>
Part::Run append_run(Pool& pool, const Pool& items) {
  const Part::Run run{static_cast<std::uint32_t>(pool.size()), static_cast<std::uint32_t>(items.size())};
  pool.insert(pool.end(), items.begin(), items.end());
  return run;
}

[[noreturn]] void fail_group_depth(const Json& place) {
  place.fail(fmt::format("groups and instances nest more than {} deep", limits::json_nesting));
}

class PartReader {
 public:
  PartReader(MaterialLibrary& materials, Assets& assets, std::optional<FrameRange>& frames)
      : materials_(materials), assets_(assets), frames_(frames) {}

  std::shared_ptr<const Group> read(Fields& scene) {
    for (const Json* list : scene.find_all("groups")) {
      for (const Json& item : to_list(*list)) {
        names_.define(Fields(item).require("name"), definitions_.size());
        definitions_.push_back({&item});
      }
    }
    // Also those that nothing uses, whose mistakes would otherwise wait.
    for (Definition& definition : definitions_) named_group(definition, *definition.source);
    return read_lists(scene.find_all("objects"));
  }

 private:
  struct Definition {
    const Json* source;
    std::shared_ptr<const Group> group;
    bool started = false;
  };

  /// Several lists make one group only at the top, where each file may have one.
  std::shared_ptr<const Group> read_lists(const std::vector<const Json*>& lists) {
    auto group = std::make_shared<Group>();
    std::size_t items = 0;
    for (const Json* list : lists) items += item_count(*list);
    group->parts.reserve(std::min<std::size_t>(items, limits::objects));
    group->shapes.reserve(group->parts.capacity());
    for (const Json* list : lists) {
      if (++depth_ > limits::json_nesting) fail_group_depth(*list);
      if (!list->is(Json::Kind::array)) list->fail_expecting("a list");
      group->pointer = list->pointer();
      for_each_item(*list, [&](const Json& item) { add_part(item, *group); });
      --depth_;
    }
    return group;
  }

  void add_part(const Json& item, Group& group) {
    const Part& part = group.parts.emplace_back(read_part(item, group));
    if (const auto& inner = part.extras().group) group.depth = std::max(group.depth, inner->depth + 1);
    if (group.depth > limits::json_nesting) fail_group_depth(item);
    group.objects += expanded_objects(part);
    if (group.objects > limits::objects) {
      item.fail(fmt::format("with this, groups and instances multiply to more than the limit of {} objects",
                            limits::objects));
    }
  }

  std::shared_ptr<const Group> read_group(Fields& fields) { return read_lists({&fields.require("objects")}); }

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

  void read_inner_group(Fields& fields, std::string_view type, PartExtras& extras) {
    if (type == "group") {
      extras.group = read_group(fields);
    } else if (type == "csg") {
      using enum CsgNode::Operation;
      extras.operation = to_choice<CsgNode::Operation>(
          fields.require("operation"),
          {{"union", join}, {"intersection", intersect}, {"difference", subtract}});
      extras.group = read_group(fields);
      if (extras.group->parts.empty()) fields.require("objects").fail("CSG needs at least one object");
    } else {
      const Json& name = fields.require("group");
      extras.group = named_group(definitions_[names_.look_up(name)], name);
    }
  }

  Part read_part(const Json& item, Group& owner) {
    Fields fields(item);
    Part part{.owner = &owner, .source = item.source, .place = item.place, .index = item.index};
    PartExtras extras;
    part.type = &to_object_type(fields.require("type"));
    if (part.type->read != nullptr) {
      Drawing drawing = part.type->read(fields, assets_);
      part.shape_run = append_run(owner.shapes, drawing.shapes);
      extras = {std::move(drawing.model), drawing.model_shading};
    } else {
      read_inner_group(fields, part.type->name, extras);
      extras.is_instance = item.member("group") != nullptr;
    }
    if (const Json* name = fields.find("name")) {
      part.has_name = true;
      part.name_run = append_run(owner.names, to_text(*name));
    }
    if (const Json* material = fields.find("material")) part.material = materials_.resolve(*material);
    if (const Json* transform = fields.find("transform")) part.transform = to_transform(*transform);
    if (const Json* keyframes = fields.find("keyframes")) {
      extras.keyframes = std::make_shared<const TransformTrack>(to_transform_track(*keyframes, frames_));
    }
    if (const Json* fur = fields.find("fur")) extras.furs = read_furs(*fur, materials_);
    fields.finish();
    if (extras.model || extras.group || extras.keyframes || !extras.furs.empty())
      part.own_extras = std::make_unique<const PartExtras>(std::move(extras));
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

const PartExtras& Part::extras() const {
  static const PartExtras none;
  return own_extras ? *own_extras : none;
}

std::span<const Shape> Part::shapes() const {
  return std::span(owner->shapes).subspan(shape_run.first, shape_run.size);
}

std::string Part::pointer() const { return owner->pointer + '/' + std::to_string(index); }

std::string Part::name() const {
  return name_run.size > 0 ? owner->names.substr(name_run.first, name_run.size) : pointer();
}

void Part::fail(const std::string& message) const {
  throw Error(source->message_at(place, pointer(), message));
}

std::shared_ptr<const Group> read_parts(Fields& scene, MaterialLibrary& materials, Assets& assets,
                                        std::optional<FrameRange>& frames) {
  return PartReader(materials, assets, frames).read(scene);
}

}  // namespace glint
