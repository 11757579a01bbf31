#pragma once

#include <memory>
#include <span>

#include "render/photon_sources.hpp"
#include "render/prepared_scene.hpp"
#include "render/probe.hpp"
#include "render/results.hpp"

namespace glint {

/// Samples to trace together, and their colours. Neighbours in the batch should be neighbours in the image.
struct alignas(64) SampleBatch {
  static constexpr int capacity = 1024;

  std::uint32_t x[capacity], y[capacity];
  std::uint32_t index[capacity];  ///< Of the sample within its pixel.
  float red[capacity], green[capacity], blue[capacity];
  float coverage[capacity];  ///< 1 where the camera ray hit something.
  int size;
};

/// A bare ray in render space, and after Kernel::cast what it hit.
struct BareRay {
  Vec3f origin, direction;
  float t_max = render_reach;  ///< Becomes the hit's distance.
  bool hit = false;
  std::uint32_t id = 0, inner_id = 0;
};

/// The code that is compiled once for each instruction set, with one thread's working memory.
class Kernel {
 public:
  virtual ~Kernel() = default;

  /// With `probe`, the batch must hold one sample, whose rays are appended.
  virtual void trace(SampleBatch& batch, Pass pass, RayCounts& counts, std::vector<ProbedRay>* probe) = 0;
  /// Appends what the photons from `first` on leave, in a fixed order. At most SampleBatch::capacity.
  virtual void trace_photons(const PhotonSource& source, std::uint32_t first, int count,
                             std::vector<Photon>& photons) = 0;
  /// As SkyTable::RowReader.
  virtual void read_sky_row(float v, std::span<float> brightness) const = 0;
  /// The mean of a texture's channels, unfiltered.
  virtual float read_texture(int texture, Vec3f position, Vec2f uv) const = 0;
  /// Finds the nearest hits, or with `shadow` only whether anything is in the way.
  virtual void cast(std::span<BareRay> rays, bool shadow) const = 0;
};

/// `simd` is a name from supported_simd_targets(). `scene` must outlive the kernel.
std::unique_ptr<Kernel> make_kernel(const std::string& simd, const PreparedScene& scene);

/// Whether the pass has one sample, at the centre of the pixel and of the lens.
inline bool is_point_sampled(Pass pass) { return pass >= Pass::depth && pass <= Pass::uv; }

}  // namespace glint
