#include <png.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <vector>

#include "base/fail.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

class PngReader {
 public:
  explicit PngReader(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error,
                                    [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {}
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  Bitmap read() {
    if (info_ == nullptr) throw std::bad_alloc();
    const auto file_bits = static_cast<double>(rest_.size()) * 8;
    call([&] {
      png_set_read_fn(png_, this, on_read);
      png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // Ours give the better message.
      // Some tools write wrong checksums on ancillary chunks. Of those only tRNS is parsed, and to drop it
      // would lose the transparency in silence.
      png_set_crc_action(png_, PNG_CRC_ERROR_QUIT, PNG_CRC_QUIET_USE);
      png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
      png_read_info(png_, info_);
    });
    constexpr double best_deflate_ratio = 1032;
    const int depth = png_get_bit_depth(png_, info_);
    Bitmap bitmap = sized_bitmap(png_get_image_width(png_, info_), png_get_image_height(png_, info_),
                                 file_bits * best_deflate_ratio / (depth * png_get_channels(png_, info_)));
    bitmap.has_alpha = (png_get_color_type(png_, info_) & PNG_COLOR_MASK_ALPHA) != 0 ||
                       png_get_valid(png_, info_, PNG_INFO_tRNS) != 0;
    std::vector<std::uint8_t> levels = read_rgba(bitmap.height, value_count(bitmap) * (depth == 16 ? 2 : 1));
    if (depth == 16) {
      bitmap.floats.resize(value_count(bitmap));
      for (std::size_t i = 0; i < bitmap.floats.size(); ++i) {
        bitmap.floats[i] = static_cast<float>(levels[2 * i] * 256 + levels[2 * i + 1]) / 65535;
      }
    } else {
      bitmap.bytes = std::move(levels);
    }
    return bitmap;
  }

 private:
  static void on_error(png_structp png, png_const_charp message) {
    auto& self = *static_cast<PngReader*>(png_get_error_ptr(png));
    std::snprintf(self.message_.data(), self.message_.size(), "%s", message);
    std::longjmp(self.on_failure_, 1);
  }

  static void on_read(png_structp png, png_bytep out, std::size_t count) {
    auto& self = *static_cast<PngReader*>(png_get_io_ptr(png));
    if (count > self.rest_.size()) png_error(png, "the file is truncated");
    std::copy_n(self.rest_.data(), count, out);
    self.rest_.remove_prefix(count);
  }

  template <typename Calls>
  void call(const Calls& calls) {
    if (!runs_without_jump(on_failure_, calls)) fail("{}", message_.data());
  }

  std::vector<std::uint8_t> read_rgba(int height, std::size_t size) {
    std::vector<std::uint8_t> levels(size);
    call([&] {
      png_set_expand(png_);
      png_set_gray_to_rgb(png_);
      png_set_add_alpha(png_, 0xFFFF, PNG_FILLER_AFTER);
      const int passes = png_set_interlace_handling(png_);
      png_read_update_info(png_, info_);
      for (int i = 0; i < passes * height; ++i) {
        png_read_row(png_, levels.data() + i % height * (size / height), nullptr);
      }
      png_read_end(png_, nullptr);
    });
    return levels;
  }

  std::string_view rest_;
  std::array<char, 200> message_{};
  std::jmp_buf on_failure_{};
  png_structp png_;
  png_infop info_;
};

}  // namespace

Bitmap decode_png(std::string_view bytes) { return PngReader(bytes).read(); }

}  // namespace glint
