#pragma once

#include <TDF_Label.hxx>
#include <TopoDS_Face.hxx>
#include <gp_XYZ.hxx>

#include "formats/models/cad/jobs.hpp"

// The steps of import_cad after a file has become a document.
namespace glint {

inline Vec3 vector_from(const gp_XYZ& point) { return {point.X(), point.Y(), point.Z()}; }

/// Adds the document's nodes and bodies.
void read_assembly(const TDF_Label& document, const CadRequest& request, CadModel& model);

struct ColoredFace {
  TopoDS_Face face;
  std::uint32_t color;  ///< As in CadBody::face_colors.
};

/// Fills in the body's triangles, for `faces`, which are those of `shape`. Returns how many faces gave none.
std::size_t tessellate(const TopoDS_Shape& shape, const std::vector<ColoredFace>& faces, int pixels,
                       CadBody& body);

/// Adds corners where the shape's circular edges reach farthest along its axes.
void reach_rims(const TopoDS_Shape& shape, CadBody& body);

}  // namespace glint
