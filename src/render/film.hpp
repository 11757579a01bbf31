#pragma once

#include "integrators/sample_tracer.hpp"
#include "render/exposure.hpp"
#include "render/negative_film.hpp"
#include "render/renderer.hpp"

namespace glint {

/// Decides which samples a tile's pixels take, has an integrator trace them, and averages them. For one
/// thread.
class Film {
 public:
  Film(const TraceTask& task, const std::string& simd);

  /// Writes the tile to `pixels`, whose rows are `stride` floats apart. If it is stopped, it
  /// writes nothing. With `probe`, the tile must be one pixel, which takes all of the
  /// job's samples and gets its plain colour.
  void expose(const Tile& tile, const RenderJob& job, float* pixels, std::size_t stride,
              ProbedSamples* probe = nullptr, TileSums* sums = nullptr);

  const RayCounts& counts() const { return counts_; }
  /// Of a pixel of the last tile.
  int samples_at(int x, int y) const { return exposures_[y * tile_side + x].samples; }

 private:
  /// All that a tile's samples leave behind must go through these. take_up returns the most samples that a
  /// pixel has.
  void keep(TileSums& sums);
  int take_up(const TileSums& sums);

  /// The short way, for a whole tile with one sample a pixel.
  void expose_once(const Tile& tile, float* pixels, std::size_t stride);
  void add_samples(const Tile& tile, std::span<const int> places, int until, ProbedSamples* probe);
  void add_blurred_samples(const Tile& tile, std::span<const int> places, int until, ProbedSamples* probe);
  void trace_batch(const Tile& tile, ProbedSamples* probe);
  void write_pixels(const Tile& tile, float* pixels, std::size_t stride) const;

  const PreparedScene& scene_;
  const RenderSettings& settings_;
  Pass pass_;
  bool has_alpha_;
  std::unique_ptr<SampleTracer> tracer_;
  std::unique_ptr<SampleBatch> batch_;
  std::vector<Exposure> exposures_;  ///< By row, tile_side to a row.
  std::optional<NegativeFilm> negative_;
  RayCounts counts_;
};

}  // namespace glint
