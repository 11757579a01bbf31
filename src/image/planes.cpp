#include "image/planes.hpp"

#include "base/fail.hpp"
#include "base/isolation.hpp"
#include "base/limits.hpp"

namespace glint {

void ImagePlanes::add(std::string name, Bitmap bitmap) {
  const std::int64_t size = std::int64_t{bitmap.width} * bitmap.height;
  if ((pixels += size) > limits::file_pixels) {
    fail("its frames and layers pass the limit of {} pixels in all", limits::file_pixels);
  }
  if (!wants_next()) bitmap = {};
  held_bytes += bitmap.bytes.size() + sizeof(float) * bitmap.floats.size();
  list.push_back({std::move(name), 0, std::move(bitmap)});
}

void ImagePlanes::add_frame(const Bitmap& shown, double seconds) {
  if (!is_full()) allow_for_unpacked(static_cast<std::size_t>(shown.width) * shown.height);
  add(fmt::format("frame {}", list.size() + 1), wants_next() ? shown : Bitmap{shown.width, shown.height});
  list.back().seconds = seconds;
}

}  // namespace glint
