#include "render/negative_film.hpp"

#include <bit>
#include <utility>

namespace glint {
namespace {

Color color_at(const SampleParts::Channels& channels, int slot) {
  return {channels[0][slot], channels[1][slot], channels[2][slot]};
}

/// NaN becomes 0, and the filter's squares stay finite.
Color within_reason(Color light) { return min(max(Color{}, light), Color::all(1e9F)); }

}  // namespace

void NegativeFilm::EstimateSums::add(Color sample) {
  const double sum = sample.x + sample.y + sample.z;
  color += Vec3{sample.x, sample.y, sample.z};
  squares += sum * sum;
}

void NegativeFilm::EstimateSums::reach_power() {
  at_half_power = std::exchange(at_power, color.x() + color.y() + color.z());
}

// The sampler spreads each aligned run of a power of two evenly. So the halves part at one, and then their
// difference tells the true noise of the whole.
Estimate NegativeFilm::EstimateSums::estimate(std::uint32_t count) const {
  const double samples = count;
  const Color mean = (color / samples).as<float>();
  if (count < 2) return {mean, 0, -1};
  const double power = std::bit_floor(count);
  const bool late = samples >= 1.5 * power;
  const double in_first = late ? power : power / 2, in_second = samples - in_first;
  const double total = color.x() + color.y() + color.z(), first = late ? at_power : at_half_power;
  const double difference = first / in_first - (total - first) / in_second;
  const double spread = std::max(squares - total * total / samples, 0.0) / (samples - 1);
  return {mean, static_cast<float>(difference * std::sqrt(in_first * in_second) / samples / 3),
          static_cast<float>(spread / samples / 9)};
}

void NegativeFilm::PixelSums::add_light(const SampleBatch& batch, int slot) {
  const SampleParts& parts = *batch.parts;
  solid += batch.coverage[slot] - parts.shadow[slot];
  if (parts.shadow[slot] > 0) shadow.add(Color::all(parts.shadow[slot]));
  const Color whole{batch.red[slot], batch.green[slot], batch.blue[slot]};
  if (whole == Color{}) return;
  Color rest = whole;
  for (const auto& [sums, channels] :
       {std::pair{&seen, &parts.seen}, {&direct, &parts.direct}, {&indirect, &parts.indirect}}) {
    const Color part = within_reason(color_at(*channels, slot));
    sums->add(part);
    rest = rest - part;
  }
  glossy.add(within_reason(rest));
}

void NegativeFilm::PixelSums::add_guides(const SampleParts::Guides& guides, int slot) {
  const Vec3f own_normal = color_at(guides.normal, slot);
  if (own_normal == Vec3f{}) return;
  const Color own_albedo = color_at(guides.albedo, slot), own_shine = color_at(guides.shine, slot);
  albedo.add(own_albedo);
  shine += own_shine.as<double>();
  // Where surfaces share a pixel, its light is mostly that of the brighter one.
  const double weight = std::min(brightness_of(own_albedo + own_shine), 1.0F) + 0.01F;
  guide_weight += weight;
  normal += own_normal.as<double>() * weight;
  depth += guides.depth[slot] * weight;
  openness += guides.openness[slot] * weight;
}

NegativeFilm::NegativeFilm(const TraceTask& task, const std::string& simd)
    : records_coverage_(task.scene.settings.records_coverage()),
      guide_tracer_(GLINT_KERNEL_FOR(simd, make_guide_tracer)(task)),
      parts_(std::make_unique<SampleParts>()) {}

void NegativeFilm::start_tile(std::size_t places) { sums_.assign(places, {}); }

void NegativeFilm::prepare(SampleBatch& batch) {
  parts_->clear_light();
  batch.parts = parts_.get();
  RayCounts uncounted;
  guide_tracer_->trace(batch, uncounted, nullptr);
}

void NegativeFilm::add(const SampleBatch& batch, int first, int end, std::size_t place) {
  PixelSums& sums = sums_[place];
  for (int i = first; i < end; ++i) {
    if (!records_coverage_ || batch.coverage[i] > 0) sums.add_light(batch, i);
    sums.add_guides(parts_->guides, i);
    if (!std::has_single_bit(++sums.samples)) continue;
    for (EstimateSums* part :
         {&sums.seen, &sums.direct, &sums.indirect, &sums.glossy, &sums.albedo, &sums.shadow})
      part->reach_power();
  }
}

NegativePixel NegativeFilm::pixel(std::size_t place) const {
  const PixelSums& sums = sums_[place];
  const double samples = sums.samples, weight = std::max(sums.guide_weight, 1e-9);
  const auto estimate = [&](const EstimateSums& part) { return part.estimate(sums.samples); };
  return {.seen = estimate(sums.seen),
          .direct = estimate(sums.direct),
          .indirect = estimate(sums.indirect),
          .glossy = estimate(sums.glossy),
          .albedo = estimate(sums.albedo),
          .shadow = estimate(sums.shadow),
          .solid = static_cast<float>(sums.solid / samples),
          .shine = (sums.shine / samples).as<float>(),
          .normal = (sums.normal / weight).as<float>(),
          .depth = static_cast<float>(sums.depth / weight),
          .openness = static_cast<float>(sums.openness / weight)};
}

}  // namespace glint
