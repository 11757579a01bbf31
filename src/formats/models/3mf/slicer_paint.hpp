#pragma once

#include "formats/models/3mf/properties.hpp"

namespace glint::three_mf {

/// The `triangle` elements that may have a slicer's paint, by their index in a mesh.
using PaintedElements = std::vector<std::pair<std::size_t, pugi::xml_node>>;

/// The code that says how it is painted, or nothing.
std::string_view paint_code(pugi::xml_node triangle);

/// Cuts these triangles as their codes say, and gives the pieces the materials of their filaments. The mesh
/// must have its material_offsets, and its normals if it is to have any, so that the cuts do not show.
void apply_slicer_paint(const XmlFile& xml, const PaintedElements& painted, Mesh& mesh, Package& package);

}  // namespace glint::three_mf
