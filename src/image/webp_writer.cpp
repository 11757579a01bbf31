// WebP is written without loss, so it has the levels that a PNG would.
#include <webp/encode.h>
#include <webp/mux.h>

#include <algorithm>
#include <memory>

#include "base/fail.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

WebPConfig lossless_webp() {
  WebPConfig config;
  constexpr int effort = 2;  // Of 9. More is several times as slow, for a few percent.
  if (WebPConfigInit(&config) == 0 || WebPConfigLosslessPreset(&config, effort) == 0)
    fail("libwebp is not the version that glint was built for");
  config.exact = 1;
  return config;
}

struct WebpFrame : WebPPicture {
  explicit WebpFrame(const Bitmap& bitmap) : WebPPicture{} {
    WebPPictureInit(this);
    use_argb = 1;
    width = bitmap.width;
    height = bitmap.height;
    if (WebPPictureImportRGBA(this, bitmap.bytes.data(), 4 * width) == 0) throw std::bad_alloc();
  }
  WebpFrame(const WebpFrame&) = delete;
  WebpFrame& operator=(const WebpFrame&) = delete;
  ~WebpFrame() { WebPPictureFree(this); }
};

/// XMP is WebP's one place for text.
std::string stamped_webp(const WebPData& file, const Stamp& stamp) {
  const std::string xmp = fmt::format(
      R"(<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">)"
      R"(<rdf:Description rdf:about="" xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmp:CreatorTool="{}"/>)"
      "</rdf:RDF></x:xmpmeta>",
      stamp.text());
  const WebPData chunk{reinterpret_cast<const std::uint8_t*>(xmp.data()), xmp.size()};
  const std::unique_ptr<WebPMux, decltype(&WebPMuxDelete)> mux(WebPMuxCreate(&file, 0), WebPMuxDelete);
  WebPData data{};
  const std::unique_ptr<WebPData, void (*)(WebPData*)> owner(&data, WebPDataClear);
  if (WebPMuxSetChunk(mux.get(), "XMP ", &chunk, 0) != WEBP_MUX_OK ||
      WebPMuxAssemble(mux.get(), &data) != WEBP_MUX_OK)
    throw std::bad_alloc();
  return {reinterpret_cast<const char*>(data.bytes), data.size};
}

}  // namespace

std::string encode_webp(const Raster& raster, const Stamp& stamp) {
  const WebPConfig config = lossless_webp();
  WebpFrame frame(bitmap_of(raster));
  WebPMemoryWriter writer;
  WebPMemoryWriterInit(&writer);
  const std::unique_ptr<WebPMemoryWriter, decltype(&WebPMemoryWriterClear)> owner(&writer,
                                                                                  WebPMemoryWriterClear);
  frame.writer = WebPMemoryWrite;
  frame.custom_ptr = &writer;
  if (WebPEncode(&config, &frame) == 0)
    fail("libwebp failed with error {}", static_cast<int>(frame.error_code));
  return stamped_webp({writer.mem, writer.size}, stamp);
}

std::string encode_webp_loop(const Loop& loop, const Stamp& stamp) {
  const WebPConfig config = lossless_webp();
  WebPAnimEncoderOptions options;
  WebPAnimEncoderOptionsInit(&options);
  options.anim_params = {.bgcolor = 0, .loop_count = 0};
  std::unique_ptr<WebPAnimEncoder, decltype(&WebPAnimEncoderDelete)> encoder(nullptr, WebPAnimEncoderDelete);
  const auto require = [&](int success) {
    if (success == 0) fail("libwebp failed: {}", WebPAnimEncoderGetError(encoder.get()));
  };
  // A frame lasts from a millisecond to 2^24 of them.
  const auto milliseconds = [&](std::size_t frame) {
    const std::int64_t time =
        std::max<std::int64_t>(loop.start_of(frame, 1000), static_cast<std::int64_t>(frame));
    if (time > INT32_MAX) fail("it would last over 24 days");
    return static_cast<int>(time);
  };
  for (std::size_t i = 0; i < loop.frames; ++i) {
    WebpFrame frame(loop.bitmap(i));
    if (!encoder) encoder.reset(WebPAnimEncoderNew(frame.width, frame.height, &options));
    if (!encoder) throw std::bad_alloc();
    require(WebPAnimEncoderAdd(encoder.get(), &frame, milliseconds(i), &config));
  }
  require(WebPAnimEncoderAdd(encoder.get(), nullptr, milliseconds(loop.frames), nullptr));
  WebPData data{};
  const std::unique_ptr<WebPData, void (*)(WebPData*)> owner(&data, WebPDataClear);
  require(WebPAnimEncoderAssemble(encoder.get(), &data));
  return stamped_webp(data, stamp);
}

}  // namespace glint
