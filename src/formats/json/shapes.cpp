#include "formats/json/shapes.hpp"

#include "base/fail.hpp"
#include "formats/json/strands.hpp"
#include "formats/json/volumes.hpp"
#include "formula/zeros.hpp"
#include "scene/box_mesh.hpp"

namespace glint {
namespace {

Drawing read_tube(Fields& fields, bool tapers) {
  Cone cone{.base = to_vector(fields.require("base"))};
  const Json& top = fields.require("top");
  cone.apex = to_vector(top);
  const Vec3 axis = normalized(cone.apex - cone.base);
  if (axis == Vec3{}) top.fail(R"("top" must differ from "base")");
  cone.apex_radius = tapers ? 0 : 1;
  if (tapers) fields.read("top_radius", cone.apex_radius, ranges::not_negative);
  const bool may_be_pointed = tapers && cone.apex_radius > 0;
  cone.base_radius =
      to_number(fields.require("radius"), may_be_pointed ? ranges::not_negative : ranges::positive);
  if (!tapers) cone.apex_radius = cone.base_radius;

  bool capped = true;
  fields.read("capped", capped);
  Drawing drawing{.shapes = {cone}};
  if (capped && cone.base_radius > 0) drawing.shapes.emplace_back(Disc{cone.base, -axis, cone.base_radius});
  if (capped && cone.apex_radius > 0) drawing.shapes.emplace_back(Disc{cone.apex, axis, cone.apex_radius});
  return drawing;
}

Drawing read_sphere(Fields& fields, Assets& /*assets*/) {
  return {
      {Sphere{to_vector(fields.require("center")), to_number(fields.require("radius"), ranges::positive)}}};
}

Drawing read_plane(Fields& fields, Assets& /*assets*/) {
  return {{Plane{to_vector(fields.require("point")), to_direction(fields.require("normal"))}}};
}

Drawing read_disc(Fields& fields, Assets& /*assets*/) {
  return {{Disc{to_vector(fields.require("center")), to_direction(fields.require("normal")),
                to_number(fields.require("radius"), ranges::positive)}}};
}

Drawing read_torus(Fields& fields, Assets& /*assets*/) {
  Torus torus{{.center = to_vector(fields.require("center"))}};
  if (const Json* axis = fields.find("axis")) torus.ring.normal = to_direction(*axis);
  torus.ring.radius = to_number(fields.require("radius"), ranges::positive);
  torus.tube_radius = to_number(fields.require("tube_radius"), ranges::positive);
  return {{torus}};
}

Drawing read_cylinder(Fields& fields, Assets& /*assets*/) { return read_tube(fields, false); }

Drawing read_cone(Fields& fields, Assets& /*assets*/) { return read_tube(fields, true); }

Drawing read_box(Fields& fields, Assets& /*assets*/) {
  return {{MeshShape{std::make_shared<const Mesh>(box_mesh(read_corners(fields))), MeshShading::flat}}};
}

Drawing read_implicit(Fields& fields, Assets& assets) {
  const Json& function = fields.require("function");
  Implicit::Body body{to_formula(function)};
  const Bounds box = read_corners(fields);
  const Bounds region = negative_region(*body.formula, box);
  body.center = box.center();
  if (region.empty())
    assets.warn(
        function.about_key(R"(the function is nowhere negative from "min" to "max", so nothing is drawn)"));
  fields.read("capped", body.capped);
  return {{Implicit{{region}, std::make_shared<const Implicit::Body>(std::move(body))}}};
}

constexpr ObjectType object_types[] = {
    {"sphere", read_sphere},     {"plane", read_plane},         {"triangle", read_triangle},
    {"polygon", read_polygon},   {"disc", read_disc},           {"box", read_box},
    {"cylinder", read_cylinder}, {"cone", read_cone},           {"torus", read_torus},
    {"mesh", read_mesh},         {"soup", read_soup},           {"implicit", read_implicit},
    {"curves", read_curves},     {"particles", read_particles}, {"csg", nullptr},
    {"group", nullptr},          {"instance", nullptr},         {"volume", read_volume},
};

}  // namespace

Bounds read_corners(Fields& fields) {
  const Vec3 low = to_vector(fields.require("min"));
  const Json& high = fields.require("max");
  Bounds box{low, to_vector(high)};
  if (max_component(box.low - box.high) >= 0) high.fail(R"("max" must be more than "min" on every axis)");
  return box;
}

std::shared_ptr<const Formula> to_formula(const Json& value) {
  try {
    return std::make_shared<const Formula>(parse_formula(to_text(value)));
  } catch (const FormulaFault& fault) {
    value.fail(fmt::format("column {} of the formula: {}", fault.column, fault.message));
  }
}

const ObjectType& to_object_type(const Json& value) {
  std::array<std::string_view, std::size(object_types)> names;
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = object_types[i].name;
  return object_types[to_name_index(value, names)];
}

}  // namespace glint
