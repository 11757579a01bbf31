#pragma once

#include <optional>
#include <tuple>

#include "base/transform.hpp"
#include "shapes/mesh.hpp"

// What Open CASCADE makes of a STEP or IGES file, in the helper glint-cad-reader. Lengths are in millimetres.
namespace glint {

inline constexpr std::string_view cad_helper = "glint-cad-reader";

struct CadColor {
  Color color;
  float opacity = 1;

  bool operator==(const CadColor&) const = default;
};

/// One product's surface, however often it is used.
struct CadBody {
  std::vector<Vec3> positions;
  std::vector<Vec3f> normals;
  std::vector<Triangle> triangles;
  /// For each triangle: its face, and 0 if that has the colour of the whole, or else 1 + an index of
  /// `colors`.
  std::vector<std::uint32_t> faces, face_colors;
  std::vector<CadColor> colors;

  auto members() { return std::tie(positions, normals, triangles, faces, face_colors, colors); }
};

struct CadNode {
  std::string name;
  int parent = -1;  ///< An earlier node.
  int body = -1;    ///< An assembly has none.
  Transform to_model;
  std::optional<CadColor> color;

  auto members() { return std::tie(name, parent, body, to_model, color); }
};

struct CadModel {
  std::vector<CadBody> bodies;
  std::vector<CadNode> nodes;
  std::vector<std::string> warnings;
  /// If there are any, nothing else was read: the job must be given again, with a folder.
  std::vector<std::string> referenced_files;

  auto members() { return std::tie(bodies, nodes, warnings, referenced_files); }
};

struct CadRequest {
  bool is_iges = false;
  /// No facet may show where a body spans this many pixels.
  int pixels = 0;
  /// A copy of the input, in a folder that holds what it refers to and nothing else. May be empty.
  std::string copy;

  auto members() { return std::tie(is_iges, pixels, copy); }
};

CadModel import_cad(std::string_view bytes, const CadRequest& request);

/// The other files that a STEP file keeps parts in.
std::vector<std::string> step_references(std::string_view bytes);

}  // namespace glint
