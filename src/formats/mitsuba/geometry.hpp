#pragma once

#include "formats/mitsuba/reading.hpp"

// Shapes, with Mitsuba's sides and texture coordinates. All throw Error.
namespace glint::mitsuba {

// analytic.cpp. Each is placed by `to_world`.
Geometry rectangle(const Transform& to_world);
Geometry cube(const Transform& to_world);
Geometry disk(const Transform& to_world, const MeshNeeds& needs);
Geometry sphere(Reading& reading, const Element& shape, const Transform& to_world);
Geometry cylinder(const Element& shape, const Transform& to_world);

/// "obj", "ply" or "serialized", in its own space.
Geometry mesh_from_file(Reading& reading, const Element& shape, const MeshNeeds& needs);
/// An OBJ file with its own materials, which only the versions before 2 read.
Model model_from_file(Reading& reading, const Element& shape);
/// "linearcurve", "bsplinecurve" or "hair". Nothing if the file has no strands.
std::optional<Geometry> curves_from_file(Reading& reading, const Element& shape, const Transform& to_world);
/// Where the grid of an "sdfgrid" is 0, within the unit cube.
Geometry surface_of_distances(Reading& reading, const Element& shape);

/// The values of "vertex_NAME" for each vertex, or of "face_NAME" for each triangle. Empty if there is none.
std::vector<Color> read_ply_attribute(const ModelFile& file, const std::string& attribute);

}  // namespace glint::mitsuba
