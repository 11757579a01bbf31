#pragma once

#include "integrators/sample_tracer.hpp"
#include "render/renderer.hpp"

namespace glint {

inline constexpr int tile_side = 32;

/// Decides which samples a tile's pixels take, has an integrator trace them, and averages them. For one
/// thread.
class Film {
 public:
  Film(const TraceTask& task, const std::string& simd);

  /// Writes the tile to `pixels`, whose rows are `stride` floats apart. If the job is stopped first, it
  /// writes nothing and returns false. With `probe`, the tile must be one pixel.
  bool expose(const Tile& tile, const RenderJob& job, float* pixels, std::size_t stride,
              ProbedSamples* probe = nullptr, TileSums* sums = nullptr);

  const RayCounts& counts() const { return counts_; }

 private:
  /// The sums over a pixel's samples so far.
  struct Exposure {
    Vec3 color;
    double coverage = 0;
    double square_brightness = 0;
    int samples = 0;

    double relative_error() const;
  };

  /// All that a tile's samples leave behind must go through these. take_up returns the most samples that a
  /// pixel has.
  void keep(TileSums& sums) const;
  int take_up(const TileSums& sums);

  /// The short way, for a whole tile with one sample a pixel.
  void expose_once(const Tile& tile, float* pixels, std::size_t stride);
  bool add_samples(const Tile& tile, std::span<const int> places, int until, const RenderJob& job,
                   ProbedSamples* probe);
  void trace_batch(const Tile& tile, ProbedSamples* probe);

  const RenderSettings& settings_;
  Pass pass_;
  std::unique_ptr<SampleTracer> tracer_;
  std::unique_ptr<SampleBatch> batch_;
  std::vector<Exposure> exposures_;  ///< By row, tile_side to a row.
  RayCounts counts_;
};

}  // namespace glint
