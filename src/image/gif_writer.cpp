// GIF89a. All frames share one palette, and a frame stores only the pixels that change.
#include <gif_lib.h>

#include <algorithm>
#include <memory>

#include "base/fail.hpp"
#include "base/pixel_area.hpp"
#include "image/codecs.hpp"
#include "image/palette.hpp"

namespace glint {
namespace {

class GifFile {
 public:
  GifFile(int width, int height, const Palette& palette, bool loops, const Stamp& stamp)
      : width_(width), height_(height) {
    int error = 0;
    gif_.reset(EGifOpen(this, append, &error));
    if (!gif_) throw std::bad_alloc();
    EGifSetGifVersion(gif_.get(), true);
    std::array<GifColorType, 256> colors{};
    std::ranges::transform(palette, colors.begin(), [](const Levels& color) {
      return GifColorType{static_cast<GifByteType>(color[0]), static_cast<GifByteType>(color[1]),
                          static_cast<GifByteType>(color[2])};
    });
    const ColorMapObject map{
        .ColorCount = 256, .BitsPerPixel = 8, .SortFlag = false, .Colors = colors.data()};
    require(EGifPutScreenDesc(gif_.get(), width, height, 8, clear_index, &map));
    if (loops) {
      constexpr std::array<GifByteType, 3> for_ever{1, 0, 0};
      require(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
      require(EGifPutExtensionBlock(gif_.get(), 11, "NETSCAPE2.0"));
      require(EGifPutExtensionBlock(gif_.get(), for_ever.size(), for_ever.data()));
      require(EGifPutExtensionTrailer(gif_.get()));
    }
    require(EGifPutComment(gif_.get(), stamp.text().c_str()));
  }

  /// A frame with alpha is wiped afterwards, since a later one could not make its pixels clear again.
  void add(std::vector<std::uint8_t> indices, bool has_alpha, int centiseconds) {
    PixelArea area{0, 0, width_, height_};
    const bool is_change = !has_alpha && !shown_.empty();
    if (is_change) {
      area = leave_changes(indices);
    } else {
      shown_ = indices;
    }
    const GraphicsControlBlock control{has_alpha ? DISPOSE_BACKGROUND : DISPOSE_DO_NOT, false, centiseconds,
                                       has_alpha || is_change ? clear_index : NO_TRANSPARENT_COLOR};
    std::array<GifByteType, 4> extension{};
    EGifGCBToExtension(&control, extension.data());
    require(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()));
    require(EGifPutImageDesc(gif_.get(), area.x, area.y, area.width, area.height, false, nullptr));
    for (int y = area.y; y < area.y + area.height; ++y)
      require(EGifPutLine(gif_.get(), &indices[static_cast<std::size_t>(y) * width_ + area.x], area.width));
  }

  std::string finish() {
    gif_.reset();
    if (!bytes_.ends_with(';')) throw std::bad_alloc();
    return std::move(bytes_);
  }

 private:
  struct Closer {
    void operator()(GifFileType* gif) const { EGifCloseFile(gif, nullptr); }
  };

  static int append(GifFileType* gif, const GifByteType* data, int size) {
    try {
      static_cast<GifFile*>(gif->UserData)->bytes_.append(reinterpret_cast<const char*>(data), size);
      return size;
    } catch (const std::bad_alloc&) {
      return 0;
    }
  }

  void require(int status) const {
    if (status == GIF_ERROR) fail("giflib failed with error {}", gif_->Error);
  }

  /// Clears the pixels that are on show already, and returns an area that holds the rest.
  PixelArea leave_changes(std::vector<std::uint8_t>& indices) {
    int left = width_, top = height_, right = 0, bottom = 0;
    for (int y = 0; y < height_; ++y) {
      for (int x = 0; x < width_; ++x) {
        const std::size_t pixel = static_cast<std::size_t>(y) * width_ + x;
        if (indices[pixel] == shown_[pixel]) {
          indices[pixel] = clear_index;
          continue;
        }
        shown_[pixel] = indices[pixel];
        left = std::min(left, x);
        right = std::max(right, x + 1);
        top = std::min(top, y);
        bottom = y + 1;
      }
    }
    return bottom > 0 ? PixelArea{left, top, right - left, bottom - top} : PixelArea{0, 0, 1, 1};
  }

  int width_, height_;
  std::string bytes_;
  std::vector<std::uint8_t> shown_;
  std::unique_ptr<GifFileType, Closer> gif_;
};

}  // namespace

std::string encode_gif(const Raster& raster, const Stamp& stamp) {
  const Bitmap bitmap = bitmap_of(raster);
  ColorCensus census;
  census.add(bitmap);
  const Palette palette = census.palette();
  GifFile gif(bitmap.width, bitmap.height, palette, false, stamp);
  gif.add(palette_indices(bitmap, palette), bitmap.has_alpha, 0);
  return gif.finish();
}

std::string encode_gif_loop(const Loop& loop, const Stamp& stamp) {
  const Bitmap first = loop.bitmap(0);
  ColorCensus census;
  for (std::size_t i = 0; i < loop.frames; ++i) {
    const Bitmap frame = loop.bitmap(i);
    if (frame.width != first.width || frame.height != first.height) fail("its frames differ in size");
    census.add(frame);
  }
  const Palette palette = census.palette();
  GifFile gif(first.width, first.height, palette, true, stamp);
  for (std::size_t i = 0; i < loop.frames; ++i) {
    // Browsers show a delay below 2 as 10.
    const auto delay = std::clamp<std::int64_t>(loop.start_of(i + 1, 100) - loop.start_of(i, 100), 2, 65535);
    gif.add(palette_indices(loop.bitmap(i), palette), first.has_alpha, static_cast<int>(delay));
  }
  return gif.finish();
}

}  // namespace glint
