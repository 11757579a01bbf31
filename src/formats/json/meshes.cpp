#include "base/fail.hpp"
#include "formats/json/settings.hpp"
#include "formats/json/strands.hpp"
#include "scene/normals.hpp"
#include "scene/triangulate.hpp"

namespace glint {
namespace {

std::optional<MeshShading> read_shading(Fields& fields) {
  using enum MeshShading;
  const Json* shading = fields.find("shading");
  if (shading == nullptr) return std::nullopt;
  return to_choice<MeshShading>(*shading,
                                {{"flat", flat}, {"gouraud", gouraud}, {"phong", phong}, {"smooth", phong}});
}

std::vector<Vec3> to_points(const Json& list, const Assets& assets) {
  std::vector<Vec3> points;
  points.reserve(assets.row_count(list));
  assets.for_each_row(list, [&](const Json& point) { points.push_back(to_vector(point)); });
  return points;
}

template <typename T, typename Convert>
void read_vertex_values(Fields& fields, const Assets& assets, std::string_view key, std::size_t count,
                        std::vector<T>& values, Convert convert) {
  const Json* list = fields.find(key);
  if (list == nullptr) return;
  if (list->is(Json::Kind::number) || assets.row_count(*list) != count)
    list->fail_expecting(fmt::format("a list of {}, one for each vertex", count));
  values.reserve(count);
  assets.for_each_row(*list, [&](const Json& item) { values.push_back(convert(item)); });
}

Vec2f to_uv(const Json& value) {
  const auto items = to_list(value, 2, "[u, v]");
  return {static_cast<float>(to_number(items[0])), static_cast<float>(to_number(items[1]))};
}

/// Adds what triangles, polygons and inline meshes have in common.
Drawing finish_inline_mesh(Fields& fields, const Assets& assets, Mesh mesh, double crease_angle = 180) {
  const std::size_t count = mesh.positions.size();
  read_vertex_values(fields, assets, "normals", count, mesh.normals,
                     [](const Json& n) { return unit_normal(to_vector(n)); });
  read_vertex_values(fields, assets, "uvs", count, mesh.uvs, to_uv);
  read_vertex_values(fields, assets, "colors", count, mesh.colors, to_color);
  const MeshShading shading =
      read_shading(fields).value_or(mesh.normals.empty() ? MeshShading::flat : MeshShading::phong);
  if (shading != MeshShading::flat && mesh.normals.empty()) compute_normals(mesh, crease_angle);
  return {{MeshShape{std::make_shared<const Mesh>(std::move(mesh)), shading}}};
}

void add_face(const Json& face, std::vector<std::uint32_t>& corners, Mesh& mesh) {
  if (to_list(face).size() < 3) face.fail_expecting("a list of 3 or more vertex indices");
  corners.clear();
  for (const Json& item : face.children) {
    const std::int64_t index = to_integer(item, {-1e15, 1e15});
    if (index < 0 || index >= std::ssize(mesh.positions)) {
      item.fail(fmt::format("vertex index {} is out of range: there are {} vertices, counted from 0", index,
                            mesh.positions.size()));
    }
    corners.push_back(static_cast<std::uint32_t>(index));
  }
  triangulate(mesh.positions, corners, mesh.triangles);
}

/// `face_ends` has the number of triangles up to the end of each face.
MeshAttribute to_attribute(const Json& value, const Assets& assets, std::size_t vertex_count,
                           const std::vector<std::size_t>& face_ends) {
  Fields fields(value);
  MeshAttribute attribute{.name = to_text(fields.require("name"))};
  const auto [vertices, faces] = fields.either("vertices", "faces");
  if (vertices == nullptr && faces == nullptr) fields.fail_missing({"vertices", "faces"});
  read_vertex_values(fields, assets, "vertices", vertex_count, attribute.values, to_color);
  fields.finish();
  if (faces == nullptr) return attribute;
  attribute.per_face = true;
  const auto items =
      to_list(*faces, face_ends.size(), fmt::format("a list of {}, one for each face", face_ends.size()));
  for (std::size_t i = 0; i < items.size(); ++i) attribute.values.resize(face_ends[i], to_color(items[i]));
  return attribute;
}

Drawing read_model_file(Fields& fields, const Json& file, std::optional<MeshShading> shading,
                        Assets& assets) {
  ModelOptions options{
      .compute_normals = shading != MeshShading::flat, .access = assets.access, .pixels = assets.pixels};
  fields.read("crease_angle", options.crease_angle, {0, 180});
  options.smoothing_groups = !shading && fields.find("crease_angle") == nullptr;
  if (!options.compute_normals && fields.find("shading") == nullptr)
    assets.refuse_idle(fields.find("crease_angle"), "with flat shading");
  const Statements choices = read_model_choices(fields);
  options.choice = choices.choice_over(assets.choice);
  std::shared_ptr<const Model> model = assets.model(file, options);
  choices.require_choice_in({&model->repertoire, 1}, [&](const std::string& text) { assets.warn(text); });
  if (const Json* radius = fields.find("radius")) model = with_line_radius(*model, *radius);
  return {.model = std::move(model), .model_shading = shading};
}

}  // namespace

Drawing read_triangle(Fields& fields, Assets& assets) {
  const Json& corners = fields.require("corners");
  to_list(corners, 3, "a list of 3 points");
  return finish_inline_mesh(fields, assets,
                            {.positions = to_points(corners, assets), .triangles = {{0, 1, 2}}});
}

Drawing read_polygon(Fields& fields, Assets& assets) {
  const Json& corners = fields.require("corners");
  if (to_list(corners).size() < 3) corners.fail_expecting("a list of 3 or more points");
  Mesh mesh{.positions = to_points(corners, assets)};
  triangulate(mesh.positions, mesh.triangles);
  return finish_inline_mesh(fields, assets, std::move(mesh));
}

Drawing read_mesh(Fields& fields, Assets& assets) {
  const auto [file, vertices] = fields.either("file", "vertices");
  if (file != nullptr) return read_model_file(fields, *file, read_shading(fields), assets);
  if (vertices == nullptr) fields.fail_missing({"file", "vertices"});

  Mesh mesh{.positions = to_points(*vertices, assets)};
  const Json& faces = fields.require("faces");
  if (assets.row_count(faces) == 0) faces.fail("a mesh needs at least one face");
  std::vector<std::uint32_t> corners;
  const Json* attributes = fields.find("attributes");
  std::vector<std::size_t> face_ends;
  assets.for_each_row(faces, [&](const Json& face) {
    add_face(face, corners, mesh);
    if (attributes != nullptr) face_ends.push_back(mesh.triangles.size());
  });
  for (const Json& item : attributes != nullptr ? to_list(*attributes) : std::span<const Json>())
    mesh.attributes.push_back(to_attribute(item, assets, mesh.positions.size(), face_ends));
  // Whoever asks for smooth shading of a mesh that is small enough to type wants all of it smooth.
  double crease_angle = 180;
  fields.read("crease_angle", crease_angle, {0, 180});
  if (fields.find("normals") != nullptr || fields.find("shading") == nullptr)
    assets.refuse_idle(fields.find("crease_angle"), "with flat shading or given normals");
  return finish_inline_mesh(fields, assets, std::move(mesh), crease_angle);
}

Drawing read_soup(Fields& fields, Assets& assets) {
  const Json& file = fields.require("stl");
  return read_model_file(fields, file, read_shading(fields).value_or(MeshShading::flat), assets);
}

}  // namespace glint
