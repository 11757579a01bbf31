#pragma once

#include <cstdint>

/// Input beyond these is refused before anything is allocated for it.
namespace glint::limits {

inline constexpr int image_side = 32768;
inline constexpr std::int64_t image_pixels = std::int64_t{1} << 28;
/// Of all frames and layers of one image file.
inline constexpr std::int64_t file_pixels = std::int64_t{1} << 32;
inline constexpr int samples = 1 << 20;
inline constexpr int light_samples = 1024;
inline constexpr int max_depth = 1000;
inline constexpr int photons = 50'000'000;
inline constexpr int threads = 1024;
inline constexpr int json_nesting = 128;
inline constexpr unsigned formula_length = 10'000;
inline constexpr int formula_nesting = 100;
/// After groups and instances are expanded.
inline constexpr std::int64_t objects = 5'000'000;
/// Stored triangles: an instanced mesh counts once.
inline constexpr std::int64_t triangles = 200'000'000;
/// The control points of one set of strands, and of all the fur of a scene.
inline constexpr std::int64_t curve_points = 100'000'000;
/// In all systems and their instances, where each ball of a trail counts.
inline constexpr int particles = 20'000'000;
inline constexpr int materials = 1 << 24;
inline constexpr int mix_nesting = 16;
/// A texture, and all that are nested in it.
inline constexpr int texture_nodes = 64;
inline constexpr int grid_side = 32768;
/// Of one grid: all that a dense file holds, or that a sparse one stores.
inline constexpr std::int64_t grid_values = std::int64_t{1} << 31;
/// The size of any coordinate or length, after transforms.
inline constexpr double coordinate = 1e30;

}  // namespace glint::limits
