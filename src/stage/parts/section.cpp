#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/number_text.hpp"
#include "base/spelling.hpp"
#include "stage/framing.hpp"
#include "stage/parts/contents.hpp"
#include "stage/parts/mesh_cut.hpp"

namespace glint {
namespace {

/// How many items from `first` on are one solid, or else 1.
std::size_t solid_length(const std::vector<Contents::Item>& items, std::size_t first) {
  const Object& whole = items[first].object;
  const auto belongs = [&](const Object& next) {
    return next.is_piece || (std::holds_alternative<Cone>(whole.shape) &&
                             std::holds_alternative<Disc>(next.shape) && next.name == whole.name);
  };
  std::size_t end = first + 1;
  while (end < items.size() && belongs(items[end].object)) ++end;
  return end - first;
}

bool is_exact_solid(const Shape& shape, std::size_t length) {
  const auto* implicit = std::get_if<Implicit>(&shape);
  return length > 1 || std::holds_alternative<Sphere>(shape) || std::holds_alternative<Torus>(shape) ||
         (implicit != nullptr && implicit->body->capped);
}

/// Appends the solid, as the part of it that is behind the plane.
void add_cut_solid(const Contents& contents, std::span<const Contents::Item> solid, const Plane& plane,
                   std::vector<Contents::Item>& items) {
  const Contents::Item& leader = solid.front();
  std::vector<CsgNode> nodes{{.operation = CsgNode::Operation::intersect}};
  if (const auto* csg = std::get_if<Csg>(&leader.object.shape)) {
    for (CsgNode node : *csg->nodes) {
      node.parent += nodes.size() > 1 ? 1 : 0;
      nodes.push_back(node);
    }
    solid = solid.subspan(1);
  } else {
    nodes.push_back({.first_piece = 1, .pieces = static_cast<std::uint32_t>(solid.size())});
  }
  nodes.push_back({.first_piece = static_cast<std::uint32_t>(solid.size() + 1), .pieces = 1, .bare = true});
  items.push_back(contents.companion(
      {Csg{.nodes = std::make_shared<const std::vector<CsgNode>>(std::move(nodes))}}, leader));
  for (const Contents::Item& piece : solid) items.emplace_back(piece).object.is_piece = true;
  items.push_back(contents.companion({.shape = plane, .is_piece = true}, leader));
}

void cut_cloud(Object& object, const Vec3& up, double level) {
  auto& cloud = std::get<PointCloud>(object.shape);
  const Splats& whole = *cloud.splats;
  Splats kept{whole.origin, whole.unit};
  for (std::size_t i = 0; i < whole.list.size(); ++i) {
    const Vec3 center = whole.center(whole.list[i]), reach = Vec3::all(whole.list[i].radius * whole.unit);
    if (dot(object.transform->point(center), up) > level) continue;
    kept.list.push_back(whole.list[i]);
    if (!whole.colors.empty()) kept.colors.push_back(whole.colors[i]);
    kept.centers.include(center);
    kept.bounds.include(Bounds{center - reach, center + reach});
  }
  cloud.splats = std::make_shared<const Splats>(std::move(kept));
}

/// Caps of parts that overlap would fight for each pixel. So the smaller a part is, the higher it is cut, by
/// less than can be seen.
void cut_in_steps(const std::vector<Object*>& objects, const Vec3& up, double level, double size) {
  std::vector<std::pair<double, std::size_t>> order;
  order.reserve(objects.size());
  for (const Object* object : objects)
    order.emplace_back(length(tight_bounds({object, 1}).size()), order.size());
  std::ranges::sort(order);
  const double step = size * std::min(4e-6, 2e-4 / static_cast<double>(order.size() + 1));
  std::vector<MeshToCut> meshes;
  meshes.reserve(order.size());
  // The first is just below too, or else a face in the very plane would lie on its cap.
  for (const auto& [extent, index] : order)
    meshes.push_back({objects[index], level - step * (1e-3 + static_cast<double>(meshes.size()))});
  cut_meshes(meshes, up);
}

}  // namespace

void cut_section(Contents& contents, const Statement& section, const Transform& own_axes, const Warn& warn) {
  std::string text = lowercase(std::get<std::string>(section.value));
  std::erase(text, ' ');
  const bool has_value = text.size() > 1;
  const double given =
      has_value && text[1] == '=' ? number_from_text<double>(text.substr(2)).value_or(NAN) : NAN;
  if (text.find_first_of("xyz") != 0 || (has_value && !std::isfinite(given)))
    section.fail(fmt::format("expected x, y or z, or such as z=12.5, not {}", in_quotes(text)));
  const Vec3 up = normalized(own_axes.column(text[0] - 'x'));
  const Bounds bounds = contents.bounds();
  if (bounds.empty()) section.fail("there is nothing to cut");
  const auto [lowest, highest] = std::minmax({dot(bounds.low, up), dot(bounds.high, up)});
  const double level = has_value ? given : (lowest + highest) / 2;
  const std::string extent = fmt::format("{} runs from {:g} to {:g}", text[0], lowest, highest);
  if (level <= lowest) section.fail(fmt::format("{} leaves nothing, as {}", text, extent));
  if (level >= highest) warn(fmt::format("{}{} cuts nothing, as {}", section.place, text, extent));

  std::vector<Contents::Item> items;
  std::vector<std::size_t> meshes;
  std::int64_t triangles = 0;
  for (std::size_t first = 0; first < contents.items.size();) {
    const std::span solid(&contents.items[first], solid_length(contents.items, first));
    first += solid.size();
    Object& object = solid.front().object;
    const Bounds box = tight_bounds({&object, 1});
    const auto [low, high] = std::minmax({dot(box.low, up), dot(box.high, up)});
    const bool is_shown = !solid.front().is_hidden && !box.empty(),
               is_cut = is_shown && low < level && high > level;
    if (is_shown && solid.front().piece) section.fail("a model cannot be cut while its animation plays");
    if (is_cut && is_exact_solid(object.shape, solid.size())) {
      add_cut_solid(contents, solid,
                    {.point = bounds.center() + up * (level - dot(bounds.center(), up)), .normal = up},
                    items);
      continue;
    }
    if (is_cut && std::holds_alternative<MeshShape>(object.shape)) {
      meshes.push_back(items.size());
      if ((triangles += primitives_in(object.shape)) > limits::triangles)
        section.fail(fmt::format("the instances that it cuts have more than the limit of {} triangles",
                                 limits::triangles));
    } else if (is_cut && std::holds_alternative<PointCloud>(object.shape)) {
      cut_cloud(object, up, level);
    } else if (is_cut) {
      warn(fmt::format("{}{} is neither a mesh nor a solid, and is left whole", section.place,
                       in_quotes(object.name)));
    }
    for (const Contents::Item& item : solid)
      items.emplace_back(item).is_hidden |= is_shown && low >= level && high > level;
  }
  contents.items = std::move(items);
  std::vector<Object*> objects(meshes.size());
  std::ranges::transform(meshes, objects.begin(), [&](std::size_t i) { return &contents.items[i].object; });
  cut_in_steps(objects, up, level, length(bounds.size()));
}

}  // namespace glint
