#pragma once

#include "formats/models/fbx/document.hpp"
#include "formats/models/nodes/rig_builder.hpp"

namespace glint::fbx {

/// A property of up to three numbers, over time.
struct Moving {
  Vec3 still;
  std::array<const KeyCurve*, 3> curves{};

  Vec3 at(double seconds) const;
  void add_curves_to(KeyCurves& list) const;
};

/// The curves of the animations that play.
class Takes {
 public:
  /// Offers the file's animations to `builder`, and reads those that it chooses. Throws Error.
  Takes(const Document& document, RigBuilder& builder);

  Moving moving(const Entity& owner, std::string_view property, Vec3 fallback = {}) const;

 private:
  /// An animation stack of FBX 7, or a take of FBX 6. Its times are in the file's ticks.
  struct Take {
    struct Track {
      const Entity* owner;
      std::string_view property;
      std::size_t component;
      const Record* curve;
    };

    std::string name;
    double start = 0, stop = 0;
    std::vector<Track> tracks;
  };

  static Take read_stack(const Entity& stack);
  Take read_take(const Record& source) const;
  /// With times in ticks, but for its handles.
  KeyCurve read_curve(const Record& source) const;
  void fit_to_keys(Take& take) const;

  const Document& document_;
  double ticks_a_second_;
  std::map<std::tuple<const Entity*, std::string_view, std::size_t>, KeyCurve> curves_;
};

}  // namespace glint::fbx
