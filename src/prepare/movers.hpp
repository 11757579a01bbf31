#pragma once

#include "prepare/lens.hpp"
#include "scene/troupe.hpp"

namespace glint {

/// Objects that move while the shutter is open.
struct Mover : ObjectRun {
  double travel = 0;     ///< In pixels, if it kept its greatest speed.
  double swerve = 0;     ///< By how much that speed changes in the exposure, at its greatest rate.
  bool deforms = false;  ///< Whether its meshes change, and so need new trees.
  /// Whether it is so small and fast that it would leave gaps between usual_moments poses.
  bool is_streak = false;
  /// Whether it may glide, and after choose_gliders whether it does.
  bool glides = true;
  std::size_t moments = 0;  ///< In how many places it is seen: one of moment_counts.
};

inline constexpr std::size_t usual_moments = 256;
inline constexpr std::array<std::size_t, 6> moment_counts{4, 8, 16, 64, usual_moments, 8 * usual_moments};

/// The work and the memory that the moments of one exposure may take, counted in primitives.
inline constexpr std::size_t moment_budget = 2'000'000;

/// What moves during the scene's exposure, found by posing it a few times. Throws Error.
std::vector<Mover> find_movers(const SceneDescription& scene, const Lens& lens, const RenderSpace& space);

/// Of those that may glide, leaves the cheapest to be built for each moment: all of them, or if `eager` those
/// that swerve much. `costs` has that of one pose for each. Returns into how many straight parts the others'
/// ways are divided: a power of two, or 0 if none glides.
std::size_t choose_gliders(std::span<Mover> movers, std::span<const std::size_t> costs, bool eager);

/// Gives each mover a moment for each pixel of its way, and at least `fewest`. Beyond the budget, the dearest
/// that do not glide get fewer. Returns how often the camera may be posed: a thing that
/// it follows would blur if the camera had more moments than the thing has been allowed.
std::size_t share_moments(std::span<Mover> movers, std::span<const std::size_t> costs, std::size_t fewest,
                          bool camera_moves);

}  // namespace glint
