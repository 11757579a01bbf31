#include "render/film.hpp"

#include <algorithm>
#include <numeric>

namespace glint {
namespace {

constexpr int tile_pixels = tile_side * tile_side;
static_assert(tile_pixels <= SampleBatch::capacity);

/// Adaptive sampling judges a pixel after this many samples, and again after each further quarter.
constexpr int first_round = 64;
/// Noise counts relative to a pixel's brightness plus this, or black pixels would never settle.
constexpr double dark = 0.05;

/// The pixels of a tile along Morton's curve, so that each packet is a compact block.
struct MortonOrder {
  std::uint32_t x[tile_pixels]{}, y[tile_pixels]{};
  std::uint16_t place[tile_side][tile_side]{};  ///< On the curve, by row and column.

  constexpr MortonOrder() {
    for (std::uint32_t i = 0; i < tile_pixels; ++i) {
      for (int bit = 0; 1 << bit < tile_side; ++bit) {
        x[i] |= (i >> (2 * bit) & 1) << bit;
        y[i] |= (i >> (2 * bit + 1) & 1) << bit;
      }
      place[y[i]][x[i]] = static_cast<std::uint16_t>(i);
    }
  }
};
constexpr MortonOrder morton;

bool holds(const Tile& tile, std::uint32_t x, std::uint32_t y) {
  return x < static_cast<std::uint32_t>(tile.width) && y < static_cast<std::uint32_t>(tile.height);
}

bool stopped(const RenderJob& job) {
  return job.stop != nullptr && job.stop->load(std::memory_order_relaxed);
}

}  // namespace

Film::Film(const TraceTask& task, const std::string& simd)
    : settings_(task.scene.settings),
      pass_(task.pass),
      tracer_(make_sample_tracer(simd, task)),
      batch_(std::make_unique<SampleBatch>()) {}

double Film::Exposure::relative_error() const {
  const double brightness = (color.x() + color.y() + color.z()) / 3 / samples;
  const double variance = std::max(square_brightness / samples - brightness * brightness, 0.0);
  return std::sqrt(variance / samples) / (brightness + dark);
}

bool Film::expose(const Tile& tile, const RenderJob& job, float* pixels, std::size_t stride,
                  ProbedSamples* probe, TileSums* sums) {
  if (stopped(job)) return false;
  int samples = is_point_sampled(pass_) ? 1 : settings_.samples;
  if (job.most_samples > 0) samples = std::min(samples, job.most_samples);
  if (samples == 1 && sums == nullptr && !settings_.transparent && tile.width * tile.height == tile_pixels) {
    expose_once(tile, pixels, stride);
    return true;
  }

  exposures_.assign(tile_pixels, {});
  const int taken = sums != nullptr ? take_up(*sums) : 0;
  std::vector<int> places;
  for (int i = 0; i < tile_pixels; ++i) {
    const auto place = static_cast<int>(morton.y[i] * tile_side + morton.x[i]);
    // Those with fewer have settled.
    if (holds(tile, morton.x[i], morton.y[i]) && exposures_[place].samples == taken) places.push_back(place);
  }
  for (int until = settings_.noise_target > 0 ? first_round : samples; !places.empty();
       until += (until / 4 + 31) / 32 * 32) {
    if (!add_samples(tile, places, std::min(until, samples), job, probe)) return false;
    if (until >= samples) break;
    if (until < taken) continue;
    std::erase_if(places,
                  [&](int place) { return exposures_[place].relative_error() < settings_.noise_target; });
  }
  if (sums != nullptr) keep(*sums);

  const int channels = settings_.transparent ? 4 : 3;
  for (int y = 0; y < tile.height; ++y) {
    for (int x = 0; x < tile.width; ++x) {
      const Exposure& sum = exposures_[y * tile_side + x];
      // With alpha, the colour is that of the covered part alone, so edges take no fringe from the rest.
      const Vec3 color =
          sum.color / (settings_.transparent ? (sum.coverage > 0 ? sum.coverage : 1) : sum.samples);
      float* pixel = pixels + y * stride + x * channels;
      for (int channel = 0; channel < 3; ++channel) pixel[channel] = static_cast<float>(color[channel]);
      if (settings_.transparent) pixel[3] = static_cast<float>(sum.coverage / sum.samples);
    }
  }
  return true;
}

void Film::keep(TileSums& sums) const {
  sums.assign(reinterpret_cast<const char*>(exposures_.data()), exposures_.size() * sizeof(Exposure));
}

int Film::take_up(const TileSums& sums) {
  if (sums.size() != exposures_.size() * sizeof(Exposure)) return 0;
  sums.copy(reinterpret_cast<char*>(exposures_.data()), sums.size());
  return std::ranges::max(exposures_, {}, &Exposure::samples).samples;
}

void Film::expose_once(const Tile& tile, float* pixels, std::size_t stride) {
  SampleBatch& batch = *batch_;
  const auto left = static_cast<std::uint32_t>(tile.x), top = static_cast<std::uint32_t>(tile.y);
  for (int i = 0; i < tile_pixels; ++i) {
    batch.x[i] = left + morton.x[i];
    batch.y[i] = top + morton.y[i];
    batch.index[i] = 0;
  }
  batch.size = tile_pixels;
  tracer_->trace(batch, counts_, nullptr);
  for (int y = 0; y < tile_side; ++y) {
    float* pixel = pixels + y * stride;
    for (const int i : morton.place[y]) {
      *pixel++ = batch.red[i];
      *pixel++ = batch.green[i];
      *pixel++ = batch.blue[i];
    }
  }
}

bool Film::add_samples(const Tile& tile, std::span<const int> places, int until, const RenderJob& job,
                       ProbedSamples* probe) {
  SampleBatch& batch = *batch_;
  const int capacity = probe != nullptr ? 1 : SampleBatch::capacity;
  batch.size = 0;
  for (const int place : places) {
    for (int& sample = exposures_[place].samples; sample < until;) {
      const int run = std::min(until - sample, capacity - batch.size);
      std::fill_n(batch.x + batch.size, run, tile.x + place % tile_side);
      std::fill_n(batch.y + batch.size, run, tile.y + place / tile_side);
      std::iota(batch.index + batch.size, batch.index + batch.size + run, sample);
      batch.size += run;
      sample += run;
      if (batch.size < capacity) continue;
      if (stopped(job)) return false;
      trace_batch(tile, probe);
    }
  }
  if (batch.size > 0) trace_batch(tile, probe);
  return true;
}

void Film::trace_batch(const Tile& tile, ProbedSamples* probe) {
  SampleBatch& batch = *batch_;
  const bool recording = probe != nullptr && probe->taken++ < probe->wanted;
  tracer_->trace(batch, counts_, recording ? &probe->trees.emplace_back() : nullptr);
  for (int i = 0; i < batch.size;) {
    const std::uint32_t x = batch.x[i], y = batch.y[i];
    Exposure& stored = exposures_[(y - tile.y) * tile_side + (x - tile.x)];
    Exposure sum = stored;
    for (; i < batch.size && batch.x[i] == x && batch.y[i] == y; ++i) {
      if (settings_.transparent && batch.coverage[i] == 0) continue;
      const Vec3 color{batch.red[i], batch.green[i], batch.blue[i]};
      const double brightness = (color.x() + color.y() + color.z()) * (1.0 / 3);
      sum.color += color;
      sum.coverage += batch.coverage[i];
      sum.square_brightness += brightness * brightness;
    }
    stored = sum;
  }
  batch.size = 0;
}

}  // namespace glint
