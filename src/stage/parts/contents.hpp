#pragma once

#include "stage/draft.hpp"

namespace glint {

/// A draft's objects while they are removed, split, moved and cut, each with its place in the animation.
class Contents {
 public:
  struct Item {
    Object object;  ///< As the first frame shows it.
    std::optional<Animation::MovingObject> moving;
    /// The piece of a model that plays: the actor, and the index in its rig.
    std::optional<std::pair<std::size_t, std::size_t>> piece;
    bool is_hidden = false;
  };

  /// Takes the objects, and splits those that have groups.
  explicit Contents(Draft& draft);

  /// The pieces of a Csg follow it, and have its part.
  std::vector<Item> items;

  /// Of what is not hidden.
  Bounds bounds() const;
  void move(Item& item, const Vec3& shift);
  /// An item that stands in the world's space at first, and moves as `leader` does.
  Item companion(Object object, const Item& leader) const;
  /// Gives the draft those that are not hidden.
  void finish();

 private:
  Draft& draft_;
  std::vector<Transform> spaces_;  ///< Of the motions, at the first frame.
};

/// Removes all that lies above the plane that `section` names, and caps the cut. Throws Error.
void cut_section(Contents& contents, const Statement& section, const Transform& own_axes, const Warn& warn);

}  // namespace glint
