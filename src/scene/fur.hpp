#pragma once

#include <span>

#include "scene/object.hpp"

// Fur grows only when a scene is prepared, as it needs the textures, the displacement and the pose of its
// *skins*. Until then each skin has a *coat*: an object of Curves with a Fur, the fur's material, and the
// transform of the space in which the fur is measured.
namespace glint {

struct FurStyle {
  int count = 20'000;
  double length = 0, root_radius = 0, tip_radius = 0;
  Vec3 droop;              ///< A pull in the world's space. One of length 1 lays strands nearly flat.
  double frizz = 0.25;     ///< How far strands lean and wander at random.
  double clump = 0;        ///< How far their tips gather in tufts.
  double variation = 0.3;  ///< The share of the length that a strand may lack.
  int segments = 4;
  int seed = 0;
  int material = 0;
  bool takes_color = true;  ///< Of the skin at its root.
};

/// The coats that share one follow each other in the list of objects, straight after what they cover.
struct Fur {
  std::shared_ptr<const FurStyle> style;  ///< Instances share it.
  std::size_t covered;                    ///< How many objects.
};

/// Whether an object that fur covers has a coat. A Csg wears one for its pieces.
bool is_skin(const Object& object);

Curves make_coat(std::shared_ptr<const Fur> fur);

/// Where one Fur is in a list of objects.
struct Pelt {
  const FurStyle* style;
  std::size_t first_covered, first_coat;
  std::vector<std::size_t> skins;  ///< In the order of their coats.
};

/// Throws Error if skins and coats have been parted.
std::vector<Pelt> pelts_of(std::span<const Object> objects);

}  // namespace glint
