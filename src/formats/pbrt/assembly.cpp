#include "base/fail.hpp"
#include "base/stop.hpp"
#include "formats/pbrt/world.hpp"
#include "scene/keyframes.hpp"

// From the shapes that were collected to the scene's objects and materials.
namespace glint::pbrt {
namespace {

/// The medium behind the geometry, which glint takes for the inside of a solid.
Definition* held_medium(const Look& look) {
  return look.inside == look.outside ? nullptr : look.is_reversed ? look.outside : look.inside;
}

}  // namespace

/// pbrt knows the media on both sides of a surface, and glint what fills each solid.
void World::settle_media(Definition* camera_medium) {
  std::vector<Piece*> borders;
  const auto collect = [&](Group& group) {
    for (Piece& piece : group.pieces) {
      if (piece.look.inside != piece.look.outside) borders.push_back(&piece);
    }
  };
  collect(loose_);
  for (auto& [name, group] : groups_) collect(group);
  if (!context_.has_media) {
    const std::string cause = "the medium is left out, as pbrt's integrator of this name sees none";
    if (camera_medium != nullptr) context_.warn(camera_medium->statement.place, cause);
    for (Piece* piece : borders) {
      context_.warn(piece->place, cause);
      piece->look.inside = piece->look.outside = nullptr;
    }
    return;
  }
  std::set<Definition*> held;
  for (const Piece* piece : borders) held.insert(held_medium(piece->look));
  for (Piece* piece : borders) {
    Look& look = piece->look;
    Definition* medium = look.inside != nullptr ? look.inside : look.outside;
    if (held_medium(look) != nullptr || medium == camera_medium || held.contains(medium)) continue;
    // Nothing else leads into the medium, so the surface faces into what it encloses.
    auto* shape = std::get_if<MeshShape>(std::get_if<Shape>(&piece->geometry));
    if (shape == nullptr) {
      context_.warn(piece->place, "the medium around this shape is left out, as nothing else leads into it");
      continue;
    }
    Mesh turned = *shape->mesh;
    turn_inside_out(turned);
    shape->mesh = stored(std::move(turned), piece->place);
    look.is_reversed = !look.is_reversed;
  }
  if (camera_medium != nullptr && !held.contains(camera_medium)) {
    MaterialDraft air = foreign::null_surface();
    fill_with_medium(context_, *camera_medium, air);
    context_.scene.atmosphere = context_.scene.materials.size();
    context_.scene.materials.emplace_back(air);
  }
}

const World::Made& World::material_for(const Look& look, const Place& place) {
  const auto known = materials_.find(look);
  if (known != materials_.end() &&
      (!known->second.dependence.space || known->second.placement == context_.placement))
    return known->second;
  context_.dependence = {};
  MaterialDraft material = look.material != nullptr ? material_of(context_, *look.material).draft()
                                                    : foreign::diffuse({Color::all(0.5F)});
  Number alpha =
      look.alpha_texture != nullptr ? number_of(context_, *look.alpha_texture) : Number{look.alpha};
  if (look.area_light != nullptr) {
    if (alpha == Number{0}) {
      context_.warn(place, "a lamp with an alpha of 0 lets light pass, but is seen");
      material = foreign::null_surface();
      alpha = {1};
    }
    material = with_area_light(context_, look.area_light->statement, look.area, std::move(material));
  }
  if (context_.is_version_3 && alpha != Number{1}) {
    // It cuts only where alpha is 0.
    material.alpha = alpha;
    material.alpha_cutoff = 1e-6F;
  } else if (alpha != Number{1}) {
    material = context_.palette.masked(std::move(material), alpha);
  }
  if (look.displacement != nullptr) {
    material.displacement = number_of(context_, *look.displacement);
    material.subdivisions = look.subdivisions;
  }
  if (Definition* medium = held_medium(look)) {
    if (material.diffuse_transmission.value > 0)
      context_.warn(place, "the medium is left out, as a matte sheet has no inside");
    material.skin = material.thin;
    fill_with_medium(context_, *medium, material);
  }
  if (look.is_reversed) material = foreign::turned_over(std::move(material));
  std::vector<Material>& all = context_.scene.materials;
  if (all.size() + 1 >= limits::materials)
    place.fail(fmt::format("the scene has more than the limit of {} materials", limits::materials));
  all.emplace_back(material);
  return materials_[look] = {static_cast<int>(all.size()) - 1, context_.dependence, context_.placement};
}

void World::settle_geometry(Piece& piece, const Dependence& dependence) {
  if (const auto* given = std::get_if<Quadric>(&piece.geometry)) {
    const Quadric quadric = *given;
    // Shadow rays seek only triangles and spheres.
    const bool is_sought = quadric.kind == Quadric::Kind::sphere && piece.transform->uniform_scale();
    std::optional<Shape> shape = quadric.exact();
    if (!shape || (piece.look.area_light != nullptr && !is_sought) ||
        (quadric.kind == Quadric::Kind::disk && dependence.uv)) {
      context_.warn(piece.place, "this quadric is approximated by triangles, 256 to a turn");
      std::shared_ptr<const Mesh>& mesh = quadric_meshes_[quadric];
      if (!mesh) mesh = stored(quadric.mesh(), piece.place);
      shape = MeshShape{mesh};
    }
    piece.geometry = std::move(*shape);
  }
  auto& shape = std::get<Shape>(piece.geometry);
  // They would tear a displaced mesh apart.
  if (auto* mesh = std::get_if<MeshShape>(&shape);
      mesh != nullptr && dependence.uv && mesh->mesh->uvs.empty() && piece.look.displacement == nullptr) {
    std::shared_ptr<const Mesh>& mapped = with_uvs_[mesh->mesh];
    if (!mapped) mapped = stored(with_default_uvs(*mesh->mesh), piece.place);
    mesh->mesh = mapped;
  }
  piece.bounds = bounds_of(shape);
}

void World::place(Piece& piece, const Instance* instance) {
  const Place& where = instance != nullptr ? instance->place : piece.place;
  const std::optional<Transform> transform =
      made_invertible(instance != nullptr ? instance->transform * *piece.transform : *piece.transform);
  if (!transform) return context_.warn(where, "this is left out, as its transform is flat or out of range");
  if (!is_same_bits(*transform, context_.to_world)) ++context_.placement;
  context_.to_world = *transform;
  const Made& made = material_for(piece.look, piece.place);
  if (!piece.bounds) settle_geometry(piece, made.dependence);
  const Bounds bounds = piece.bounds.value_or(Bounds()).transformed(*transform);
  if (!is_valid_position(bounds.low) || !is_valid_position(bounds.high))
    where.fail(fmt::format("this reaches beyond the limit of {} from the origin", limits::coordinate));
  context_.scene.objects.push_back(
      {.shape = std::get<Shape>(piece.geometry),
       .transform = shared(*transform),
       .material = made.material,
       .name = instance != nullptr
                   ? fmt::format("{} at line {}", instance->group->name.substr(0, 60), where.line)
                   : std::move(piece.name)});
}

void World::finish(Definition* camera_medium) {
  close_curves();
  std::size_t count = context_.scene.objects.size() + loose_.pieces.size();
  for (const Instance& instance : instances_) {
    if (!instance.group->is_defined)
      instance.place.fail(fmt::format("there is no object {}", quoted_word(instance.group->name)));
    count += instance.group->pieces.size();
    if (count > limits::objects)
      instance.place.fail(
          fmt::format("with this, the scene has more than the limit of {} objects", limits::objects));
  }
  context_.scene.objects.reserve(count);
  settle_media(camera_medium);
  for (; !loose_.pieces.empty(); loose_.pieces.pop_front()) place(loose_.pieces.front(), nullptr);
  for (const Instance& instance : instances_) {
    stop_if_asked();
    for (Piece& piece : instance.group->pieces) place(piece, &instance);
  }
}

}  // namespace glint::pbrt
