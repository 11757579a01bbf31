#pragma once

#include "formats/models/collada/document.hpp"
#include "formats/models/nodes/corner_mesh.hpp"

namespace glint::collada {

/// What a list of faces says of its material.
struct Slot {
  std::size_t geometry = 0;  ///< Which of those in the mesh it is of.
  std::string_view symbol;
  std::vector<unsigned> uv_sets;  ///< The file's number for each of the mesh's sets.
};

/// Throws Error.
std::vector<Vec3> points_of(const Document& document, Element geometry);

/// Makes one mesh of the geometries, with one of `slots` for each of its material slots. Throws Error.
CornerMesh read_geometries(const Document& document, const std::vector<Element>& geometries,
                           std::vector<Slot>& slots);

}  // namespace glint::collada
