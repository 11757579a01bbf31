#pragma once

#include "integrators/sample_tracer.hpp"
#include "render/renderer.hpp"

namespace glint {

/// Renders one thread's share of a job's tiles: decides which samples their pixels take, and has an
/// integrator trace them onto a film. Where only a plain background is in view all pixels come out alike, so
/// one such tile is traced and the others are filled from it.
class TilePainter {
 public:
  /// The scene and the survey must outlive it.
  TilePainter(const PreparedScene& scene, const Survey& survey, const std::string& simd,
              const RenderJob& job);

  /// If it is stopped, the canvas and the sums stay as they were.
  void paint(const Tile& tile, Canvas& canvas, TileSums* sums);
  /// Takes all samples that `earlier` lacks.
  const Film& expose(const Tile& tile, const TileSums& earlier = {});

  const RayCounts& counts() const { return batch_->counts; }

 private:
  struct Background {
    std::array<float, 4> pixel;
    std::uint64_t samples;  ///< That a pixel takes.
  };

  /// The short way to `pixels_`, for a whole tile with one sample a pixel.
  void expose_once(const Tile& tile);
  void add_samples(const Tile& tile, std::span<const int> places, int first, int end);
  void add_blurred_samples(const Tile& tile, std::span<const int> places, int first, int end);
  void trace_batch();

  TraceTask task_;
  std::string simd_;
  int samples_;  ///< The most that a pixel takes.
  bool blurs_;
  std::unique_ptr<SampleTracer> tracer_;
  std::unique_ptr<BatchObserver> observer_;
  std::unique_ptr<SampleBatch> batch_ = std::make_unique<SampleBatch>();
  Film film_;
  std::vector<float> pixels_;
  bool may_fill_;
  bool last_was_empty_ = false;  ///< Only then is the next tile looked at, so a full picture pays nothing.
  std::optional<Background> background_;
};

}  // namespace glint
