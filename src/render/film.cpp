#include "render/film.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "base/float4.hpp"
#include "integrators/rays/shutter.hpp"

namespace glint {
namespace {

constexpr int tile_pixels = tile_side * tile_side;
static_assert(tile_pixels <= SampleBatch::capacity);

/// Adaptive sampling judges a pixel after this many samples, and again after each further quarter.
constexpr int first_round = 64;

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

}  // namespace

Film::Film(const TraceTask& task, const std::string& simd)
    : scene_(task.scene),
      settings_(task.scene.settings),
      pass_(task.pass),
      has_alpha_(pass_ == Pass::color ? settings_.records_coverage() : settings_.transparent),
      tracer_(make_sample_tracer(simd, task)),
      batch_(std::make_unique<SampleBatch>()) {
  if (settings_.denoise && pass_ == Pass::color) negative_.emplace(task, simd);
}

void Film::expose(const Tile& tile, const RenderJob& job, float* pixels, std::size_t stride,
                  ProbedSamples* probe, TileSums* sums) {
  int samples = is_point_sampled(pass_) ? 1 : settings_.samples;
  if (job.most_samples > 0) samples = std::min(samples, job.most_samples);
  if (probe != nullptr) negative_.reset();
  const bool blurs = !scene_.moments.empty() && !is_point_sampled(pass_);
  if (samples == 1 && sums == nullptr && !has_alpha_ && !negative_ && !blurs &&
      tile.width * tile.height == tile_pixels) {
    return expose_once(tile, pixels, stride);
  }

  exposures_.assign(tile_pixels, {});
  if (negative_) negative_->start_tile(tile_pixels);
  const int taken = sums != nullptr ? take_up(*sums) : 0;
  std::vector<int> places;
  for (int i = 0; i < tile_pixels; ++i) {
    const auto place = static_cast<int>(morton.y[i] * tile_side + morton.x[i]);
    // Those with fewer have settled.
    if (holds(tile, morton.x[i], morton.y[i]) && exposures_[place].samples == taken) places.push_back(place);
  }
  for (int until = settings_.noise_target > 0 && probe == nullptr ? first_round : samples; !places.empty();
       until += (until / 4 + 31) / 32 * 32) {
    (this->*(blurs ? &Film::add_blurred_samples : &Film::add_samples))(tile, places, std::min(until, samples),
                                                                       probe);
    if (until >= samples) break;
    if (until >= taken) drop_settled_pixels(exposures_, settings_, places);
  }
  if (sums != nullptr) keep(*sums);
  write_pixels(tile, pixels, stride);
}

void Film::write_pixels(const Tile& tile, float* pixels, std::size_t stride) const {
  const std::size_t channels = negative_ ? negative_channels : has_alpha_ ? 4 : 3;
  for (int y = 0; y < tile.height; ++y) {
    for (int x = 0; x < tile.width; ++x) {
      float* pixel = pixels + y * stride + x * channels;
      if (negative_) {
        const NegativePixel sums = negative_->pixel(y * tile_side + x);
        std::memcpy(pixel, &sums, sizeof sums);
        continue;
      }
      const Exposure& sum = exposures_[y * tile_side + x];
      // With alpha, the colour is that of the covered part alone, so edges take no fringe from the rest.
      const Vec3 color = sum.color / (has_alpha_ ? (sum.coverage > 0 ? sum.coverage : 1) : sum.samples);
      for (int channel = 0; channel < 3; ++channel) pixel[channel] = static_cast<float>(color[channel]);
      if (has_alpha_) pixel[3] = static_cast<float>(sum.coverage / sum.samples);
    }
  }
}

void Film::keep(TileSums& sums) {
  sums.assign(reinterpret_cast<const char*>(exposures_.data()), exposures_.size() * sizeof(Exposure));
  if (negative_) sums.append(negative_->bytes().data(), negative_->bytes().size());
}

int Film::take_up(const TileSums& sums) {
  const std::size_t own = exposures_.size() * sizeof(Exposure);
  const std::span<char> more = negative_ ? negative_->bytes() : std::span<char>();
  if (sums.size() != own + more.size()) return 0;
  sums.copy(reinterpret_cast<char*>(exposures_.data()), own);
  sums.copy(more.data(), more.size(), own);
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
  // Four samples on the curve are two pixels of one row, and the two below them.
  for (int y = 0; y < tile_side; y += 2) {
    for (int x = 0; x < tile_side; x += 2) {
      const int i = morton.place[y][x];
      Float4 r, g, b;
      std::memcpy(&r, batch.red + i, sizeof r);
      std::memcpy(&g, batch.green + i, sizeof g);
      std::memcpy(&b, batch.blue + i, sizeof b);
      const Float4 upper{r[0], g[0], b[0], r[1]}, lower{r[2], g[2], b[2], r[3]}, rest{g[1], b[1], g[3], b[3]};
      float* pixel = pixels + y * stride + x * 3;
      std::memcpy(pixel, &upper, sizeof upper);
      std::memcpy(pixel + 4, &rest, 2 * sizeof(float));
      std::memcpy(pixel + stride, &lower, sizeof lower);
      std::memcpy(pixel + stride + 4, reinterpret_cast<const float*>(&rest) + 2, 2 * sizeof(float));
    }
  }
}

void Film::add_samples(const Tile& tile, std::span<const int> places, int until, ProbedSamples* probe) {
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
      if (batch.size == capacity) trace_batch(tile, probe);
    }
  }
  if (batch.size > 0) trace_batch(tile, probe);
}

void Film::add_blurred_samples(const Tile& tile, std::span<const int> places, int until,
                               ProbedSamples* probe) {
  const Shutter shutter(scene_);
  std::vector<std::vector<int>> groups(shutter.groups());
  for (const int place : places)
    groups[shutter.group_of(tile.x + place % tile_side, tile.y + place / tile_side, settings_.seed)]
        .push_back(place);
  for (int sample = exposures_[places.front()].samples; sample < until; ++sample) {
    for (std::uint32_t group = 0; group < groups.size(); ++group) {
      batch_->moment = &shutter.moment(sample, group);
      add_samples(tile, groups[group], sample + 1, probe);
    }
  }
}

void Film::trace_batch(const Tile& tile, ProbedSamples* probe) {
  SampleBatch& batch = *batch_;
  const bool recording = probe != nullptr && probe->taken++ < probe->wanted;
  if (negative_) negative_->prepare(batch);
  tracer_->trace(batch, counts_, recording ? &probe->trees.emplace_back() : nullptr);
  for (int i = 0; i < batch.size;) {
    const std::uint32_t x = batch.x[i], y = batch.y[i];
    const std::size_t place = (y - tile.y) * tile_side + (x - tile.x);
    const int first = i;
    Exposure& stored = exposures_[place];
    Exposure sum = stored;
    for (; i < batch.size && batch.x[i] == x && batch.y[i] == y; ++i) {
      if (has_alpha_ && batch.coverage[i] == 0) continue;
      const Vec3 color{batch.red[i], batch.green[i], batch.blue[i]};
      const double brightness = (color.x() + color.y() + color.z()) * (1.0 / 3);
      sum.color += color;
      sum.coverage += batch.coverage[i];
      sum.square_brightness += brightness * brightness;
    }
    stored = sum;
    if (negative_) negative_->add(batch, first, i, place);
  }
  batch.size = 0;
}

}  // namespace glint
