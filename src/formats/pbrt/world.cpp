#include "formats/pbrt/world.hpp"

#include "base/fail.hpp"

// Collecting the shapes. assembly.cpp makes the objects.
namespace glint::pbrt {
namespace {

/// Subdivision makes no more than this of one mesh, as a few bytes can ask for any number.
constexpr double most_subdivided = 5e7;

struct MeshMeasures {
  double area = 0, least_area = std::numeric_limits<double>::infinity(), edge_length = 0;
};

MeshMeasures measures_of(const std::shared_ptr<const Mesh>& mesh, const Transform& transform) {
  MeshMeasures sums;
  for (std::uint32_t i = 0; i < mesh->triangles.size(); ++i) {
    const auto [a, b, c] = MeshShape{mesh}.corners(transform, i);
    const double area = length(cross(b - a, c - a)) / 2;
    sums = {sums.area + area, std::min(sums.least_area, area),
            sums.edge_length + std::max({length(b - a), length(c - b), length(a - c)})};
  }
  return sums;
}

void set_displacement(Context& context, const Statement& shape, double triangles, double mean_edge,
                      Look& look) {
  double edge = mean_edge / shape.number("edgelength", 1, ranges::positive);
  for (; edge > 1 && 4 * triangles <= most_subdivided / 10; edge /= 2, triangles *= 4) ++look.subdivisions;
  context.warn(shape.place,
               fmt::format("to displace it, every triangle is split {} times", look.subdivisions));
}

}  // namespace

SharedTransform World::shared(const Transform& transform) {
  if (!is_same_bits(transform, *last_transform_)) last_transform_ = transform;
  return last_transform_;
}

std::shared_ptr<const Mesh> World::stored(Mesh mesh, const Place& place) {
  context_.count_triangles(place, static_cast<double>(mesh.triangles.size()));
  if (!mesh.normals.empty()) foreign::orient_by_normals(mesh);
  return std::make_shared<const Mesh>(std::move(mesh));
}

/// Null for a shape that is no mesh.
std::shared_ptr<const Mesh> World::mesh_of(const Statement& shape) {
  const std::string_view kind = shape.kind();
  if (kind == "trianglemesh") return stored(triangle_mesh(context_, shape), shape.place);
  if (kind == "bilinearmesh") return stored(bilinear_mesh(context_, shape), shape.place);
  if (kind == "heightfield") return stored(height_field(context_, shape), shape.place);
  if (kind == "nurbs") return stored(nurbs_mesh(context_, shape), shape.place);
  if (kind == "plymesh") {
    const Parameter& name = shape.require("filename", type::string);
    const FileGate::Found found = context_.find_file(name.place, name.word(), "the mesh");
    std::shared_ptr<const Mesh>& known = ply_files_[found.target];
    if (!known) known = stored(ply_mesh(context_, found), shape.place);
    return known;
  }
  if (kind != "loopsubdiv") return nullptr;
  const int levels = shape.integer("levels", shape.integer("nlevels", 3, {0, 12}), {0, 12});
  shape.ignore({"scheme"});
  Mesh mesh = triangle_mesh(context_, shape);
  if (std::ldexp(static_cast<double>(mesh.triangles.size()), 2 * levels) > most_subdivided)
    shape.place.fail(
        fmt::format("{} levels make more than the limit of {} triangles", levels, most_subdivided));
  mesh = loop_subdivided(std::move(mesh), levels);
  // pbrt goes round a vertex clockwise for its normal, so the front is where the corners run that way.
  turn_inside_out(mesh);
  return stored(std::move(mesh), shape.place);
}

void World::add_piece(Piece piece) {
  if (++pieces_ > limits::objects)
    piece.place.fail(fmt::format("the scene has more than the limit of {} shapes", limits::objects));
  open_->pieces.push_back(std::move(piece));
}

void World::close_curves() {
  if (!curves_) return;
  auto& [piece, batch] = *curves_;
  if (!batch.ribbons.triangles.empty()) {
    piece.geometry = Shape(MeshShape{stored(std::move(batch.ribbons), piece.place)});
    add_piece(piece);
  }
  if (!batch.strands.empty()) {
    piece.geometry = Shape(std::move(batch.strands).finish());
    add_piece(piece);
  }
  curves_.reset();
}

void World::add_shape(const Statement& shape, const Transform& transform, Look look) {
  if (const Parameter* alpha = shape.find("alpha", type::texture)) look.alpha_texture = alpha->float_texture;
  look.alpha = static_cast<float>(std::clamp(shape.number("alpha", 1), 0.0, 1.0));
  if (look.area_light != nullptr && is_in_object() && !context_.is_version_3) {
    context_.warn(shape.place, "the area light is left out, as pbrt has none in instances");
    look.area_light = nullptr;
  }
  const auto name = [&] { return fmt::format("{} at line {}", shape.kind(), shape.place.line); };
  if (shape.kind() == "curve") {
    if (curves_ && (curves_->piece.look != look || *curves_->piece.transform != transform)) close_curves();
    if (!curves_) curves_ = OpenCurves{{Shape(), shared(transform), look, shape.place, name()}};
    return curves_->batch.add(context_, shape);
  }

  const bool has_power = look.area_light != nullptr && look.area_light->statement.number("power", -1) > 0;
  if (const std::optional<Quadric> quadric = Quadric::of(shape)) {
    if (quadric->radius == 0 || quadric->degrees == 0)
      return context_.warn(shape.place, "this shape has no area");
    if (has_power) look.area = measures_of(std::make_shared<const Mesh>(quadric->mesh()), {}).area;
    // pbrt turns a mirrored quadric inside out, but not where it samples its light.
    if (transform.determinant() < 0 && look.area_light == nullptr) look.is_reversed = !look.is_reversed;
    return add_piece({*quadric, shared(transform * Quadric::to_pbrt()), look, shape.place, name()});
  }

  const std::shared_ptr<const Mesh> mesh = mesh_of(shape);
  if (!mesh) {
    for (const Parameter& parameter : shape.parameters) parameter.is_read = true;
    return context_.warn(shape.place, fmt::format("the shape {} is left out", quoted_word(shape.kind())));
  }
  if (mesh->triangles.empty()) return context_.warn(shape.place, "this mesh has no faces");
  const Parameter* heights = shape.kind() == "plymesh" ? shape.find("displacement", type::texture) : nullptr;
  const MeshMeasures sums = has_power || heights != nullptr ? measures_of(mesh, transform) : MeshMeasures();
  const auto triangles = static_cast<double>(mesh->triangles.size());
  if (heights != nullptr) {
    look.displacement = heights->float_texture;
    set_displacement(context_, shape, triangles, sums.edge_length / triangles, look);
  }
  if (has_power && std::isfinite(sums.area)) {
    // To pbrt each face is a light of its own, with all of that power.
    const Parameter* corners = shape.kind() == "bilinearmesh" ? shape.find("indices", type::number) : nullptr;
    const double patches = corners != nullptr ? static_cast<double>(corners->numbers.size()) / 4 : 1;
    look.area = sums.area / (shape.kind() == "bilinearmesh" ? patches : triangles);
    if (sums.least_area < 0.99 * sums.area / triangles)
      context_.warn(shape.place, "the power is spread evenly over faces of different sizes");
  }
  add_piece({Shape(MeshShape{mesh}), shared(transform), look, shape.place, name()});
}

void World::begin_object(const Statement& statement) {
  if (is_in_object()) statement.place.fail("an object cannot begin within another");
  close_curves();
  open_ = &groups_[statement.words[0]];
  if (open_->is_defined) {
    if (!context_.is_version_3)
      statement.place.fail(fmt::format("there is already an object {}", quoted_word(statement.kind())));
    // Its instances so far keep it, under a name that no string can hold.
    auto earlier = groups_.extract(statement.words[0]);
    earlier.key() = fmt::format("\n{}", groups_.size());
    groups_.insert(std::move(earlier));
    open_ = &groups_[statement.words[0]];
  }
  open_->name = statement.words[0];
  open_->is_defined = true;
}

void World::end_object() {
  close_curves();
  open_ = &loose_;
}

void World::add_instance(const Statement& statement, const Transform& transform) {
  if (is_in_object()) statement.place.fail("an object cannot hold an instance");
  if (std::ssize(instances_) == limits::objects)
    statement.place.fail(fmt::format("the scene has more than the limit of {} instances", limits::objects));
  Group& group = groups_[statement.words[0]];
  group.name = statement.words[0];
  instances_.push_back({&group, transform, statement.place});
}

}  // namespace glint::pbrt
