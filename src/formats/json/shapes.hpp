#pragma once

#include "formats/json/assets.hpp"
#include "formats/json/fields.hpp"

// Each function reads the keys of one type of object, other than those that all objects have.
namespace glint {

/// What an object of the scene file draws: shapes of its own, or a model file.
struct Drawing {
  std::vector<Shape> shapes;
  std::shared_ptr<const Model> model;
  std::optional<MeshShading> model_shading;
};

struct ObjectType {
  std::string_view name;
  Drawing (*read)(Fields&, Assets&);  ///< Null for the types that hold other objects.
};

const ObjectType& to_object_type(const Json& value);
/// From `min` to `max`.
Bounds read_corners(Fields& fields);
std::shared_ptr<const Formula> to_formula(const Json& value);

Drawing read_triangle(Fields& fields, Assets& assets);
Drawing read_polygon(Fields& fields, Assets& assets);
Drawing read_mesh(Fields& fields, Assets& assets);
Drawing read_particles(Fields& fields, Assets& assets);
Drawing read_soup(Fields& fields, Assets& assets);

}  // namespace glint
