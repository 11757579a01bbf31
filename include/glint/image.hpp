#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>

namespace glint {

/// Rows of float pixels from the top: RGB, or RGBA with straight (not premultiplied) alpha.
class Image {
 public:
  Image() = default;
  /// All zeros. `channels` is 3 or 4.
  Image(int width, int height, int channels = 3);
  Image(const Image& other);
  Image& operator=(const Image& other);
  Image(Image&&) noexcept = default;
  Image& operator=(Image&&) noexcept = default;
  ~Image() = default;

  int width() const { return width_; }
  int height() const { return height_; }
  int channels() const { return channels_; }

  float* pixel(int x, int y) { return values_.get() + offset(x, y); }
  const float* pixel(int x, int y) const { return values_.get() + offset(x, y); }
  std::span<float> values() { return {values_.get(), offset(0, height_)}; }
  std::span<const float> values() const { return {values_.get(), offset(0, height_)}; }

 private:
  struct Release {
    void operator()(float* values) const;
  };

  std::size_t offset(int x, int y) const { return (static_cast<std::size_t>(y) * width_ + x) * channels_; }

  int width_ = 0;
  int height_ = 0;
  int channels_ = 3;
  std::unique_ptr<float, Release> values_;
};

enum class ToneMap { clamp, reinhard, filmic, neutral };

/// How linear light becomes the levels of a PNG, JPEG or PPM. Float formats ignore it.
struct Display {
  static constexpr double srgb = 0;

  double gamma = srgb;  ///< `srgb`, or the exponent of a plain power law.
  double exposure = 0;  ///< In stops.
  ToneMap tone_map = ToneMap::clamp;
  int bits = 8;  ///< 8, or 16 for PNG and PPM.
  /// The length that one level of a depth pass stands for, in a 16-bit PNG.
  double depth_unit = 0.001;
};

/// Writes a linear image in the format that the extension names. An earlier file is replaced only by a
/// complete one. Throws Error.
void write_image(const Image& image, const std::filesystem::path& file, const Display& display = {});

}  // namespace glint
