#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "film/canvas.hpp"
#include "film/film.hpp"
#include "film/passes.hpp"
#include "integrators/results.hpp"
#include "render/probe.hpp"

namespace glint {

class GeometryCache;
struct PreparedScene;

using Tile = PixelArea;

/// From this count up, nothing in a sample depends on how many there are. So the first N samples of a longer
/// render give the very image of N.
inline constexpr int fewest_samples_to_continue = 32;

struct RenderJob {
  Pass pass = Pass::color;
  /// Called with each finished tile's index, from any thread.
  std::function<void(int)> on_tile;
  /// Once it is true, every phase stops at once. Unfinished tiles stay untouched.
  const std::atomic<bool>* stop = nullptr;
  /// Above 0, a pixel takes no more than this many of the scene's samples.
  int most_samples = 0;
  /// Empty, or one for each tile of the image. A tile starts from these, and leaves its own when it is
  /// finished, so a later job may add samples.
  std::span<TileSums> sums;
};

/// A scene made ready for tracing. A tile's pixels do not depend on any other tile, so tiles may be
/// rendered in any order, by any number of threads and processes. What takes no flag of its own
/// can be stopped by unless_stopped.
class TileRenderer {
 public:
  /// Builds the BVH. `scene` must outlive the renderer. For the motion pass, `next` gives the scene of the
  /// following picture. Throws Error.
  explicit TileRenderer(const SceneDescription& scene, std::string_view simd = "auto",
                        GeometryCache* cache = nullptr, std::function<SceneDescription()> next = {});
  ~TileRenderer();

  const std::string& simd() const;
  const PreparedScene& prepared() const;
  int tile_count() const;
  Tile tile(int index) const;
  /// For the light of a pass's tiles. It may hold more than colours.
  Canvas blank_canvas(Pass pass = Pass::color) const;

  /// The part of the image whose tiles `wanted` is made from.
  PixelArea area_behind(const PixelArea& wanted, Pass pass) const;
  /// Renders onto a canvas with the channels of blank_canvas(), with the threads at the caller's disposal.
  RayCounts render_tiles(std::span<const int> tiles, Canvas& canvas, const RenderJob& job = {}) const;
  /// Only if needs_developing: makes the part `wanted` of the picture from the tiles behind it, unless it is
  /// stopped.
  std::optional<Image> develop(const Canvas& tiles, const PixelArea& wanted,
                               const std::atomic<bool>* stop) const;

  /// All of the above. `image` becomes the picture, unless the job is stopped.
  RayCounts render(Image& image, const RenderJob& job = {}) const;

  /// Traces one pixel as render() does, and records the rays of its first `trees` samples. Throws Error if it
  /// lies outside the image.
  ProbedPixel probe(int x, int y, std::size_t trees) const;

  /// Shows `visit` the rays of one sample in each of `count` scattered pixels, until it returns false.
  void glance(int count, const std::function<bool(const std::vector<ProbedRay>&)>& visit) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace glint
