#include "formats/models/fbx/takes.hpp"

namespace glint::fbx {
namespace {

/// How a curve leaves a key, and arrives at the next.
struct Segment {
  KeyCurve::Shape shape = KeyCurve::Shape::linear;
  bool has_slopes = false;
  std::array<double, 2> slopes{};                   ///< A second.
  std::array<double, 2> weights{1.0 / 3, 1.0 / 3};  ///< The handles' shares of the time.
};

struct RawKey {
  double ticks, value;
  Segment segment;
};

/// The flags are those of FbxAnimCurveDef in Autodesk's SDK.
Segment flagged_segment(std::uint32_t flags, const std::array<float, 3>& data) {
  using enum KeyCurve::Shape;
  if ((flags & 0x2) != 0) return {(flags & 0x100) != 0 ? step_early : step};
  if ((flags & 0x8) == 0) return {linear};
  const bool is_tcb = (flags & 0x200) != 0, is_users = (flags & 0xC00) != 0;
  Segment segment{bezier, !is_tcb && (is_users || data[0] != 0 || data[1] != 0), {data[0], data[1]}};
  for (std::size_t end = 0; end < 2; ++end) {
    if ((flags & (0x1000000U << end)) != 0)
      segment.weights[end] = ((std::bit_cast<std::uint32_t>(data[2]) >> (16 * end)) & 0xFFFF) / 9999.0;
  }
  return segment;
}

/// Keys share their attributes in runs.
std::vector<RawKey> keys_of_arrays(const Document& document, const Record& source) {
  const auto times = document.array(source["KeyTime"]), values = document.array(source["KeyValueFloat"]);
  const auto flags = document.array(source["KeyAttrFlags"]),
             data = document.array(source["KeyAttrDataFloat"]);
  const auto runs = document.array(source["KeyAttrRefCount"]);
  if (times.size() != values.size())
    document.fail(source.offset, "the curve has not one value for each time");
  const auto bits = [](double whole) {
    return std::abs(whole) < 0x1p32 ? static_cast<std::uint32_t>(static_cast<std::int64_t>(whole)) : 0;
  };
  std::vector<RawKey> keys;
  for (std::size_t i = 0; i < times.size(); ++i) keys.push_back({times[i], values[i]});
  std::size_t key = 0;
  for (std::size_t run = 0; run < std::min({runs.size(), flags.size(), data.size() / 4}); ++run) {
    std::array<float, 3> floats{};
    for (std::size_t i = 0; i < floats.size(); ++i) {
      // Text files have the floats' bits, as whole numbers.
      const double value = data[4 * run + i];
      const bool as_bits = !document.is_binary && document.version >= 7200 && value == std::floor(value);
      floats[i] = as_bits ? std::bit_cast<float>(bits(value)) : tamed(value);
    }
    for (std::uint32_t i = 0; i < bits(runs[run]) && key < keys.size(); ++i)
      keys[key++].segment = flagged_segment(bits(flags[run]), floats);
  }
  return keys;
}

/// FBX 6 lists a time, a value, a capital for the shape, and then letters and numbers that depend on that.
std::vector<RawKey> keys_of_list(const Record& list) {
  std::vector<RawKey> keys;
  for (std::size_t i = 0; i < list.texts.size(); ++i) {
    const auto [letter, after] = list.texts[i];
    if ((letter != "L" && letter != "C" && letter != "U") || after < 2) continue;
    Segment segment;
    const std::string_view detail = list.text(i + 1), weighted = list.text(i + 2);
    if (letter == "C") segment.shape = detail == "n" ? KeyCurve::Shape::step_early : KeyCurve::Shape::step;
    if (letter == "U") {
      segment = {KeyCurve::Shape::bezier,
                 detail == "s" || detail == "b",
                 {list.number(0, after), list.number(0, after + 1)}};
      if (segment.has_slopes && (weighted == "a" || weighted == "r"))
        segment.weights[0] = list.number(0, after + 2);
      if (segment.has_slopes && (weighted == "a" || weighted == "l"))
        segment.weights[1] = list.number(0, after + (weighted == "a" ? 3 : 2));
    }
    keys.push_back({list.numbers[after - 2], list.numbers[after - 1], segment});
  }
  return keys;
}

/// For keys with no slope of their own, in values a tick: Catmull and Rom's, but level at peaks and ends.
double automatic_slope(const std::vector<RawKey>& keys, std::size_t i) {
  if (i == 0 || i + 1 == keys.size()) return 0;
  const RawKey &before = keys[i - 1], &after = keys[i + 1];
  const bool goes_on = (keys[i].value - before.value) * (after.value - keys[i].value) > 0;
  return goes_on && after.ticks > before.ticks ? (after.value - before.value) / (after.ticks - before.ticks)
                                               : 0;
}

std::size_t component_named(std::string_view name) { return name == "Y" ? 1 : name == "Z" ? 2 : 0; }

}  // namespace

Vec3 Moving::at(double seconds) const {
  Vec3 value = still;
  for (int i = 0; i < 3; ++i) {
    if (curves[i] != nullptr) value[i] = curves[i]->at(seconds);
  }
  return value;
}

void Moving::add_curves_to(KeyCurves& list) const {
  std::ranges::copy_if(curves, std::back_inserter(list),
                       [](const KeyCurve* curve) { return curve != nullptr; });
}

Takes::Takes(const Document& document, RigBuilder& builder) : document_(document) {
  const double clock = document.root["FBXHeaderExtension"]["OtherFlags"]["TCDefinition"].number(127);
  ticks_a_second_ = clock == 127 ? 46'186'158'000 : 141'120'000;
  std::vector<Take> takes;
  for (const Entity& entity : document.entities) {
    if (entity.kind == "AnimationStack") takes.push_back(read_stack(entity));
  }
  for (const Record& take : document.root["Takes"].children) takes.push_back(read_take(take));
  // Exporters add an empty "Take 001", which would be the one that plays.
  std::erase_if(takes, [](const Take& take) { return take.tracks.empty(); });
  std::vector<Repertoire::Clip> clips;
  for (Take& take : takes) {
    if (take.stop <= take.start) fit_to_keys(take);
    clips.push_back({take.name, (take.stop - take.start) / ticks_a_second_});
  }
  for (const std::size_t chosen : builder.offer(std::move(clips))) {
    for (const auto& [owner, property, component, source] : takes[chosen].tracks) {
      KeyCurve curve = read_curve(*source);
      if (curve.keys.empty()) continue;
      for (KeyCurve::Key& key : curve.keys) key.time = (key.time - takes[chosen].start) / ticks_a_second_;
      if (!curve.is_valid())
        document.fail(source->offset, "the curve's keys are out of order, or not finite");
      curves_.try_emplace({owner, property, component}, std::move(curve));
    }
  }
}

Takes::Take Takes::read_stack(const Entity& stack) {
  Take take{stack.name, stack.number("LocalStart", 0), stack.number("LocalStop", 0)};
  for (const Entity* layer : stack.sources_of("AnimationLayer")) {
    for (const Entity* bundle : layer->sources_of("AnimationCurveNode")) {
      for (const auto& [owner, property] : bundle->targets) {
        if (property.empty()) continue;
        for (const auto& [curve, part] : bundle->sources)
          take.tracks.push_back(
              {owner, property, component_named(part.substr(part.find('|') + 1)), curve->record});
      }
    }
  }
  return take;
}

Takes::Take Takes::read_take(const Record& source) const {
  Take take{std::string(source.text()), source["LocalTime"].number(0), source["LocalTime"].number(0, 1)};
  for (const Record& model : source.children) {
    const Entity* owner = model.name == "Model" ? document_.find(model.text()) : nullptr;
    if (owner == nullptr) continue;
    for (const Record& channel : model.children) {
      if (channel["Key"].exists()) take.tracks.push_back({owner, channel.text(), 0, &channel});
      if (channel.text() != "Transform") continue;
      for (const Record& part : channel.children) {
        const char* property = part.text() == "T"   ? "Lcl Translation"
                               : part.text() == "R" ? "Lcl Rotation"
                                                    : "Lcl Scaling";
        for (const Record& axis : part.children) {
          if (axis.name == "Channel")
            take.tracks.push_back({owner, property, component_named(axis.text()), &axis});
        }
      }
    }
  }
  return take;
}

KeyCurve Takes::read_curve(const Record& source) const {
  const bool is_old = source.name == "Channel";
  std::vector<RawKey> keys = is_old ? keys_of_list(source["Key"]) : keys_of_arrays(document_, source);
  if (is_old && keys.empty() && source["Default"].exists()) keys.push_back({0, source["Default"].number(0)});
  KeyCurve curve;
  for (const RawKey& key : keys) curve.keys.push_back({key.ticks, key.value, key.segment.shape});
  for (std::size_t i = 0; i + 1 < keys.size(); ++i) {
    const Segment& segment = keys[i].segment;
    if (segment.shape != KeyCurve::Shape::bezier) continue;
    const auto handle = [&](std::size_t end, double direction) {
      const double seconds =
          direction * segment.weights[end] * (keys[i + 1].ticks - keys[i].ticks) / ticks_a_second_;
      const double slope =
          segment.has_slopes ? segment.slopes[end] : automatic_slope(keys, i + end) * ticks_a_second_;
      return KeyCurve::Handle{seconds, seconds * slope};
    };
    curve.keys[i].out = handle(0, 1);
    curve.keys[i + 1].in = handle(1, -1);
  }
  return curve;
}

void Takes::fit_to_keys(Take& take) const {
  Bounds span;
  for (const Take::Track& track : take.tracks) {
    try {
      for (const KeyCurve::Key& key : read_curve(*track.curve).keys) span.include(Vec3::all(key.time));
    } catch (const Error&) {
      continue;  // Playing it reports this.
    }
  }
  if (span.empty()) return;
  take.start = span.low.x();
  take.stop = span.high.x();
}

Moving Takes::moving(const Entity& owner, std::string_view property, Vec3 fallback) const {
  Moving result{owner.vector(property, fallback)};
  for (std::size_t i = 0; i < 3; ++i) {
    if (const auto found = curves_.find({&owner, property, i}); found != curves_.end())
      result.curves[i] = &found->second;
  }
  return result;
}

}  // namespace glint::fbx
