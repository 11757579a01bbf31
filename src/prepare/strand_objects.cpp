#include "prepare/strand_objects.hpp"

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "prepare/materials.hpp"
#include "scene/keyframes.hpp"
#include "solids/solid_set.hpp"

namespace glint {
namespace {

bool lets_light_in(const Material& material) {
  const auto& specular = material.get<part::Specular>();
  const auto& presence = material.get<part::Presence>();
  const Textured<float> whole{1};
  return specular.kt.value != Color{} || specular.transmission.value > 0 || presence.opacity != whole ||
         presence.alpha != whole || material.has<part::Mix>() || material.has<part::Translucency>();
}

/// Gives the tables just these objects, in a render space around them. Returns their bounds there.
Bounds isolate_skins(std::span<const Object> objects, SceneTables& tables) {
  Bounds bounds;
  for (const Object& object : objects) {
    if (object.is_piece) continue;
    const Bounds own = bounds_of(object.shape);
    if (own.empty() && std::holds_alternative<Csg>(object.shape))
      fail("this CSG object is empty or has no end, so it cannot be covered");
    bounds.include(own.transformed(*object.transform));
  }
  tables.space = RenderSpace::around(bounds);
  PrototypeCache prototypes;
  ClosedMeshes closed_meshes;
  Geometry geometry = build_geometry(objects, tables.space, false, prototypes);
  geometry.solids = gather_solids(objects, geometry.first_ids, tables.space.from_world(), closed_meshes);
  tables.geometry = std::make_shared<Geometry>(std::move(geometry));
  return bounds.transformed(tables.space.from_world());
}

/// Calls take(root) for as many as the style asks for, unless the skins are so thin that few lines meet them.
void for_each_root(const FurStyle& style, const SceneTables& tables, const Bounds& bounds,
                   const std::string& simd, const std::function<void(const FurRoot&)>& take) {
  if (bounds.empty()) return;
  const RootLines lines{bounds.low.as<float>(), bounds.size().as<float>(),
                        static_cast<std::uint32_t>(style.seed)};
  constexpr std::uint32_t runs = 16;
  const auto run = static_cast<std::uint32_t>(std::clamp(style.count / 16, 32, 4096));
  int taken = 0;
  for (std::uint32_t first = 0; taken < style.count; first += runs * run) {
    if (first > std::min(1e6 + 1e4 * taken, 4e9)) return;
    std::array<std::vector<FurRoot>, runs> found;
    for_each_in_parallel(runs, [&](std::size_t i) {
      const auto begin = static_cast<std::uint32_t>(first + i * run);
      found[i] = GLINT_KERNEL_FOR(simd, find_fur_roots)(tables, lines, begin, begin + run);
    });
    for (const std::vector<FurRoot>& roots : found) {
      for (std::size_t i = 0; i < roots.size() && taken < style.count; ++i, ++taken) take(roots[i]);
    }
  }
}

/// Runs `work`, and names the object in its errors.
void for_coat(const Object& coat, const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    fail("{}: {}", coat.name, error.what());
  }
}

}  // namespace

StrandObjects::StrandObjects(const SceneDescription& rest) : pelts_(pelts_of(rest.objects)) {
  if (!pelts_.empty()) rest_ = rest;
}

StrandObjects::Coats StrandObjects::plant_pelt(const Pelt& pelt, std::span<const Object> objects,
                                               const Vec3& droop, SceneTables& tables,
                                               const std::string& simd) {
  const Bounds bounds =
      isolate_skins(objects.subspan(pelt.first_covered, pelt.first_coat - pelt.first_covered), tables);
  Coats coats(pelt.skins.size());
  for_each_root(*pelt.style, tables, bounds, simd, [&](const FurRoot& root) {
    // The last skin so far, which for a piece is its Csg.
    const auto after = std::ranges::upper_bound(pelt.skins, pelt.first_covered + root.object);
    coats[after - pelt.skins.begin() - 1].bed.roots.push_back(root);
  });
  const Transform world_to_fur = objects[pelt.first_coat].transform->inverse();
  for (std::size_t i = 0; i < coats.size(); ++i) {
    const Object& skin = objects[pelt.skins[i]];
    Coat& coat = coats[i];
    coat.bed.roots_to_skin = (tables.space.from_world() * *skin.transform).inverse();
    coat.bed.skin_to_fur = world_to_fur * *skin.transform;
    coat.bed.droop = droop;
    const auto* mesh = std::get_if<MeshShape>(&skin.shape);
    coat.may_deform = mesh != nullptr && rest_->animation && !rest_->animation->actors.empty();
    if (coat.may_deform) {
      coat.bed.mesh = mesh->mesh;
    } else {
      coat.curves = grow_strands(*pelt.style, coat.bed, nullptr);
      coat.bed.roots = std::vector<FurRoot>();
    }
  }
  return coats;
}

void StrandObjects::plant(const SceneTables& textured, const std::string& simd) {
  if (!rest_) return;
  SceneTables tables = textured;
  tables.set_materials(prepare_materials(*rest_, 1));
  DisplacementCache displacements;
  const auto displaced = displace_objects(*rest_, rest_->objects, *tables.textures, displacements);
  const std::vector<Object>& objects = displaced ? *displaced : rest_->objects;

  // Instances share their fur if they have the same materials, and stand about the same way up.
  std::map<std::pair<const FurStyle*, std::vector<int>>, std::shared_ptr<Coats>> planted;
  std::vector<std::shared_ptr<Coats>> coats;
  std::vector<std::pair<const Pelt*, Vec3>> originals;
  double points = 0;
  for (const Pelt& pelt : pelts_) {
    const Object& coat = objects[pelt.first_coat];
    const Vec3 down = normalized(coat.transform->inverse().vector(pelt.style->droop));
    std::vector<int> key(3);
    for (int axis = 0; axis < 3; ++axis) key[axis] = static_cast<int>(std::round(8 * down[axis]));
    for (std::size_t i = pelt.first_covered; i < pelt.first_coat; ++i) key.push_back(objects[i].material);
    std::shared_ptr<Coats>& shared = planted[{pelt.style, key}];
    if (!shared) {
      shared = std::make_shared<Coats>();
      originals.emplace_back(&pelt, down * length(pelt.style->droop));
      points += pelt.style->count * (pelt.style->segments + 3.0);
    }
    if (points > limits::curve_points)
      fail("{}: with this, the scene's fur has more than the limit of {} points", coat.name,
           limits::curve_points);
    coats.push_back(shared);
  }
  for (const auto& original : originals) {
    const Pelt& pelt = *original.first;
    for_coat(objects[pelt.first_coat], [&] {
      *coats[&pelt - pelts_.data()] = plant_pelt(pelt, objects, original.second, tables, simd);
    });
  }
  coats_ = std::move(coats);
  rest_.reset();
}

void StrandObjects::complete(const SceneDescription& scene, const std::vector<Object>& given,
                             std::span<const std::uint32_t> numbers,
                             std::optional<std::vector<Object>>& changed) {
  const auto to_change = [&](std::size_t i) -> Object& {
    return (changed ? *changed : changed.emplace(given))[i];
  };
  const auto place_of = [&](std::size_t number) -> std::size_t {
    return numbers.empty() ? number : std::ranges::lower_bound(numbers, number) - numbers.begin();
  };
  for (std::size_t k = 0; k < pelts_.size(); ++k) {
    const Pelt& pelt = pelts_[k];
    if (!numbers.empty() && !std::ranges::binary_search(numbers, pelt.first_coat)) continue;
    for (std::size_t i = 0; i < pelt.skins.size(); ++i) {
      Coat& coat = (*coats_[k])[i];
      const Object& skin = to_change(place_of(pelt.skins[i]));
      Object& object = to_change(place_of(pelt.first_coat + i));
      if (const auto* shape = std::get_if<MeshShape>(&skin.shape); coat.may_deform && shape != nullptr) {
        // An animation hides a mesh by leaving it no triangles.
        if (shape->mesh->triangles.size() != coat.bed.mesh->triangles.size()) continue;
        if (coat.grown_on != shape->mesh)
          for_coat(object, [&] { coat.curves = grow_strands(*pelt.style, coat.bed, shape->mesh.get()); });
        coat.grown_on = shape->mesh;
      }
      object.shape = coat.curves;
      object.transform = skin.transform;
    }
  }
  for (std::size_t i = 0; i < given.size(); ++i) {
    const Object& object = given[i];
    if (std::holds_alternative<Curves>(object.shape) && lets_light_in(scene.materials[object.material]))
      std::get<Curves>(to_change(i).shape).has_inside = true;
  }
}

}  // namespace glint
