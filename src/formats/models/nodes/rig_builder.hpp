#pragma once

#include "formats/models/nodes/key_curve.hpp"
#include "formats/models/reader.hpp"
#include "scene/rig.hpp"

namespace glint {

/// Makes a rig of nodes whose properties are functions of time, by sampling them. Each function comes with
/// the curves on which it depends; with none, it is called once. Throws Error.
class RigBuilder {
 public:
  /// Whether a function is to be believed between its keys. Blended matrices are not, as they shrink.
  enum class Between { sampled, blended };
  static constexpr int most_depth = 1000;  ///< Of a file's tree of nodes.

  explicit RigBuilder(const ModelFile& file) : file_(file) {}

  /// Chooses among these clips as the options say, and returns those that play. It comes before any node.
  std::vector<std::size_t> offer(std::vector<Repertoire::Clip> clips);

  std::size_t add_node(std::optional<std::size_t> parent, const Transform& transform = {});
  /// A transform that changes loses its shear.
  std::size_t add_node(std::size_t parent, const KeyCurves& curves,
                       const std::function<Transform(double)>& transform, Between between = Between::sampled);
  void set_visible(std::size_t node, const KeyCurves& curves, const std::function<bool(double)>& visible);
  void set_weights(std::size_t node, const KeyCurves& curves,
                   const std::function<std::vector<double>(double)>& weights);

  Rig rig;
  Repertoire repertoire;
  bool plays = false;

 private:
  using Numbers = std::shared_ptr<const std::vector<double>>;

  /// Only 0 if nothing changes. `width` is how many numbers will be kept for each.
  Numbers sample_times(const KeyCurves& curves, Between between, std::size_t width);
  void add_channel(std::size_t node, Rig::Channel::Property property, Numbers times,
                   std::vector<double> values);

  const ModelFile& file_;
  std::size_t numbers_ = 0;
};

}  // namespace glint
