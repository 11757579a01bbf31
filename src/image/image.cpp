#include "glint/image.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/memory.hpp"

namespace glint {

Image::Image(int width, int height, int channels) : width_(width), height_(height), channels_(channels) {
  if (width < 0 || height < 0 || std::int64_t{width} * height > limits::image_pixels || channels < 3 ||
      channels > 4) {
    fail("an image cannot have {}x{} pixels of {} channels", width, height, channels);
  }
  values_.reset(static_cast<float*>(allocate_zeroed(offset(0, height) * sizeof(float), Pages::small)));
}

Image::Image(const Image& other) : Image(other.width_, other.height_, other.channels_) {
  std::ranges::copy(other.values(), values_.get());
}

Image& Image::operator=(const Image& other) {
  *this = Image(other);
  return *this;
}

void Image::Release::operator()(float* values) const { release_zeroed(values); }

}  // namespace glint
