#pragma once

#include "formats/json/assets.hpp"
#include "formats/json/fields.hpp"

// Each function reads the keys of one type of object, other than those that all objects have.
namespace glint {

/// What an object of the scene file draws: shapes of its own, or a model file.
struct Geometry {
  std::vector<Shape> shapes;
  std::shared_ptr<const Model> model;
  std::optional<MeshShading> model_shading;
};

Geometry read_sphere(Fields& fields, Assets& assets);
Geometry read_plane(Fields& fields, Assets& assets);
Geometry read_disc(Fields& fields, Assets& assets);
Geometry read_cylinder(Fields& fields, Assets& assets);
Geometry read_cone(Fields& fields, Assets& assets);
Geometry read_box(Fields& fields, Assets& assets);

Geometry read_triangle(Fields& fields, Assets& assets);
Geometry read_polygon(Fields& fields, Assets& assets);
Geometry read_mesh(Fields& fields, Assets& assets);
Geometry read_soup(Fields& fields, Assets& assets);

}  // namespace glint
