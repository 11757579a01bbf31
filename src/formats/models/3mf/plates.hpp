#pragma once

#include "formats/models/3mf/properties.hpp"

namespace glint::three_mf {

struct BuildItem {
  std::uint32_t id = 0;  ///< Of its object.
  std::size_t end = 0;   ///< Of its run of the model's objects.
};

/// Counts the plates of a slicer's project, and removes the objects that are not on the chosen one. Throws
/// Error if that is empty.
void keep_one_plate(const std::vector<BuildItem>& items, Package& package);

}  // namespace glint::three_mf
