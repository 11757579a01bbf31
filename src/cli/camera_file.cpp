#include "cli/camera_file.hpp"

#include <nlohmann/json.hpp>

#include "base/fail.hpp"
#include "base/version.hpp"
#include "formats/json/camera_list.hpp"

namespace glint::cli {
namespace {

using CameraKeys = nlohmann::ordered_json;

/// What most frames have in common.
CameraKeys lens_keys(const ListedCamera& camera, const PixelArea& area) {
  CameraKeys keys{{"camera_model", camera_model_names.at(static_cast<std::size_t>(camera.type))},
                  {"w", area.width},
                  {"h", area.height}};
  if (camera.type == Camera::Type::perspective) {
    keys["camera_angle_x"] = 2 * std::atan(area.width / 2.0 / camera.fx);
    keys["camera_angle_y"] = 2 * std::atan(area.height / 2.0 / camera.fy);
  }
  if (camera.type == Camera::Type::perspective || camera.type == Camera::Type::orthographic)
    keys.update({{"fl_x", camera.fx},
                 {"fl_y", camera.fy},
                 {"cx", camera.cx.value_or(0) - area.x},
                 {"cy", camera.cy.value_or(0) - area.y}});
  if (camera.oblique != std::array<double, 2>{})
    keys.update({{"oblique_x", camera.oblique[0]}, {"oblique_y", camera.oblique[1]}});
  return keys;
}

CameraKeys name_keys(const SceneDescription& scene) {
  // Appended as to a vector, since the map would search all its keys for each.
  CameraKeys::object_t ids, materials;
  for (const auto& [id, name] : names_by_id(scene)) ids.emplace_back(std::to_string(id), name);
  for (std::size_t i = 0; i < scene.materials.size(); ++i)
    materials.emplace_back(std::to_string(i + 1), scene.materials[i].name());
  return {{"ids", std::move(ids)}, {"materials", std::move(materials)}};
}

}  // namespace

std::string camera_file_json(std::span<const Shot> shots, ShotLoader& loader,
                             const std::filesystem::path& file) {
  const BatchRequest& request = loader.request();
  const auto from_file = [&](const std::filesystem::path& other) {
    return absolute(other)
        .lexically_normal()
        .lexically_proximate(absolute(file).lexically_normal().parent_path())
        .string();
  };
  CameraKeys whole{{"generator", fmt::format("glint {}", version())}}, frames = CameraKeys::array(), names;
  const Shot* named = nullptr;
  for (const Shot& shot : shots) {
    try {
      loader.set(shot);
    } catch (const Error&) {
      continue;  // Rendering it has reported that.
    }
    const SceneDescription& scene = loader.scene();
    const ListedCamera camera = listed_camera(scene.camera, scene.settings);
    CameraKeys keys = lens_keys(camera, request.crop.value_or(PixelArea{0, 0, camera.width, camera.height}));
    if (scene.settings.display.bits == 16)
      keys["depth_unit_scale_factor"] = scene.settings.display.depth_unit;
    const bool is_new =
        named == nullptr || named->scene != shot.scene || named->showing.part != shot.showing.part;
    if (is_new) names = name_keys(scene);
    named = &shot;
    if (frames.empty()) {
      whole.update(keys);
      whole.update(names);
    }
    const std::filesystem::path& picture = shot.whole.empty() ? shot.output : shot.whole;
    CameraKeys frame{{"file_path", from_file(picture)}};
    if (std::ranges::count(request.passes.extra, Pass::z) > 0)
      frame["depth_file_path"] = from_file(request.passes.file_of(picture, Pass::z));
    if (shot.frame) frame["frame"] = *shot.frame;
    for (std::size_t i = 0; i < camera.matrix.size(); ++i)
      frame["transform_matrix"][i / 4].push_back(camera.matrix[i]);
    // Nerfstudio prefers the file's own lens to a frame's, so each frame has all of its own.
    frame.update(keys);
    if (is_new && names["ids"] == whole["ids"] && names["materials"] == whole["materials"])
      names = CameraKeys::object();
    frame.update(names);
    frames.push_back(std::move(frame));
  }
  if (frames.empty()) return {};
  for (const char* key :
       {"w", "h", "camera_angle_x", "camera_angle_y", "fl_x", "fl_y", "cx", "cy", "oblique_x", "oblique_y"}) {
    const auto shares_it = [&](const CameraKeys& frame) {
      return frame.value(key, CameraKeys()) == whole.value(key, CameraKeys());
    };
    if (!std::all_of(frames.begin(), frames.end(), shares_it)) whole.erase(key);
  }
  whole["frames"] = std::move(frames);
  return whole.dump(2, ' ', false, CameraKeys::error_handler_t::replace) + '\n';
}

}  // namespace glint::cli
