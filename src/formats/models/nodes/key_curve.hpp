#pragma once

#include <vector>

namespace glint {

/// One number over time, as FBX and Collada animate it.
struct KeyCurve {
  enum class Shape { step, step_early, linear, bezier };
  /// A control point, seen from its key.
  struct Handle {
    double time = 0, value = 0;
  };
  struct Key {
    double time = 0, value = 0;   ///< Finite. Times are in seconds, and none is below the one before.
    Shape shape = Shape::linear;  ///< Of the way to the next key.
    Handle in, out;
  };

  std::vector<Key> keys;  ///< At least one.

  /// Before the first key and after the last, it keeps its value.
  double at(double seconds) const;
  bool is_constant() const;
  /// Whether it keeps the promises above.
  bool is_valid() const;
};

using KeyCurves = std::vector<const KeyCurve*>;

}  // namespace glint
