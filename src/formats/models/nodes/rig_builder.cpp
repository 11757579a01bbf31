#include "formats/models/nodes/rig_builder.hpp"

#include "base/fail.hpp"

namespace glint {

std::vector<std::size_t> RigBuilder::offer(std::vector<Repertoire::Clip> clips) {
  for (Repertoire::Clip& clip : clips) clip.seconds = clip.seconds > 0 ? std::min(clip.seconds, 1e9) : 0;
  repertoire = {file_.name(), std::move(clips)};
  const std::optional<std::string>& choice = file_.options.choice.animation;
  std::vector<std::size_t> chosen = choice ? repertoire.find_clips(*choice) : std::vector<std::size_t>();
  for (const std::size_t clip : chosen) rig.seconds = std::max(rig.seconds, repertoire.clips[clip].seconds);
  plays = !chosen.empty();
  return chosen;
}

std::size_t RigBuilder::add_node(std::optional<std::size_t> parent, const Transform& transform) {
  rig.nodes.push_back({.parent = parent, .matrix = transform});
  return rig.nodes.size() - 1;
}

std::size_t RigBuilder::add_node(std::size_t parent, const KeyCurves& curves,
                                 const std::function<Transform(double)>& transform, Between between) {
  const Transform first = transform(0);
  const std::size_t node = add_node(parent, first);
  const Numbers times = sample_times(curves, between, 10);
  if (times->size() == 1) return node;
  std::vector<double> offsets, turns, scales;
  Eigen::Quaterniond turn = Eigen::Quaterniond::Identity();
  for (const double time : *times) {
    const Transform now = transform(time);
    const Vec3 scale{std::copysign(length(now.column(0)), now.determinant()), length(now.column(1)),
                     length(now.column(2))};
    // An axis that is shrunk to nothing lies across the other two. With more, the last turn stays.
    std::array axes{normalized(now.column(0) * scale.x()), normalized(now.column(1)),
                    normalized(now.column(2))};
    for (std::size_t i = 0; i < 3; ++i) {
      if (axes[i] == Vec3{}) axes[i] = cross(axes[(i + 1) % 3], axes[(i + 2) % 3]);
    }
    const Transform upright = Transform::from_columns(axes[0], axes[1], axes[2]);
    if (upright.determinant() > 0) turn = Eigen::Quaterniond(upright.linear);
    offsets.insert(offsets.end(), {now.offset.x(), now.offset.y(), now.offset.z()});
    turns.insert(turns.end(), {turn.x(), turn.y(), turn.z(), turn.w()});
    scales.insert(scales.end(), {scale.x(), scale.y(), scale.z()});
  }
  add_channel(node, Rig::Channel::Property::translation, times, std::move(offsets));
  add_channel(node, Rig::Channel::Property::rotation, times, std::move(turns));
  add_channel(node, Rig::Channel::Property::scale, times, std::move(scales));
  return node;
}

void RigBuilder::set_visible(std::size_t node, const KeyCurves& curves,
                             const std::function<bool(double)>& visible) {
  rig.nodes[node].visible = visible(0);
  const Numbers times = sample_times(curves, Between::sampled, 1);
  if (times->size() == 1) return;
  std::vector<double> values;
  for (const double time : *times) values.push_back(visible(time) ? 1 : 0);
  add_channel(node, Rig::Channel::Property::visible, times, std::move(values));
  rig.channels.back().curve = Rig::Channel::Curve::step;
}

void RigBuilder::set_weights(std::size_t node, const KeyCurves& curves,
                             const std::function<std::vector<double>(double)>& weights) {
  rig.nodes[node].weights = weights(0);
  const Numbers times = sample_times(curves, Between::sampled, rig.nodes[node].weights.size());
  if (times->size() == 1 || rig.nodes[node].weights.empty()) return;
  std::vector<double> values;
  for (const double time : *times) {
    for (const double weight : weights(time)) values.push_back(weight);
  }
  add_channel(node, Rig::Channel::Property::weights, times, std::move(values));
}

RigBuilder::Numbers RigBuilder::sample_times(const KeyCurves& curves, Between between, std::size_t width) {
  constexpr double jump = 1e-4;  // The seconds that a step takes.
  // Keys that are this close were baked, one a frame. Their angles may leap by whole turns, which are not
  // meant.
  constexpr double baked = 1.0 / 19;
  constexpr std::size_t most_numbers = std::size_t{1} << 27;
  std::vector<double> keys{0};
  const auto add = [&](double time) { keys.push_back(std::clamp(time, 0.0, rig.seconds)); };
  for (const KeyCurve* curve : curves) {
    if (curve->is_constant()) continue;
    for (std::size_t i = 0; i < curve->keys.size(); ++i) {
      const KeyCurve::Key& key = curve->keys[i];
      add(key.time);
      if (key.shape == KeyCurve::Shape::step_early) add(key.time + jump);
      if (i > 0 && curve->keys[i - 1].shape == KeyCurve::Shape::step) add(key.time - jump);
    }
  }
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());

  // 120 a second fall on the frames of the usual rates.
  const double rate = 120 / std::max(std::ceil(rig.seconds / 600), 1.0);
  std::vector<double> times;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    times.push_back(keys[i]);
    if (between == Between::blended || i + 1 == keys.size() || keys[i + 1] - keys[i] < baked) continue;
    for (int tick = static_cast<int>((keys[i] + jump) * rate) + 1; tick / rate < keys[i + 1] - jump; ++tick)
      times.push_back(std::max(tick / rate, times.back()));
  }
  numbers_ += (times.size() - 1) * (width + 1);
  if (numbers_ > most_numbers)
    fail("{}: the animation passes the limit of {} numbers", file_.name(), most_numbers);
  return std::make_shared<const std::vector<double>>(std::move(times));
}

void RigBuilder::add_channel(std::size_t node, Rig::Channel::Property property, Numbers times,
                             std::vector<double> values) {
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
    fail("{}: a value of the animation is not finite", file_.name());
  rig.channels.push_back({node, property, Rig::Channel::Curve::linear, std::move(times),
                          std::make_shared<const std::vector<double>>(std::move(values))});
}

}  // namespace glint
