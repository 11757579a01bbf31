#include "render/tile_painter.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "base/float4.hpp"
#include "integrators/rays/shutter.hpp"
#include "render/developing.hpp"

namespace glint {
namespace {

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

/// Whether all samples whose camera ray hits nothing have the same colour.
bool has_plain_background(const PreparedScene& scene, const Survey& survey) {
  return scene.tables.environment.type == Environment::Type::color && survey.outlook.media == 0U &&
         !scene.tables.uses(feature::volume) &&
         std::ranges::none_of(scene.tables.lights, &LightRecord::visible);
}

}  // namespace

TilePainter::TilePainter(const PreparedScene& scene, const Survey& survey, const std::string& simd,
                         const RenderJob& job)
    : task_{scene, survey, traits_of(job.pass).sampling},
      simd_(simd),
      samples_(task_.sampling == Sampling::center ? 1 : scene.settings.samples),
      blurs_(!scene.moments.empty() && task_.sampling != Sampling::center),
      tracer_(make_sample_tracer(simd, task_)),
      observer_(make_film_observer(simd, scene.settings, job.pass)),
      film_(film_channels(scene.settings, job.pass), has_alpha(scene.settings, job.pass), task_.sees_page()),
      pixels_(std::size_t{tile_pixels} * film_.pixel_floats()),
      may_fill_(job.sums.empty() && !observer_ && has_plain_background(scene, survey)) {
  if (job.most_samples > 0) samples_ = std::min(samples_, job.most_samples);
}

void TilePainter::paint(const Tile& tile, Canvas& canvas, TileSums* sums) {
  RayCounts& counts = batch_->counts;
  const std::uint64_t size = static_cast<std::uint64_t>(tile.width) * tile.height;
  const bool empty = may_fill_ && last_was_empty_ && GLINT_KERNEL_FOR(simd_, sees_nothing)(task_.scene, tile);
  if (empty && background_) {
    counts.camera += background_->samples * size;
    return canvas.fill(tile, background_->pixel.data());
  }

  const RayCounts before = counts;
  if (sums != nullptr) {
    expose(tile, *sums).write(pixels_.data());
    *sums = film_.sums();
  } else if (samples_ == 1 && film_.holds_only_colors() && !blurs_ && size == tile_pixels) {
    expose_once(tile);
  } else {
    expose(tile).write(pixels_.data());
  }
  canvas.paint(tile, pixels_.data());
  last_was_empty_ = counts.camera_hits == before.camera_hits;
  if (empty && counts.non_finite == before.non_finite) {
    background_ = {{}, (counts.camera - before.camera) / size};
    std::copy_n(pixels_.begin(), canvas.channels(), background_->pixel.begin());
  }
}

const Film& TilePainter::expose(const Tile& tile, const TileSums& earlier) {
  film_.start(tile, earlier);
  const std::span<const Exposure> exposures = film_.exposures();
  const int taken = earlier.empty() ? 0 : std::ranges::max(exposures, {}, &Exposure::samples).samples;
  std::vector<int> places;
  for (int i = 0; i < tile_pixels; ++i) {
    const auto x = static_cast<int>(morton.x[i]), y = static_cast<int>(morton.y[i]),
               place = y * tile_side + x;
    // Those with fewer have settled.
    if (x < tile.width && y < tile.height && exposures[place].samples == taken) places.push_back(place);
  }
  const float noise_target = task_.scene.settings.noise_target;
  for (int until = noise_target > 0 ? first_round : samples_; !places.empty();
       until += (until / 4 + 31) / 32 * 32) {
    const int first = exposures[places.front()].samples, end = std::min(until, samples_);
    blurs_ ? add_blurred_samples(tile, places, first, end) : add_samples(tile, places, first, end);
    if (until >= samples_) break;
    if (until >= taken)
      drop_settled_pixels(exposures, noise_target, task_.scene.finds_light_by_chance, places);
  }
  return film_;
}

void TilePainter::expose_once(const Tile& tile) {
  constexpr int stride = 3 * tile_side;
  SampleBatch& batch = *batch_;
  const auto left = static_cast<std::uint32_t>(tile.x), top = static_cast<std::uint32_t>(tile.y);
  for (int i = 0; i < tile_pixels; ++i) {
    batch.x[i] = left + morton.x[i];
    batch.y[i] = top + morton.y[i];
    batch.index[i] = 0;
  }
  batch.size = tile_pixels;
  tracer_->trace(batch, observer_.get());
  // Four samples on the curve are two pixels of one row, and the two below them.
  for (int y = 0; y < tile_side; y += 2) {
    for (int x = 0; x < tile_side; x += 2) {
      const int i = morton.place[y][x];
      Float4 r, g, b;
      std::memcpy(&r, &batch.color[0][i], sizeof r);
      std::memcpy(&g, &batch.color[1][i], sizeof g);
      std::memcpy(&b, &batch.color[2][i], sizeof b);
      const Float4 upper{r[0], g[0], b[0], r[1]}, lower{r[2], g[2], b[2], r[3]}, rest{g[1], b[1], g[3], b[3]};
      float* pixel = &pixels_[y * stride + x * 3];
      std::memcpy(pixel, &upper, sizeof upper);
      std::memcpy(pixel + 4, &rest, 2 * sizeof(float));
      std::memcpy(pixel + stride, &lower, sizeof lower);
      std::memcpy(pixel + stride + 4, reinterpret_cast<const float*>(&rest) + 2, 2 * sizeof(float));
    }
  }
}

void TilePainter::add_samples(const Tile& tile, std::span<const int> places, int first, int end) {
  SampleBatch& batch = *batch_;
  batch.size = 0;
  for (const int place : places) {
    for (int sample = first; sample < end;) {
      const int run = std::min(end - sample, SampleBatch::capacity - batch.size);
      std::fill_n(batch.x + batch.size, run, tile.x + place % tile_side);
      std::fill_n(batch.y + batch.size, run, tile.y + place / tile_side);
      std::iota(batch.index + batch.size, batch.index + batch.size + run, sample);
      batch.size += run;
      sample += run;
      if (batch.size == SampleBatch::capacity) trace_batch();
    }
  }
  if (batch.size > 0) trace_batch();
}

void TilePainter::add_blurred_samples(const Tile& tile, std::span<const int> places, int first, int end) {
  const Shutter shutter(task_.scene);
  if (task_.scene.moments.size() == 1) {
    batch_->moment = &task_.scene.moments.front();
    return add_samples(tile, places, first, end);
  }
  std::vector<std::vector<int>> groups(shutter.groups());
  for (const int place : places)
    groups[shutter.group_of(tile.x + place % tile_side, tile.y + place / tile_side)].push_back(place);
  for (int sample = first; sample < end; ++sample) {
    for (std::uint32_t group = 0; group < groups.size(); ++group) {
      batch_->moment = &shutter.moment(sample, group);
      add_samples(tile, groups[group], sample, sample + 1);
    }
  }
}

void TilePainter::trace_batch() {
  if (blurs_) Shutter(task_.scene).set_times(*batch_);
  tracer_->trace(*batch_, observer_.get());
  film_.add(*batch_);
  batch_->size = 0;
}

}  // namespace glint
