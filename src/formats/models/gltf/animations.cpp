#include "formats/models/gltf/animations.hpp"

#include <charconv>

namespace glint {
namespace {

using GltfProperty = Rig::Channel::Property;

struct GltfTarget {
  int node = -1;
  GltfProperty property;
  int components;  ///< Of each element of the values' accessor.
};

/// Nothing for what glint does not animate. KHR_animation_pointer names the same things by a JSON pointer.
std::optional<GltfTarget> gltf_target(GltfValue target) {
  int node = target["node"].index();
  std::string path(target["path"].text());
  if (path == "pointer") {
    constexpr std::string_view nodes = "/nodes/";
    const std::string_view pointer = target.extension("KHR_animation_pointer")["pointer"].text();
    if (!pointer.starts_with(nodes)) return std::nullopt;
    const char* end = pointer.data() + pointer.size();
    path.assign(std::min(std::from_chars(pointer.data() + nodes.size(), end, node).ptr + 1, end), end);
  }
  if (node == -1) return std::nullopt;
  if (path == "translation") return GltfTarget{node, GltfProperty::translation, 3};
  if (path == "rotation") return GltfTarget{node, GltfProperty::rotation, 4};
  if (path == "scale") return GltfTarget{node, GltfProperty::scale, 3};
  if (path == "weights") return GltfTarget{node, GltfProperty::weights, 1};
  if (path == "extensions/KHR_node_visibility/visible") return GltfTarget{node, GltfProperty::visible, 1};
  return std::nullopt;
}

double gltf_animation_seconds(const GltfDocument& document, GltfValue animation) {
  double seconds = 0;
  for (const GltfValue sampler : animation["samplers"].items()) {
    try {
      const GltfAccessor times(document, sampler["input"].index(), 1, "");
      if (times.size() > 0) seconds = std::max<double>(seconds, tamed(times.get<1>(times.size() - 1)[0]));
    } catch (const Error&) {
      continue;  // Playing it reports this.
    }
  }
  return seconds;
}

class GltfChannelReader {
 public:
  GltfChannelReader(const GltfDocument& document, const GltfNodeTree& tree, Rig& rig)
      : document_(document), tree_(tree), rig_(rig) {}

  void add_animation(std::size_t index) {
    const GltfValue animation = document_["animations"].at(index);
    const std::vector<GltfValue> channels = animation["channels"].items();
    std::size_t skipped = 0;
    for (std::size_t i = 0; i < channels.size(); ++i) {
      const std::optional<GltfTarget> target = gltf_target(channels[i]["target"]);
      skipped += target ? 0 : 1;
      if (!target) continue;
      const std::string place = fmt::format("/animations/{}/channels/{}", index, i);
      const GltfValue sampler =
          document_.item(animation["samplers"], channels[i]["sampler"].index(), "sampler", place);
      if (const auto node = document_.item(tree_.in_rig, target->node, "node", place))
        rig_.channels.push_back(read_channel(*node, *target, sampler, place));
    }
    rig_.seconds = std::max(rig_.seconds, gltf_animation_seconds(document_, animation));
    if (skipped == 0) return;
    document_.file().warn(
        fmt::format("{}: /animations/{}: leaving out {} of its {} channels; glint animates only nodes",
                    document_.file().name(), index, skipped, channels.size()));
  }

 private:
  using Numbers = std::shared_ptr<const std::vector<double>>;

  Rig::Channel read_channel(std::size_t node, const GltfTarget& target, GltfValue sampler,
                            const std::string& place) {
    using enum Rig::Channel::Curve;
    const std::string_view curve = sampler["interpolation"].text("LINEAR");
    if (curve != "LINEAR" && curve != "STEP" && curve != "CUBICSPLINE")
      document_.refuse(place, "its interpolation is the unknown " + quoted_word(curve));
    Rig::Channel channel{node, target.property,
                         curve == "LINEAR" ? linear
                         : curve == "STEP" ? step
                                           : cubic,
                         numbers(sampler["input"], 1, place),
                         numbers(sampler["output"], target.components, place)};
    if (channel.times->empty() || !std::ranges::is_sorted(*channel.times))
      document_.refuse(place, "its times are missing or out of order");
    const std::size_t keys = channel.times->size() * (channel.curve == cubic ? 3 : 1);
    const std::size_t elements = channel.values->size() / target.components;
    if (target.property == GltfProperty::weights ? elements % keys != 0 : elements != keys) {
      document_.refuse(place, fmt::format("it has {} values for {} times", elements, channel.times->size()));
    }
    return channel;
  }

  /// Channels often share their times.
  Numbers numbers(GltfValue reference, int components, const std::string& place) {
    constexpr std::size_t most_numbers = std::size_t{1} << 28;
    Numbers& known = numbers_[{reference.index(), components}];
    if (known) return known;
    const GltfAccessor accessor(document_, reference.index(), components, place);
    total_ += accessor.size() * components;
    if (total_ > most_numbers)
      document_.refuse(place, fmt::format("the animation passes the limit of {} numbers", most_numbers));
    std::vector<double> values(accessor.size() * components);
    for (std::size_t i = 0; i < accessor.size(); ++i) accessor.read(i, &values[i * components], components);
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
      document_.refuse(place, "a time or value is not finite");
    return known = std::make_shared<const std::vector<double>>(std::move(values));
  }

  const GltfDocument& document_;
  const GltfNodeTree& tree_;
  Rig& rig_;
  std::map<std::pair<int, int>, Numbers> numbers_;
  std::size_t total_ = 0;
};

}  // namespace

std::vector<Repertoire::Clip> list_gltf_animations(const GltfDocument& document) {
  std::vector<Repertoire::Clip> clips;
  for (const GltfValue animation : document["animations"].items())
    clips.push_back({std::string(animation["name"].text()), gltf_animation_seconds(document, animation)});
  return clips;
}

void add_gltf_channels(const GltfDocument& document, const std::vector<std::size_t>& animations,
                       const GltfNodeTree& tree, Rig& rig) {
  GltfChannelReader reader(document, tree, rig);
  for (const std::size_t index : animations) reader.add_animation(index);
}

}  // namespace glint
