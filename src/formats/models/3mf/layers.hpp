#pragma once

#include "formats/models/3mf/properties.hpp"
#include "formats/models/polygons.hpp"

// Multi-properties: layers of a material, colours and textures, each with coordinates of its own.
namespace glint::three_mf {

/// A group, and the entry of it at each corner of a triangle.
struct Paint {
  const PropertyGroup* group = nullptr;
  std::array<std::uint32_t, 3> entries{};
};

/// The colour at a corner, for any kind of group.
Color corner_color(const Paint& paint, int corner);

/// Whether the paint shows an image that a material cannot show as it is.
bool needs_painting(const Paint& paint);

struct PaintedTriangle {
  std::size_t index;
  Paint paint;
  Color outside;  ///< The object's own colour, which shows where a texture does not repeat.
};

/// Blends the layers of each triangle into a cell of a new image, and gives the triangles the materials and
/// coordinates that show it. The lists must have their full lengths.
void paint_triangles(const std::vector<PaintedTriangle>& triangles, Polygons& faces,
                     std::vector<Vec2f>& corner_uvs, Package& package);

}  // namespace glint::three_mf
