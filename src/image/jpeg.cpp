#include <array>
#include <cstdio>
#include <vector>

// jpeglib.h needs <cstdio> before it, and jerror.h needs jpeglib.h.
#include <jpeglib.h>

#include <jerror.h>

#include "base/fail.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

/// Owns one of libjpeg's two kinds of state, and turns its errors into ours.
template <typename State>
class JpegCodec {
 public:
  JpegCodec() {
    state.err = jpeg_std_error(&errors_);
    state.client_data = this;
    errors_.error_exit = on_error;
    errors_.emit_message = on_message;
  }
  JpegCodec(const JpegCodec&) = delete;
  JpegCodec& operator=(const JpegCodec&) = delete;
  ~JpegCodec() { jpeg_destroy(common()); }

  template <typename Calls>
  void call(const Calls& calls) {
    if (runs_without_jump(on_failure_, calls)) return;
    if (errors_.msg_code == JWRN_JPEG_EOF) fail_truncated_image();
    std::array<char, JMSG_LENGTH_MAX> message{};
    errors_.format_message(common(), message.data());
    fail("{}", message.data());
  }

  State state{};

 private:
  j_common_ptr common() { return reinterpret_cast<j_common_ptr>(&state); }

  static void on_error(j_common_ptr common) {
    std::longjmp(static_cast<JpegCodec*>(common->client_data)->on_failure_, 1);
  }

  /// libjpeg only warns when it has to make up pixels. The warnings let through here lose none.
  static void on_message(j_common_ptr common, int level) {
    const int code = common->err->msg_code;
    const bool harmless = code == JWRN_EXTRANEOUS_DATA || code == JWRN_JFIF_MAJOR ||
                          code == JWRN_ADOBE_XFORM || code == JWRN_NOT_SEQUENTIAL;
    if (level < 0 && !harmless) on_error(common);
  }

  jpeg_error_mgr errors_{};
  std::jmp_buf on_failure_{};
};

/// Appends what libjpeg writes to a string.
struct JpegSink : jpeg_destination_mgr {
  JpegSink() : jpeg_destination_mgr{} {
    init_destination = [](j_compress_ptr state) { static_cast<JpegSink*>(state->dest)->grow(); };
    empty_output_buffer = [](j_compress_ptr state) -> boolean {
      static_cast<JpegSink*>(state->dest)->grow();
      return TRUE;
    };
    term_destination = [](j_compress_ptr state) {
      auto& self = *static_cast<JpegSink*>(state->dest);
      self.bytes.resize(self.bytes.size() - self.free_in_buffer);
    };
  }

  void grow() {
    free_in_buffer = 1 << 16;
    bytes.resize(bytes.size() + free_in_buffer);
    next_output_byte = reinterpret_cast<JOCTET*>(bytes.data() + bytes.size() - free_in_buffer);
  }

  std::string bytes;
};

/// CMYK files follow Photoshop, which stores 255 for no ink.
void inks_to_rgba(std::vector<std::uint8_t>& pixels) {
  for (std::size_t i = 0; i < pixels.size(); i += 4) {
    for (std::size_t c = 0; c < 3; ++c) pixels[i + c] = (pixels[i + c] * pixels[i + 3] + 127) / 255;
    pixels[i + 3] = 255;
  }
}

}  // namespace

std::string encode_jpeg(const Raster& raster, const Stamp& stamp) {
  constexpr int quality = 95;
  std::vector<std::uint8_t> levels(raster.row_bytes());
  const std::string comment = stamp.text();
  JpegSink sink;
  sink.bytes.reserve(raster.row_bytes() * raster.height);  // Growing would hold two copies for a moment.
  JpegCodec<jpeg_compress_struct> codec;
  codec.call([&, &state = codec.state] {
    jpeg_create_compress(&state);
    state.dest = &sink;
    state.image_width = raster.width;
    state.image_height = raster.height;
    state.input_components = 3;
    state.in_color_space = JCS_RGB;
    jpeg_set_defaults(&state);
    jpeg_set_quality(&state, quality, TRUE);
    // Colour at full resolution: rendered edges are sharp.
    state.comp_info[0].h_samp_factor = state.comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(&state, TRUE);
    jpeg_write_marker(&state, JPEG_COM, reinterpret_cast<const JOCTET*>(comment.data()), comment.size());
    while (state.next_scanline < state.image_height) {
      JSAMPROW row = levels.data();
      raster.fill_row(static_cast<int>(state.next_scanline), row);
      jpeg_write_scanlines(&state, &row, 1);
    }
    jpeg_finish_compress(&state);
  });
  return std::move(sink.bytes);
}

Bitmap decode_jpeg(std::string_view bytes) {
  JpegCodec<jpeg_decompress_struct> codec;
  jpeg_decompress_struct& state = codec.state;
  codec.call([&] {
    jpeg_create_decompress(&state);
    jpeg_mem_src(&state, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
    jpeg_read_header(&state, TRUE);
  });
  // An 8x8 block takes a bit at least, which is 512 pixels a byte; the rest is room for odd subsampling.
  Bitmap bitmap =
      sized_bitmap(state.image_width, state.image_height, static_cast<double>(bytes.size()) * 2048);
  bitmap.bytes.resize(value_count(bitmap));
  const bool inks = state.num_components == 4;
  codec.call([&] {
    state.out_color_space = inks ? JCS_CMYK : JCS_EXT_RGBA;
    jpeg_start_decompress(&state);
    while (state.output_scanline < state.output_height) {
      JSAMPROW row = bitmap.bytes.data() + std::size_t{4} * bitmap.width * state.output_scanline;
      jpeg_read_scanlines(&state, &row, 1);
    }
    jpeg_finish_decompress(&state);
  });
  if (inks) inks_to_rgba(bitmap.bytes);
  return bitmap;
}

}  // namespace glint
