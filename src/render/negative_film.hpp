#pragma once

#include "denoise/negative.hpp"
#include "integrators/observers/sample_parts.hpp"

namespace glint {

/// What a Film records besides colours if the image is to be denoised. A `place` is a pixel of its tile.
class NegativeFilm {
 public:
  NegativeFilm(const TraceTask& task, const std::string& simd);

  void start_tile(std::size_t places);
  /// Traces the batch's guides, and makes it ready for an integrator.
  void prepare(SampleBatch& batch);
  /// Takes the traced samples from `first` up to `end`, which follow each other in one pixel.
  void add(const SampleBatch& batch, int first, int end, std::size_t place);
  NegativePixel pixel(std::size_t place) const;

  /// The tile's sums so far, to keep and to put back.
  std::span<char> bytes() {
    return {reinterpret_cast<char*>(sums_.data()), sums_.size() * sizeof(PixelSums)};
  }

 private:
  struct EstimateSums {
    Vec3 color;
    double squares = 0;  ///< Of the sum of the channels.
    /// That sum as it was when the count last reached a power of two, and the time before.
    double at_power = 0, at_half_power = 0;

    void add(Color sample);
    void reach_power();
    Estimate estimate(std::uint32_t count) const;
  };
  struct PixelSums {
    EstimateSums seen, direct, indirect, glossy, albedo, shadow;
    Vec3 shine, normal;
    double solid = 0, depth = 0, openness = 0, guide_weight = 0;
    std::uint32_t samples = 0;

    void add_light(const SampleBatch& batch, int slot);
    void add_guides(const SampleParts::Guides& guides, int slot);
  };

  bool records_coverage_;
  std::unique_ptr<SampleTracer> guide_tracer_;
  std::unique_ptr<SampleParts> parts_;
  std::vector<PixelSums> sums_;
};

}  // namespace glint
