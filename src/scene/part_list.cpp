#include "scene/part_list.hpp"

#include <map>
#include <set>

#include "scene/weld.hpp"

namespace glint {
namespace {

const Mesh* mesh_in(const Object& object) {
  const auto* shape = std::get_if<MeshShape>(&object.shape);
  return shape != nullptr ? shape->mesh.get() : nullptr;
}

/// For each group, how many other names were used before its own first was.
std::vector<std::uint32_t> group_ranks(const Mesh& mesh) {
  std::map<std::string_view, std::uint32_t> known;
  std::vector<std::uint32_t> ranks;
  ranks.reserve(mesh.groups.size());
  for (const MeshGroup& group : mesh.groups)
    ranks.push_back(known.emplace(group.name, known.size()).first->second);
  return ranks;
}

}  // namespace

std::vector<Object> split_groups(const Object& object) {
  const Mesh* whole = mesh_in(object);
  if (whole == nullptr || whole->groups.empty() || object.is_piece) return {object};
  const std::vector<std::uint32_t> ranks = group_ranks(*whole);
  std::vector<Object> objects;
  std::vector<std::vector<std::uint32_t>> triangles;
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    if (ranks[i] == objects.size()) {
      PartRef part = object.part;
      const std::string& path = whole->groups[i].name;
      // A group within an object of the file is "object/group". Its siblings share the first node.
      if (const std::size_t slash = path.find('/'); slash != std::string::npos) {
        const PartRef last = objects.empty() || !objects.back().part ? nullptr : objects.back().part->parent;
        part = last && last != part && last->name == path.substr(0, slash)
                   ? last
                   : part_in(part, path.substr(0, slash));
      }
      objects.push_back(object);
      objects.back().part = part_in(part, path.substr(path.find('/') + 1));
      triangles.emplace_back();
    }
    const std::size_t end =
        i + 1 < ranks.size() ? whole->groups[i + 1].first_triangle : whole->triangles.size();
    for (std::uint32_t triangle = i == 0 ? 0 : whole->groups[i].first_triangle; triangle < end; ++triangle)
      triangles[ranks[i]].push_back(triangle);
  }
  for (std::size_t i = 0; i < objects.size(); ++i)
    std::get<MeshShape>(objects[i].shape).mesh =
        std::make_shared<const Mesh>(some_triangles(*whole, triangles[i]));
  std::erase_if(objects, [](const Object& each) { return primitives_in(each.shape) == 0; });
  return objects;
}

std::vector<PartListing> list_parts(std::span<const Object> objects) {
  std::map<const PartNode*, std::size_t> places;
  std::vector<PartListing> parts;
  std::size_t whole = 0;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    if (!objects[i].is_piece) whole = i;
    const PartRef& node = objects[whole].part;
    if (!node) continue;
    const auto [place, is_new] = places.emplace(node.get(), parts.size());
    if (is_new) parts.push_back({node});
    parts[place->second].objects.push_back(i);
  }
  return parts;
}

std::vector<PartListing> distinct_parts(std::span<const Object> objects) {
  std::set<std::pair<std::string, std::vector<double>>> seen;
  std::set<std::vector<std::pair<const Mesh*, int>>> seen_meshes;
  std::vector<PartListing> parts = list_parts(objects);
  std::erase_if(parts, [&](const PartListing& part) {
    std::vector<double> form;
    std::vector<std::pair<const Mesh*, int>> meshes;
    for (const std::size_t i : part.objects) {
      const Vec3 size = bounds_of(objects[i].shape).size();
      // Rounding tells apart nothing that was only moved.
      form.insert(form.end(),
                  {static_cast<double>(primitives_in(objects[i].shape)), static_cast<float>(size.x()),
                   static_cast<float>(size.y()), static_cast<float>(size.z())});
      if (const Mesh* mesh = mesh_in(objects[i])) meshes.emplace_back(mesh, objects[i].material);
    }
    const bool is_instance = meshes.size() == part.objects.size() && !seen_meshes.insert(meshes).second;
    return !seen.emplace(part.node->name, form).second || is_instance;
  });
  return parts;
}

ObjectIds::ObjectIds(std::span<const Object> objects) {
  auto last = static_cast<std::uint32_t>(objects.size());
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const Mesh* mesh = mesh_in(objects[i]);
    if (mesh == nullptr || mesh->groups.empty()) continue;
    const std::vector<std::uint32_t> ranks = group_ranks(*mesh);
    for (std::size_t k = 0; k < ranks.size(); ++k) {
      runs_.push_back({i, k == 0 ? 0 : mesh->groups[k].first_triangle,
                       ranks[k] == 0 ? static_cast<std::uint32_t>(i + 1) : last + ranks[k]});
    }
    last += std::ranges::max(ranks);
  }
}

std::uint32_t ObjectIds::of(std::size_t object, const Mesh* mesh, std::uint32_t triangle) const {
  const auto after = std::ranges::upper_bound(runs_, std::pair(object, triangle), {}, [](const Run& run) {
    return std::pair(run.object, run.first_triangle);
  });
  const bool has_run =
      after != runs_.begin() && after[-1].object == object && mesh != nullptr && !mesh->groups.empty();
  return has_run ? after[-1].id : static_cast<std::uint32_t>(object + 1);
}

std::map<std::uint32_t, std::string> names_by_id(const SceneDescription& scene) {
  const ObjectIds ids(scene.objects);
  std::map<std::uint32_t, std::string> names;
  for (std::size_t i = 0; i < scene.objects.size(); ++i) {
    const Object& object = scene.objects[i];
    if (scene.materials[object.material].get<part::Presence>().shadow_catcher) continue;
    const Mesh* mesh = mesh_in(object);
    for (const MeshGroup& group : mesh != nullptr ? mesh->groups : std::span<const MeshGroup>())
      names[ids.of(i, mesh, group.first_triangle)] = group.name;
    names.try_emplace(ids.of(i, mesh, 0), object.name);
  }
  return names;
}

}  // namespace glint
