#pragma once

#include "formats/models/3mf/properties.hpp"

namespace glint::three_mf {

/// What the `mesh` of an `object` draws, in the object's own space: its triangles, and the beams and balls of
/// its lattice. Each printed one of the runs of `settings`, which may be null, is an object of its own.
std::vector<Object> read_mesh_objects(const XmlFile& xml, pugi::xml_node object, pugi::xml_node mesh,
                                      const PropertyGroups& groups, const SlicerObject* settings,
                                      Package& package);

}  // namespace glint::three_mf
