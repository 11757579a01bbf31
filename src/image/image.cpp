#include "glint/image.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/memory.hpp"
#include "image/any_channels.hpp"

namespace glint {

Image::Image(int width, int height, int channels) {
  if (width < 0 || height < 0 || std::int64_t{width} * height > limits::image_pixels || channels < 3 ||
      channels > 4) {
    fail("an image cannot have {}x{} pixels of {} channels", width, height, channels);
  }
  *this = image_of_any_channels(width, height, channels);
}

Image image_of_any_channels(int width, int height, int channels) {
  Image image;
  image.width_ = width;
  image.height_ = height;
  image.channels_ = channels;
  image.values_.reset(
      static_cast<float*>(allocate_zeroed(image.offset(0, height) * sizeof(float), Pages::small)));
  return image;
}

Image::Image(const Image& other)
    : Image(image_of_any_channels(other.width_, other.height_, other.channels_)) {
  std::ranges::copy(other.values(), values_.get());
}

Image& Image::operator=(const Image& other) {
  *this = Image(other);
  return *this;
}

void Image::Release::operator()(float* values) const { release_zeroed(values); }

}  // namespace glint
