#pragma once

#include "render/canvas.hpp"
#include "render/film.hpp"

namespace glint {

/// Renders one thread's share of a job's tiles. Where only a plain background is in view all pixels come out
/// alike, so one such tile is traced and the others are filled from it.
class TilePainter {
 public:
  /// The job and the canvas must outlive it.
  TilePainter(const TraceTask& task, const std::string& simd, const RenderJob& job, Canvas& canvas);

  /// As Film::expose.
  void paint(const Tile& tile, TileSums* sums);

  RayCounts counts() const;

 private:
  struct Background {
    std::array<float, 4> pixel;
    std::uint64_t samples;  ///< That a pixel takes.
  };

  const PreparedScene& scene_;
  std::string simd_;
  const RenderJob& job_;
  Canvas& canvas_;
  Film film_;
  std::vector<float> pixels_;
  bool may_fill_;
  bool last_was_empty_ = false;  ///< Only then is the next tile looked at, so a full picture pays nothing.
  std::optional<Background> background_;
  std::uint64_t filled_samples_ = 0;
};

}  // namespace glint
