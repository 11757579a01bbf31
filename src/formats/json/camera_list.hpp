#pragma once

#include <filesystem>

#include "base/warnings.hpp"
#include "scene/listed_camera.hpp"

namespace glint {

/// The values of `camera_model`, in the order of Camera::Type.
inline constexpr auto camera_model_names =
    std::to_array<std::string_view>({"OPENCV", "ORTHOGRAPHIC", "EQUIRECTANGULAR", "CUBE"});

/// The `frames` of a transforms.json, as NeRF, Instant NGP and Nerfstudio write it. Throws Error.
std::vector<ListedCamera> read_camera_list(const std::filesystem::path& file, const Warn& warn);

}  // namespace glint
