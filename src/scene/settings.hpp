#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "base/float_vector.hpp"
#include "base/limits.hpp"
#include "glint/image.hpp"

namespace glint {

enum class Integrator { whitted, path };
enum class PixelFilter { box, tent, gaussian, blackman_harris, mitchell, lanczos };

struct FilterShape {
  std::array<double, 2> radius{};  ///< In pixels, for x and y. 0 is the filter's own.
  /// Gaussian, which is then lowered to end at zero. 0 is a third of the radius, with no lowering.
  double sigma = 0;
  double b = 1.0 / 3, c = 1.0 / 3;  ///< Mitchell.
  double lobes = 3;                 ///< Lanczos: sinc(x) sinc(x / lobes).
};

/// What a path's max_depth limits.
enum class DepthCounting {
  rays,         ///< Those after the camera's. A walk through a medium counts once.
  scatterings,  ///< Every turn between lamp and camera: 0 shows only what glows, and 1 adds direct light.
};

/// Which lights of a path-traced scene send photons for their caustics.
enum class Caustics {
  automatic,  ///< As PhotonSenders has it.
  photons,    ///< And all area and sphere lights.
  paths,      ///< None.
};

/// How the path tracer finds light that either way could find. All converge to one image.
enum class LightStrategy { both, lights, materials };

/// Lines along silhouettes and creases.
struct EdgeStyle {
  Color color = Color::all(0.01F);
  float width = 1.25F;  ///< In pixels.
  double angle = 30;    ///< A crease turns the normal by more than this many degrees.
};

/// For all but the scenes of the course and NFF files.
inline constexpr int antialiased_samples = 16;

struct RenderSettings {
  int width = 640;
  int height = 360;
  int samples = 1;               ///< A pixel; the most that one gets when sampling is adaptive.
  std::optional<int> max_depth;  ///< With none, rays end by their weight or by chance.
  DepthCounting depth_counting = DepthCounting::rays;
  float min_weight = 1.0F / 4096;
  std::uint32_t seed = 0;
  PixelFilter filter = PixelFilter::box;
  FilterShape filter_shape;
  /// Whether a path sees the background and what glows only once it has been turned.
  bool hide_emitters = false;
  /// Gives the image alpha, and leaves it clear where camera rays hit nothing.
  bool transparent = false;
  /// Whether a ray knows the solids that it is inside. If not, every surface borders on air.
  bool nested_media = true;
  /// Above 0, a pixel stops once the standard error of its mean, relative to its brightness, is below this.
  float noise_target = 0;
  Display display;
  bool denoise = false;
  /// What the image shows in place of the background, as it is to be displayed. It lights nothing.
  std::optional<Color> backdrop;
  std::optional<EdgeStyle> edges;
  bool dimensions = false;  ///< Whether the overall sizes are drawn.

  Integrator integrator = Integrator::whitted;
  LightStrategy strategy = LightStrategy::both;
  Caustics caustics = Caustics::automatic;
  int photons = 1'000'000;
  float clamp = 0;           ///< Above 0, no hit adds more indirect light than this to a sample.
  double photon_radius = 0;  ///< 0 chooses it from the photons' density.

  int depth_limit() const { return max_depth.value_or(limits::max_depth); }
  /// The most places at which a path gathers light.
  int lit_vertices() const { return depth_limit() + (depth_counting == DepthCounting::rays ? 1 : 0); }
  /// Whether denoising would take much of the picture's time, while most details span several pixels.
  /// Whitted's stored references hold the pixels of the thorough way.
  bool denoises_quickly() const {
    return denoise && integrator == Integrator::path && samples < 32 &&
           std::int64_t{width} * height >= 900'000;
  }
  /// Whether the camera's samples leave the background out, and tell how much of it they hide.
  bool records_coverage() const { return transparent || backdrop.has_value(); }
};

struct DepthCue {
  Color color;
  double near = 0, far = 1;
  float min = 0, max = 1;
};

/// Scales the ambient term by the share of the hemisphere that is open as far as `distance`.
struct AmbientOcclusion {
  int samples = 4;
  double distance = 1e30;
};

}  // namespace glint
