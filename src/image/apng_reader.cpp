// Animation as in the third edition of the PNG specification. libpng reads each frame as a file of its own.
#include "base/fail.hpp"
#include "image/codecs.hpp"
#include "image/frame_stack.hpp"
#include "image/png_chunks.hpp"

namespace glint {
namespace {

struct ApngFrame {
  std::string_view control;
  std::vector<std::string_view> data;

  std::uint32_t field(std::size_t at, std::size_t size) const {
    return from_big_endian(control.substr(at, size));
  }
  double seconds() const { return field(20, 2) / (field(22, 2) > 0 ? field(22, 2) : 100.0); }

  /// `shared` has the header first, then the chunks that all frames need.
  void lay_on(FrameStack& stack, const std::vector<PngChunk>& shared) const {
    const std::int64_t x = field(12, 4), y = field(16, 4);
    if (x + field(4, 4) > stack.shown().width || y + field(8, 4) > stack.shown().height || field(24, 1) > 2) {
      fail("a frame does not fit the image");
    }
    std::string png = "\x89PNG\r\n\x1A\n";
    append_png_chunk(png, "IHDR", std::string(control.substr(4, 8)).append(shared[0].data.substr(8)));
    for (std::size_t i = 1; i < shared.size(); ++i) append_png_chunk(png, shared[i].type, shared[i].data);
    for (const std::string_view piece : data) append_png_chunk(png, "IDAT", piece);
    append_png_chunk(png, "IEND", "");
    stack.lay(decode_png(png), static_cast<int>(x), static_cast<int>(y), field(25, 1) == 1,
              static_cast<FrameStack::Disposal>(field(24, 1)));
  }
};

}  // namespace

void list_png_planes(std::string_view bytes, ImagePlanes& planes) {
  Bitmap still = decode_png(bytes);
  std::vector<PngChunk> shared;
  std::vector<ApngFrame> frames;
  std::string_view animation;
  bool still_is_a_frame = false;
  for (const auto& [type, data] : chunks_of_png(bytes)) {
    if (type == "IHDR" || type == "PLTE" || type == "tRNS") shared.push_back({type, data});
    if (type == "acTL" && data.size() == 8) animation = data;
    if (type == "fcTL" && data.size() == 26) frames.push_back({data});
    if (frames.empty()) continue;
    if (type == "IDAT") frames.back().data.push_back(data);
    if (type == "fdAT" && data.size() >= 4) frames.back().data.push_back(data.substr(4));
    still_is_a_frame |= type == "IDAT";
  }
  if (animation.empty()) return planes.add("", std::move(still));
  if (frames.empty() || frames.size() != from_big_endian(animation.substr(0, 4)) ||
      shared[0].type != "IHDR") {
    fail("it has {} frames, and claims {}", frames.size(), from_big_endian(animation.substr(0, 4)));
  }
  planes.plays = static_cast<int>(from_big_endian(animation.substr(4)));
  FrameStack stack({still.width, still.height});
  for (const ApngFrame& frame : frames) {
    if (!planes.is_full()) frame.lay_on(stack, shared);
    planes.add_frame(stack.shown(), frame.seconds());
  }
  if (!still_is_a_frame) planes.add("the still image", std::move(still));
}

}  // namespace glint
