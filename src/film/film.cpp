#include "film/film.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace glint {
namespace {

struct EstimateSums {
  double red, green, blue;
  double squares;  ///< Of the sum of those three.
  /// That sum as it was when the count last reached a power of two, and the time before.
  double at_power, at_half_power;

  static EstimateSums at(const double* sums) {
    return {sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]};
  }

  /// `count` includes it.
  void add(Color sample, std::uint32_t count) {
    const double sum = sample.x + sample.y + sample.z;
    red += sample.x;
    green += sample.y;
    blue += sample.z;
    squares += sum * sum;
    if ((count & (count - 1)) == 0) at_half_power = std::exchange(at_power, red + green + blue);
  }

  // The sampler spreads each aligned run of a power of two evenly. So the halves part at one, and then their
  // difference tells the true noise of the whole.
  Estimate estimate(std::uint32_t count) const {
    const double samples = count;
    const Color mean = (Vec3{red, green, blue} / samples).as<float>();
    if (count < 2) return {mean, 0, -1};
    const double power = std::bit_floor(count);
    const bool late = samples >= 1.5 * power;
    const double in_first = late ? power : power / 2, in_second = samples - in_first;
    const double all = red + green + blue, first = late ? at_power : at_half_power;
    const double difference = first / in_first - (all - first) / in_second;
    const double spread = std::max(squares - all * all / samples, 0.0) / (samples - 1);
    return {mean, static_cast<float>(difference * std::sqrt(in_first * in_second) / samples / 3),
            static_cast<float>(spread / samples / 9)};
  }
};

constexpr int estimate_sums = sizeof(EstimateSums) / sizeof(double);

}  // namespace

bool is_same_sums(std::string_view a, std::string_view b) {
  constexpr std::size_t own = tile_pixels * sizeof(Exposure);
  if (a.size() != b.size() || a.size() < own) return a == b;
  const std::size_t more = (a.size() - own) / tile_pixels;
  const auto same = [&](std::size_t start, std::size_t size) {
    return a.substr(start, size) == b.substr(start, size);
  };
  for (std::size_t place = 0; place < tile_pixels; ++place) {
    if (!same(place * sizeof(Exposure), sizeof(Exposure) - sizeof(Exposure::spare))) return false;
    if (more >= sizeof(double) && !same(own + place * more, more - sizeof(double))) return false;
  }
  return true;
}

Film::Film(std::vector<Channel> channels, bool has_alpha, bool clear_glass)
    : channels_(std::move(channels)),
      has_alpha_(has_alpha),
      clear_glass_(clear_glass),
      starts_(channels_.size()) {
  // A pixel's sums are stored with the widest first, and end with one that is spare.
  for (int size = estimate_sums; size > 0; --size) {
    for (std::size_t i = 0; i < channels_.size(); ++i) {
      const Channel& channel = channels_[i];
      if ((channel.kind == Channel::Kind::estimate ? estimate_sums : channel.planes()) != size) continue;
      starts_[i] = std::exchange(stride_, stride_ + size);
      if (channel.kind != Channel::Kind::weight) continue;
      weight_plane_ = total(channels_, &Channel::planes, channel.name);
      weight_start_ = starts_[i];
    }
  }
  if (stride_ > 0) ++stride_;
}

void Film::start(const PixelArea& tile, const TileSums& sums) {
  tile_ = tile;
  exposures_.assign(tile_pixels, {});
  observed_.assign(tile_pixels * stride_, 0);
  const std::size_t own = tile_pixels * sizeof(Exposure), more = observed_.size() * sizeof(double);
  if (sums.size() != own + more) return;
  sums.copy(reinterpret_cast<char*>(exposures_.data()), own);
  sums.copy(reinterpret_cast<char*>(observed_.data()), more, own);
}

TileSums Film::sums() const {
  return TileSums(reinterpret_cast<const char*>(exposures_.data()), exposures_.size() * sizeof(Exposure))
      .append(reinterpret_cast<const char*>(observed_.data()), observed_.size() * sizeof(double));
}

std::uint32_t Film::blank_channels(const Samples& samples) const {
  static const Samples::Plane zeros{};
  const auto is_blank = [&](const Samples::Plane& plane) {
    return std::memcmp(reinterpret_cast<const std::byte*>(plane.data()), zeros.data(),
                       samples.size * sizeof(float)) == 0;
  };
  std::uint32_t blank = 0;
  const Samples::Plane* planes = samples.observed.data();
  for (std::size_t c = 0; c < channels_.size(); planes += channels_[c++].planes())
    blank |= std::uint32_t{std::all_of(planes, planes + channels_[c].planes(), is_blank)} << c;
  return blank;
}

void Film::add(const Samples& samples) {
  const std::uint32_t blank = stride_ > 0 ? blank_channels(samples) : 0;
  for (int i = 0; i < samples.size;) {
    const std::uint32_t x = samples.x[i], y = samples.y[i];
    const std::size_t place = (y - tile_.y) * tile_side + (x - tile_.x);
    const int first = i;
    Exposure sum = exposures_[place];
    for (; i < samples.size && samples.x[i] == x && samples.y[i] == y; ++i) {
      if (has_alpha_ && samples.coverage[i] == 0) continue;
      const Vec3 color{samples.color[0][i], samples.color[1][i], samples.color[2][i]};
      const double brightness = (color.x() + color.y() + color.z()) * (1.0 / 3);
      sum.color += color;
      sum.coverage += samples.coverage[i];
      sum.square_brightness += brightness * brightness;
    }
    sum.samples += i - first;
    exposures_[place] = sum;
    if (stride_ > 0) add_observed(samples, first, i, blank, &observed_[place * stride_]);
  }
}

void Film::add_observed(const Samples& samples, int first, int end, std::uint32_t blank, double* sums) const {
  const Samples::Plane* planes = samples.observed.data();
  for (std::size_t c = 0; c < channels_.size(); planes += channels_[c++].planes()) {
    double* own = sums + starts_[c];
    const bool is_blank = (blank >> c & 1) != 0;
    if (channels_[c].kind == Channel::Kind::estimate) {
      EstimateSums sum = EstimateSums::at(own);
      if (is_blank && sum.squares == 0) continue;
      for (int i = first; i < end; ++i)
        sum.add({planes[0][i], planes[1][i], planes[2][i]}, samples.index[i] + 1);
      std::memcpy(own, &sum, sizeof sum);
      continue;
    }
    const bool weighted = channels_[c].kind == Channel::Kind::weighted;
    for (int k = 0; k < channels_[c].planes() && !is_blank; ++k) {
      double sum = own[k];
      for (int i = first; i < end; ++i)
        sum += weighted ? double{planes[k][i]} * samples.observed[weight_plane_][i] : planes[k][i];
      own[k] = sum;
    }
  }
}

double Film::covered(const Exposure& sum) const {
  if (!clear_glass_ || sum.coverage == 0) return sum.coverage;
  return double{alpha_of_glass(static_cast<float>(sum.coverage / sum.samples),
                               (sum.color / sum.samples).as<float>())} *
         sum.samples;
}

double Film::color_weight(const Exposure& sum) const {
  return has_alpha_ ? (sum.coverage > 0 ? covered(sum) : 1) : sum.samples;
}

Color Film::color_at(int place) const {
  return (exposures_[place].color / color_weight(exposures_[place])).as<float>();
}

float Film::alpha_at(int place) const {
  return has_alpha_ ? static_cast<float>(covered(exposures_[place]) / exposures_[place].samples) : 1;
}

float* Film::write_pixel(int place, float* pixel) const {
  const double* sums = observed_.data() + place * stride_;
  const int samples = exposures_[place].samples;
  const auto put = [&](const auto& value) { std::memcpy(pixel, &value, sizeof value); };
  for (std::size_t c = 0; c < channels_.size(); pixel += channels_[c++].pixel_floats()) {
    const auto put_means = [&](double weight) {
      for (int k = 0; k < channels_[c].width; ++k)
        pixel[k] = static_cast<float>(sums[starts_[c] + k] / weight);
    };
    switch (channels_[c].kind) {
      case Channel::Kind::color: put(color_at(place)); break;
      case Channel::Kind::coverage: put(alpha_at(place)); break;
      case Channel::Kind::estimate: put(EstimateSums::at(sums + starts_[c]).estimate(samples)); break;
      case Channel::Kind::mean: put_means(samples); break;
      case Channel::Kind::share: put_means(color_weight(exposures_[place])); break;
      case Channel::Kind::weighted: put_means(std::max(sums[weight_start_], 1e-9)); break;
      case Channel::Kind::weight: break;
    }
  }
  return pixel;
}

void Film::write(float* pixels) const {
  for (int y = 0; y < tile_.height; ++y) {
    for (int x = 0; x < tile_.width; ++x) pixels = write_pixel(y * tile_side + x, pixels);
  }
}

}  // namespace glint
