// From faces to triangles, with the normals of the true surfaces.
#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <Poly_Triangulation.hxx>

#include "base/parallel.hpp"
#include "reader/cad/steps.hpp"

namespace glint {
namespace {

/// Where the surface has none, as at the tip of a cone, those of the triangles stand in.
std::vector<Vec3f> face_normals(const TopoDS_Face& face, const Poly_Triangulation& grid,
                                const CadBody& piece) {
  std::vector<Vec3> around(piece.positions.size());
  for (const auto& [a, b, c] : piece.triangles) {
    const Vec3 area = cross(piece.positions[b] - piece.positions[a], piece.positions[c] - piece.positions[a]);
    for (const std::uint32_t corner : {a, b, c}) around[corner] += area;
  }
  const BRepAdaptor_Surface surface(face, false);
  std::vector<Vec3f> normals;
  for (int node = 1; node <= grid.NbNodes(); ++node) {
    const Vec3 rough = normalized(around[node - 1]);
    gp_Pnt point;
    gp_Vec along_u, along_v;
    if (grid.HasUVNodes()) surface.D1(grid.UVNode(node).X(), grid.UVNode(node).Y(), point, along_u, along_v);
    const Vec3 exact = normalized(cross(vector_from(along_u.XYZ()), vector_from(along_v.XYZ())));
    const double agreement = dot(exact, rough);
    normals.push_back(
        (std::abs(agreement) > 0.5 ? exact * std::copysign(1.0, agreement) : rough).as<float>());
  }
  return normals;
}

CadBody face_triangles(const TopoDS_Face& face) {
  CadBody piece;
  TopLoc_Location place;
  const Handle(Poly_Triangulation) grid = BRep_Tool::Triangulation(face, place);
  if (grid.IsNull()) return piece;
  for (int node = 1; node <= grid->NbNodes(); ++node)
    piece.positions.push_back(vector_from(grid->Node(node).Transformed(place).XYZ()));
  const bool is_reversed = (face.Orientation() == TopAbs_REVERSED) != place.Transformation().IsNegative();
  for (int i = 1; i <= grid->NbTriangles(); ++i) {
    const auto corner = [&](int k) { return static_cast<std::uint32_t>(grid->Triangle(i).Value(k) - 1); };
    piece.triangles.push_back({corner(1), corner(is_reversed ? 3 : 2), corner(is_reversed ? 2 : 3)});
  }
  piece.normals = face_normals(face, *grid, piece);
  return piece;
}

}  // namespace

std::size_t tessellate(const TopoDS_Shape& shape, const std::vector<ColoredFace>& faces, int pixels,
                       CadBody& body) {
  Bnd_Box box;
  BRepBndLib::Add(shape, box, false);
  if (faces.empty() || box.IsVoid() || box.IsOpen()) return faces.size();
  // Any view of the body shows at least its middle side, so this is under half a pixel. The normals are
  // exact, and the angle matters only to shadows.
  const Vec3 size = vector_from(box.CornerMax().XYZ() - box.CornerMin().XYZ());
  const double middle = size.sum() - size.maxCoeff() - size.minCoeff();
  IMeshTools_Parameters fineness;
  fineness.Deflection = std::max(std::max(middle, length(size) / 10) / (2.0 * pixels), 1e-6);
  fineness.Angle = 0.4;
  fineness.InParallel = true;
  // The usual triangulator is the more proven, but its time grows with the square of a face's holes.
  constexpr int many_holes = 100;
  if (std::ranges::any_of(faces, [](const ColoredFace& each) { return each.face.NbChildren() > many_holes; }))
    fineness.MeshAlgo = IMeshTools_MeshAlgoType_Delabella;
  const BRepMesh_IncrementalMesh mesher(shape, fineness);

  std::vector<CadBody> pieces(faces.size());
  for_each_in_parallel(faces.size(), [&](std::size_t i) { pieces[i] = face_triangles(faces[i].face); });
  std::size_t bare = 0;
  for (std::uint32_t i = 0; i < faces.size(); ++i) {
    const auto first = static_cast<std::uint32_t>(body.positions.size());
    body.positions.insert(body.positions.end(), pieces[i].positions.begin(), pieces[i].positions.end());
    body.normals.insert(body.normals.end(), pieces[i].normals.begin(), pieces[i].normals.end());
    for (const auto& [a, b, c] : pieces[i].triangles)
      body.triangles.push_back({first + a, first + b, first + c});
    body.faces.resize(body.triangles.size(), i);
    body.face_colors.resize(body.triangles.size(), faces[i].color);
    bare += pieces[i].triangles.empty() ? 1 : 0;
  }
  reach_rims(shape, body);
  return bare;
}

}  // namespace glint
