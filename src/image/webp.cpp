#include <webp/decode.h>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

void require_webp_success(VP8StatusCode status) {
  if (status == VP8_STATUS_NOT_ENOUGH_DATA) fail_truncated_image();
  if (status == VP8_STATUS_OUT_OF_MEMORY) throw std::bad_alloc();
  if (status != VP8_STATUS_OK) fail("its data is damaged");
}

}  // namespace

Bitmap decode_webp(std::string_view bytes) {
  const auto* data = reinterpret_cast<const std::uint8_t*>(bytes.data());
  WebPDecoderConfig config{};
  if (WebPInitDecoderConfig(&config) == 0) fail("libwebp is not the version that glint was built for");
  require_webp_success(WebPGetFeatures(data, bytes.size(), &config.input));
  if (config.input.has_animation != 0) fail("it is an animation");
  // One colour takes a few bytes at any size.
  Bitmap bitmap = sized_bitmap(config.input.width, config.input.height, limits::image_pixels);
  bitmap.has_alpha = config.input.has_alpha != 0;
  bitmap.bytes.resize(value_count(bitmap));
  config.output.colorspace = MODE_RGBA;
  config.output.is_external_memory = 1;
  config.output.u.RGBA = {bitmap.bytes.data(), 4 * bitmap.width, bitmap.bytes.size()};
  require_webp_success(WebPDecode(data, bytes.size(), &config));
  return bitmap;
}

}  // namespace glint
