#include "formats/models/collada/animations.hpp"

namespace glint::collada {
namespace {

/// An element, and the first of its numbers that is meant.
struct Target {
  Element element;
  std::size_t first = 0;
};

/// "arm/turn.ANGLE", "arm/matrix(3)(0)" or "weights(2)". In practice the column of a matrix comes first.
Target target_at(const Document& document, std::string_view address) {
  const std::size_t slash = address.rfind('/');
  const std::size_t last = slash + 1;
  std::size_t end = std::min(address.find('(', last), address.size());
  Target target;
  for (std::size_t at = end, weight = 1; at < address.size() && weight <= 4;
       at = address.find('(', at + 1), weight *= 4) {
    std::uint32_t index = 0;
    std::from_chars(address.data() + at + 1, address.data() + address.size(), index);
    target.first += weight * index;
  }
  constexpr std::array<std::string_view, 4> members{".X", ".Y", ".Z", ".ANGLE"};
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (!address.ends_with(members[i])) continue;
    target.first = i;
    end = address.size() - members[i].size();
  }
  const std::string_view path = address.substr(0, end);
  const std::string_view id = path.substr(0, path.find('/'));
  target.element = document.find("node", id);
  if (target.element.empty()) target.element = document.find("", id);
  if (is(target.element, "float_array")) target.element = target.element.parent();
  for (std::size_t at = path.find('/'); at != std::string_view::npos;) {
    const std::size_t next = path.find('/', at + 1);
    const std::string sid(path.substr(at + 1, next - at - 1));
    const Element child = target.element.find_child_by_attribute("sid", sid.c_str());
    const auto has_sid = [&](Element element) { return element.attribute("sid").value() == sid; };
    const Element extra = target.element.child("extra").find_node(has_sid);
    target.element = !child.empty() ? child : !extra.empty() ? extra : target.element.find_node(has_sid);
    at = next;
  }
  return target;
}

struct Clip {
  std::string name;
  double start = 0;
  std::optional<double> end;
  std::vector<Element> channels;
};

std::vector<Clip> clips_of(const Document& document) {
  std::vector<Clip> clips;
  for (const Element source : document.root().child("library_animation_clips").children("animation_clip")) {
    Clip clip{source.attribute("name").as_string(source.attribute("id").value()),
              tamed(source.attribute("start").as_double())};
    if (const double end = source.attribute("end").as_double(); end > clip.start) clip.end = end;
    for (const Element use : source.children("instance_animation")) {
      for (const Element channel :
           all_below(document.find("animation", use.attribute("url").value()), "channel"))
        clip.channels.push_back(channel);
    }
    if (!clip.channels.empty()) clips.push_back(std::move(clip));
  }
  if (!clips.empty()) return clips;
  Clip whole;
  for (const Element library : document.root().children("library_animations")) {
    for (const Element channel : all_below(library, "channel")) whole.channels.push_back(channel);
  }
  return whole.channels.empty() ? clips : std::vector{whole};
}

}  // namespace

std::vector<double> Moving::at(double seconds) const {
  std::vector<double> values = still;
  for (const auto& [index, curve] : curves) values[index] = curve->at(seconds);
  return values;
}

KeyCurves Moving::all_curves() const {
  KeyCurves list;
  for (const auto& [index, curve] : curves) list.push_back(curve);
  return list;
}

Animations::Animations(const Document& document, RigBuilder& builder) : document_(document) {
  const std::vector<Clip> clips = clips_of(document);
  std::vector<Repertoire::Clip> offered;
  for (const Clip& clip : clips) {
    double end = clip.end.value_or(0);
    for (std::size_t i = 0; !clip.end && i < clip.channels.size(); ++i) {
      const std::vector<std::string_view> times = names_in(source_for(clip.channels[i], "INPUT"));
      if (!times.empty()) end = std::max(end, Scanner(times.back(), "").try_number().value_or(0));
    }
    offered.push_back({clip.name, end - clip.start});
  }
  for (const std::size_t chosen : builder.offer(std::move(offered))) {
    for (const Element channel : clips[chosen].channels) read_channel(channel, clips[chosen].start);
  }
  plays_ = builder.plays;
  // Blender leaves its bones at rest, and its objects at the last frame. Its pose is where the animation
  // starts.
  if (plays_ || !document.is_from_blender || clips.empty()) return;
  try {
    for (const Element channel : clips[0].channels) read_channel(channel, clips[0].start);
  } catch (const Error&) {
    curves_.clear();  // Playing it reports this.
  }
}

Element Animations::source_for(Element channel, const char* semantic) const {
  return document_.source_of(
      input_of(document_.find("sampler", channel.attribute("source").value()), semantic));
}

void Animations::read_channel(Element channel, double start) {
  const Target target = target_at(document_, channel.attribute("target").value());
  const std::vector<double> times = document_.table(source_for(channel, "INPUT")).numbers;
  if (target.element.empty() || times.empty()) return;
  const std::vector<double> values = document_.table(source_for(channel, "OUTPUT")).numbers;
  const std::size_t width = values.size() / times.size();
  if (width == 0) document_.fail(channel, "it has fewer values than times");
  const std::vector<std::string_view> shapes = names_in(source_for(channel, "INTERPOLATION"));
  const std::vector<double> ins = document_.table(source_for(channel, "IN_TANGENT")).numbers;
  const std::vector<double> outs = document_.table(source_for(channel, "OUT_TANGENT")).numbers;
  const bool has_handles = ins.size() == outs.size() && ins.size() >= values.size();
  const auto shape_at = [&](std::size_t key) {
    return shapes.empty() ? "" : shapes[std::min(key, shapes.size() - 1)];
  };

  for (std::size_t component = 0; component < width; ++component) {
    KeyCurve curve;
    for (std::size_t key = 0; key < times.size(); ++key) {
      const auto shape = shape_at(key) == "STEP" ? KeyCurve::Shape::step : KeyCurve::Shape::linear;
      curve.keys.push_back({times[key] - start, values[key * width + component], shape});
    }
    for (std::size_t key = 0; has_handles && key + 1 < times.size(); ++key) {
      const bool is_hermite = shape_at(key) == "HERMITE";
      if (shape_at(key) != "BEZIER" && !is_hermite) continue;
      // A tangent is a time and a value, or in older files only the value.
      const auto handle = [&](const std::vector<double>& tangents, std::size_t own, double third) {
        const std::size_t at = own * width + component;
        const bool timed = tangents.size() >= 2 * values.size();
        const double value = tangents[timed ? 2 * at + 1 : at];
        const double thirds = third * (times[key + 1] - times[key]);
        if (is_hermite) return KeyCurve::Handle{timed ? third * tangents[2 * at] : thirds, third * value};
        return KeyCurve::Handle{timed ? tangents[2 * at] - times[own] : thirds, value - values[at]};
      };
      curve.keys[key].shape = KeyCurve::Shape::bezier;
      curve.keys[key].out = handle(outs, key, 1.0 / 3);
      curve.keys[key + 1].in = handle(ins, key + 1, -1.0 / 3);
    }
    if (!curve.is_valid()) document_.fail(channel, "its keys are out of order, or not finite");
    curves_[target.element].try_emplace(target.first + component, std::move(curve));
  }
}

Moving Animations::moving(Element element, std::vector<double> still) const {
  Moving result{std::move(still)};
  const auto found = curves_.find(element);
  if (found == curves_.end()) return result;
  for (const auto& [index, curve] : found->second) {
    if (index >= result.still.size()) continue;
    result.still[index] = curve.at(0);
    if (plays_) result.curves[index] = &curve;
  }
  return result;
}

}  // namespace glint::collada
