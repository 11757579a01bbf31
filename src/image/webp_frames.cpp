#include <webp/demux.h>

#include <memory>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "image/codecs.hpp"

namespace glint {

void list_webp_planes(std::string_view bytes, ImagePlanes& planes) {
  const WebPData data{reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()};
  WebPBitstreamFeatures features{};
  if (WebPGetFeatures(data.bytes, data.size, &features) != VP8_STATUS_OK || features.has_animation == 0) {
    return planes.add("", decode_webp(bytes));
  }
  Bitmap shown = sized_bitmap(features.width, features.height, limits::image_pixels);
  shown.has_alpha = true;
  // With no options it gives RGBA with straight alpha.
  const std::unique_ptr<WebPAnimDecoder, decltype(&WebPAnimDecoderDelete)> decoder(
      WebPAnimDecoderNew(&data, nullptr), WebPAnimDecoderDelete);
  WebPAnimInfo info{};
  if (!decoder || WebPAnimDecoderGetInfo(decoder.get(), &info) == 0 || info.frame_count == 0)
    fail("its data is damaged or cut short");
  planes.tick = 0.001;
  planes.plays = static_cast<int>(info.loop_count);
  for (int number = 1; number <= static_cast<int>(info.frame_count); ++number) {
    std::uint8_t* pixels = nullptr;
    int end = 0;
    if (!planes.is_full() && WebPAnimDecoderGetNext(decoder.get(), &pixels, &end) == 0)
      fail("frame {} is damaged", number);
    if (planes.wants_next()) shown.bytes.assign(pixels, pixels + value_count(shown));
    WebPIterator frame{};
    WebPDemuxGetFrame(WebPAnimDecoderGetDemuxer(decoder.get()), number, &frame);
    planes.add_frame(shown, frame.duration * planes.tick);
    WebPDemuxReleaseIterator(&frame);
  }
}

}  // namespace glint
