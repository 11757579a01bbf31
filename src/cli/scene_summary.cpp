#include "cli/scene_summary.hpp"

#include <fmt/core.h>

#include <set>

#include "base/utf8.hpp"
#include "batch/statistics.hpp"
#include "cli/descriptions.hpp"
#include "cli/words.hpp"
#include "scene/keyframes.hpp"
#include "scene/part_list.hpp"
#include "stage/draft.hpp"
#include "stage/framing.hpp"

namespace glint::cli {
namespace {

std::string summary_row(std::string_view label, std::string_view text) {
  return fmt::format("\n  {:<11} {}", label, printable(text));
}

/// The count, then a row an item.
template <typename Item, typename Describe>
std::string summary_list(std::string_view label, const std::vector<Item>& items, Describe describe,
                         std::size_t most_listed = 40) {
  std::string text = summary_row(label, std::to_string(items.size()));
  for (std::size_t i = 0; i < std::min(items.size(), most_listed); ++i) {
    text += fmt::format("\n    {:>2}  ", i);
    if constexpr (requires { items[i].name(); }) {
      if (!items[i].name().empty()) text += printable(items[i].name()) + ": ";
    } else if constexpr (requires { items[i].name; }) {
      if (!items[i].name.empty()) text += printable(items[i].name) + ": ";
    }
    text += printable(describe(items[i]));
  }
  if (items.size() > most_listed) text += fmt::format("\n        and {} more", items.size() - most_listed);
  return text;
}

/// The kinds that there are any of.
std::string counts_text(const PrimitiveCounts& counts) {
  std::vector<std::string> phrases;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] > 0)
      phrases.push_back(counted(counts[i], shape_traits[i].primitive, shape_traits[i].primitives));
  }
  return phrases.empty() ? "none" : joined(phrases, ", ");
}

std::string mesh_rows(const SceneDescription& scene) {
  std::set<const Mesh*> meshes;
  std::uint64_t uses = 0, triangles = 0, vertices = 0;
  std::set<std::string> features;
  for (const Object& object : scene.objects) {
    const auto* shape = std::get_if<MeshShape>(&object.shape);
    if (shape == nullptr) continue;
    const Mesh& mesh = *shape->mesh;
    ++uses;
    const bool flat = shape->shading == MeshShading::flat || mesh.normals.empty();
    features.insert(flat                                     ? "flat shading"
                    : shape->shading == MeshShading::gouraud ? "gouraud shading"
                                                             : "phong shading");
    if (!meshes.insert(&mesh).second) continue;
    triangles += mesh.triangles.size();
    vertices += mesh.positions.size();
    if (!mesh.uvs.empty()) features.insert("texture coordinates");
    if (!mesh.colors.empty()) features.insert("vertex colours");
  }
  if (meshes.empty()) return "";
  return summary_row("meshes",
                     fmt::format("{} in {}, storing {} and {}", meshes.size(), counted(uses, "instance"),
                                 counted(triangles, "triangle"), counted(vertices, "vertex", "vertices"))) +
         summary_row("", joined({features.begin(), features.end()}, ", "));
}

std::string grid_rows(const SceneDescription& scene) {
  std::set<std::shared_ptr<const Grid>> seen{nullptr};
  std::string text;
  for (const Object& object : scene.objects) {
    const auto* volume = std::get_if<Volume>(&object.shape);
    if (volume == nullptr || !volume->content->grids_at) continue;
    const auto [density, temperature] = volume->content->grids_at(scene.frame);
    if (seen.insert(density).second) text += summary_row("density", describe_grid(*density));
    if (seen.insert(temperature).second) text += summary_row("temperature", describe_grid(*temperature));
  }
  return text;
}

std::string geometry_rows(const SceneDescription& scene) {
  const PrimitiveCounts counts = count_primitives(scene);
  std::string text = summary_row("objects", std::to_string(scene.objects.size()));
  text += summary_row("primitives", counts_text(counts));
  text += mesh_rows(scene) + grid_rows(scene);
  if (const Bounds bounds = tight_bounds(scene.objects); !bounds.empty()) {
    text += summary_row("bounds",
                        fmt::format("{} to {}, size {}{}{}", point_text(bounds.low), point_text(bounds.high),
                                    point_text(bounds.size()), scene.unit.empty() ? "" : " " + scene.unit,
                                    counts[Shape(Plane{}).index()] > 0 ? ", without planes" : ""));
  }
  return text;
}

/// Neighbours that are alike share a line.
std::string part_rows(const SceneDescription& scene) {
  constexpr std::size_t most_listed = 1000;
  const std::vector<PartSummary> parts = summarise_parts(scene);
  if (parts.empty()) return "";
  std::string text = summary_row("parts", std::to_string(parts.size()));
  std::set<const PartNode*> listed;
  std::size_t next = 0;
  while (next < parts.size() && listed.size() < most_listed) {
    const PartSummary& part = parts[next];
    std::string lines;
    for (const PartNode* node = part.node.get(); node != nullptr && listed.insert(node).second;
         node = node->parent.get())
      lines.insert(0, '\n' + std::string(4 + 2 * node->depth, ' ') + printable(node->name));
    const auto is_alike = [&](const PartSummary& other) {
      return other.node->parent == part.node->parent && other.node->name == part.node->name &&
             other.triangles == part.triangles;
    };
    std::size_t count = 0;
    for (; next < parts.size() && is_alike(parts[next]); ++next) ++count;
    if (lines.empty()) continue;
    text += lines + (count > 1 ? fmt::format(" ({} times)", count) : "");
    if (part.triangles > 0) text += ": " + counted(part.triangles, "triangle");
  }
  return next < parts.size()
             ? text + fmt::format("\n    and {} more, which --json lists", parts.size() - next)
             : text;
}

std::string repertoire_rows(const Animation& animation) {
  const auto describe_clip = [&](const Repertoire::Clip& clip) {
    return fmt::format("{:.3g} s, frames 1 to {}", clip.seconds, last_frame_of(clip.seconds, animation.fps));
  };
  std::string text;
  for (const Repertoire& repertoire : animation.repertoires) {
    if (animation.repertoires.size() > 1) text += summary_row("model", repertoire.file);
    if (const auto& clips = repertoire.clips; !clips.empty())
      text += summary_list("animations", clips, describe_clip, clips.size());
    if (const auto& variants = repertoire.variants; !variants.empty())
      text += summary_list("variants", variants, std::identity(), variants.size());
    if (repertoire.plates > 1) text += summary_row("plates", std::to_string(repertoire.plates));
    if (const auto& cameras = repertoire.cameras; !cameras.empty())
      text += summary_list("cameras", cameras, std::identity(), cameras.size());
  }
  return text;
}

std::string atmosphere_rows(const SceneDescription& scene) {
  std::string ambient = color_text(scene.ambient);
  if (const auto& occlusion = scene.ambient_occlusion) {
    ambient += ", occlusion with " + counted(occlusion->samples, "sample");
    if (occlusion->distance < AmbientOcclusion{}.distance)
      ambient += fmt::format(" within {:g}", occlusion->distance);
  }
  std::string text =
      summary_row("background", describe_environment(scene.environment)) + summary_row("ambient", ambient);
  if (const auto& cue = scene.depth_cue) {
    text += summary_row("depth cue", fmt::format("color {}, near {:g}, far {:g}", color_text(cue->color),
                                                 cue->near, cue->far));
  }
  return text;
}

}  // namespace

std::string up_axis_name(const SceneDescription& scene) {
  if (!scene.draft || scene.draft->findings.up_reason.empty()) return "";
  const Vec3& up = scene.animation->up_axis;
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(up[axis]) == 1) return fmt::format("{}{}", up[axis] < 0 ? "-" : "", "xyz"[axis]);
  }
  return point_text(up);
}

std::vector<PartSummary> summarise_parts(const SceneDescription& scene) {
  std::vector<Object> objects;
  for (const Object& object : scene.objects)
    std::ranges::move(split_groups(object), std::back_inserter(objects));
  std::vector<PartSummary> parts;
  for (const PartListing& part : list_parts(objects)) {
    PartSummary& summary = parts.emplace_back(PartSummary{part.node});
    for (const std::size_t i : part.objects) {
      if (std::holds_alternative<MeshShape>(objects[i].shape))
        summary.triangles += primitives_in(objects[i].shape);
      summary.bounds.include(tight_bounds({&objects[i], 1}));
    }
  }
  return parts;
}

std::string scene_summary(const SceneDescription& scene) {
  std::string text = summary_row("image", describe_image(scene.settings));
  text += summary_row("integrator", describe_integrator(scene.settings));
  text += summary_row("display", describe_display(scene.settings.display));
  text += summary_row("camera", describe_camera(scene.camera));
  if (const std::string axis = up_axis_name(scene); !axis.empty())
    text += summary_row("up", fmt::format("{}, {}", axis, scene.draft->findings.up_reason));
  if (const auto frames = frame_range(scene)) {
    text += summary_row("frames", fmt::format("{} to {}{}", frames->first, frames->last,
                                              scene.objects_move ? ", with moving objects" : ""));
  }
  if (scene.animation) text += repertoire_rows(*scene.animation);
  text += geometry_rows(scene) + part_rows(scene) + atmosphere_rows(scene);
  text += summary_list("lights", scene.lights, describe_light);
  text += summary_list("materials", scene.materials, describe_material);
  text += summary_list("textures", scene.textures, describe_texture);
  if (scene.source_files.size() > 1) {
    const std::vector<std::string> files(scene.source_files.begin() + 1, scene.source_files.end());
    text += summary_list("other files", files, std::identity());
  }
  return text;
}

}  // namespace glint::cli
