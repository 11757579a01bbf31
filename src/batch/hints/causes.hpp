#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "render/renderer.hpp"

// The search for what spoilt a picture. It traces variants of the scene, so it is only for bad ones.
namespace glint {

/// Light below this counts as none: it is level 25 in sRGB.
inline constexpr double faintest_light = 0.01;

/// Why no camera ray hit anything. Nothing if that seems to be meant.
std::optional<std::string> explain_empty_picture(const SceneDescription& scene, const std::string& simd);

/// Why none of the camera's `hits` is lit.
std::vector<std::string> explain_dark_picture(const SceneDescription& scene, const std::string& simd,
                                              std::span<const ProbedHit> hits);

/// What up to `count` scattered rays of another camera hit.
std::vector<ProbedHit> hits_seen_by(const Camera& camera, const SceneDescription& scene,
                                    const std::string& simd, int count);

/// The object that `point` lies in, if any.
std::optional<std::size_t> object_around(const Vec3& point, const SceneDescription& scene,
                                         const std::string& simd);

/// As in `object "ball"`, or `object /objects/3`.
std::string hint_name(std::string_view kind, std::string_view name, std::size_t index);

}  // namespace glint
