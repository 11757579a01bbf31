// All frames of a GIF, as browsers show them: on a clear background.
#include <gif_lib.h>

#include <algorithm>
#include <memory>

#include "base/fail.hpp"
#include "image/codecs.hpp"
#include "image/frame_stack.hpp"

namespace glint {
namespace {

int take_gif_bytes(GifFileType* gif, GifByteType* out, int count) {
  auto& rest = *static_cast<std::string_view*>(gif->UserData);
  const std::size_t taken = rest.copy(reinterpret_cast<char*>(out), count);
  rest.remove_prefix(taken);
  return static_cast<int>(taken);
}

[[noreturn]] void fail_gif(int error) {
  if (error == D_GIF_ERR_READ_FAILED) fail_truncated_image();
  fail("{}", GifErrorString(error) != nullptr ? GifErrorString(error) : "its data is damaged");
}

Bitmap gif_patch(const SavedImage& image, const ColorMapObject* global_colors, int clear) {
  const GifImageDesc& place = image.ImageDesc;
  const ColorMapObject* colors = place.ColorMap != nullptr ? place.ColorMap : global_colors;
  if (colors == nullptr) fail("a frame has no palette");
  Bitmap patch{place.Width, place.Height};
  patch.bytes.resize(value_count(patch));
  for (std::size_t i = 0; i < patch.bytes.size(); i += 4) {
    const int index = image.RasterBits[i / 4];
    if (index == clear || index >= colors->ColorCount) continue;
    const auto [red, green, blue] = colors->Colors[index];
    std::ranges::copy(std::array<std::uint8_t, 4>{red, green, blue, 255}, &patch.bytes[i]);
  }
  return patch;
}

/// Netscape's extension counts the repeats after the first play.
int gif_plays(const SavedImage& first) {
  for (int i = 1; i < first.ExtensionBlockCount; ++i) {
    const ExtensionBlock &name = first.ExtensionBlocks[i - 1], &data = first.ExtensionBlocks[i];
    const std::string_view text(reinterpret_cast<const char*>(name.Bytes), name.ByteCount);
    if (text != "NETSCAPE2.0" || data.ByteCount < 3) continue;
    const int repeats = data.Bytes[1] + 256 * data.Bytes[2];
    return repeats == 0 ? 0 : repeats + 1;
  }
  return 1;
}

}  // namespace

void list_gif_planes(std::string_view bytes, ImagePlanes& planes) {
  int error = 0;
  std::string_view rest = bytes;
  const std::unique_ptr<GifFileType, void (*)(GifFileType*)> gif(
      DGifOpen(&rest, take_gif_bytes, &error), [](GifFileType* open) { DGifCloseFile(open, nullptr); });
  if (!gif) fail_gif(error);
  // A 12-bit code stands for up to 4096 pixels.
  FrameStack stack(sized_bitmap(gif->SWidth, gif->SHeight, static_cast<double>(bytes.size()) * 4096));
  if (DGifSlurp(gif.get()) != GIF_OK || gif->ImageCount == 0) fail_gif(gif->Error);
  planes.tick = 0.01;
  planes.plays = gif_plays(gif->SavedImages[0]);
  for (int i = 0; i < gif->ImageCount; ++i) {
    GraphicsControlBlock control{};
    DGifSavedExtensionToGCB(gif.get(), i, &control);
    const SavedImage& image = gif->SavedImages[i];
    if (!planes.is_full()) {
      using enum FrameStack::Disposal;
      stack.lay(gif_patch(image, gif->SColorMap, control.TransparentColor), image.ImageDesc.Left,
                image.ImageDesc.Top, true,
                control.DisposalMode == DISPOSE_BACKGROUND ? cleared
                : control.DisposalMode == DISPOSE_PREVIOUS ? restored
                                                           : kept);
    }
    planes.add_frame(stack.shown(), control.DelayTime * planes.tick);
  }
}

}  // namespace glint
