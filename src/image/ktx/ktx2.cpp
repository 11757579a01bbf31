#include <optional>
#include <utility>

#include "base/isolation.hpp"
#include "base/limits.hpp"
#include "base/srgb.hpp"
#include "image/codecs.hpp"
#include "image/ktx/container.hpp"
#include "image/ktx/etc1s.hpp"
#include "image/ktx/supercompression.hpp"
#include "image/ktx/uastc.hpp"
#include "image/rearranging.hpp"

namespace glint::ktx {
namespace {

/// The images of a file's largest level.
class LargestLevel {
 public:
  explicit LargestLevel(const Container& ktx)
      : ktx_(ktx),
        sized_(sized_bitmap(ktx.width, ktx.height, limits::image_pixels)),
        grid_{sized_.width, sized_.height} {
    if (!ktx.unknown.empty()) fail("cannot read its {}; use ETC1S, UASTC or 8 bits a channel", ktx.unknown);
    const std::size_t pixels = value_count(sized_) / 4;
    // The level is unpacked as a whole.
    if (std::cmp_greater(pixels * ktx.images(), limits::image_pixels)) {
      fail("it claims {} images of {}x{} pixels; the limit is {} in all", ktx.images(), ktx.width, ktx.height,
           limits::image_pixels);
    }
    allow_for_unpacked(pixels * (ktx.images() - 1));
    if (ktx.encoding == Encoding::etc1s) {
      codebooks_.emplace(ktx.global_data, ktx.images_of_all_levels);
    } else {
      image_bytes_ =
          ktx.encoding == Encoding::uastc ? grid_.count() * uastc_block_bytes : pixels * ktx.texel_bytes;
      unpacked_ = unpacked_level(ktx, image_bytes_ * ktx.images());
    }
  }

  const Bitmap& sized() const { return sized_; }

  Bitmap image(std::size_t index) const {
    Bitmap bitmap = sized_;
    bitmap.bytes = stored_texels(index);
    put_channels_in_order(bitmap);
    if (ktx_.runs_left || ktx_.runs_up) bitmap = mirrored(bitmap, ktx_.runs_left, ktx_.runs_up);
    if (ktx_.premultiplied && bitmap.has_alpha) make_premultiplied_floats(bitmap);
    return bitmap;
  }

 private:
  /// Four bytes each.
  std::vector<std::uint8_t> stored_texels(std::size_t index) const {
    if (codebooks_) return codebooks_->decode(ktx_.level, index, grid_);
    const std::string_view bytes = std::string_view(unpacked_).substr(index * image_bytes_, image_bytes_);
    if (ktx_.encoding == Encoding::uastc) return decode_uastc(bytes, grid_);
    std::vector<std::uint8_t> texels(value_count(sized_));
    for (std::size_t i = 0; i < texels.size() / 4; ++i)
      std::memcpy(&texels[4 * i], &bytes[ktx_.texel_bytes * i], ktx_.texel_bytes);
    return texels;
  }

  void put_channels_in_order(Bitmap& bitmap) const {
    constexpr std::string_view names = "rgba01";
    std::array<std::size_t, 4> sources{};
    for (int c = 0; c < 4; ++c) {
      sources[c] = names.find(ktx_.swizzle[c]);
      if (sources[c] < 4) sources[c] = names.find(ktx_.stored_channels[sources[c]]);
    }
    bitmap.has_alpha = names[sources[3]] != '1';
    for (std::size_t i = 0; i < bitmap.bytes.size(); i += 4) {
      std::uint8_t* texel = &bitmap.bytes[i];
      const std::array<std::uint8_t, 6> values{texel[0], texel[1], texel[2], texel[3], 0, 255};
      for (int c = 0; c < 4; ++c) texel[c] = values[sources[c]];
    }
  }

  /// It is the light that was multiplied by alpha, not its sRGB levels.
  void make_premultiplied_floats(Bitmap& bitmap) const {
    bitmap.floats.resize(bitmap.bytes.size());
    for (std::size_t i = 0; i < bitmap.bytes.size(); ++i) {
      const double value = bitmap.bytes[i] / 255.0;
      bitmap.floats[i] = static_cast<float>(ktx_.srgb && i % 4 != 3 ? srgb_to_linear(value) : value);
    }
    bitmap.bytes = std::vector<std::uint8_t>();
    bitmap.linear = ktx_.srgb;
    bitmap.premultiplied = true;
  }

  Container ktx_;
  Bitmap sized_;
  BlockGrid grid_;
  std::optional<Etc1sCodebooks> codebooks_;
  std::size_t image_bytes_ = 0;
  std::string unpacked_;
};

/// As in "layer 2, face 5". A file's only image has no name.
std::string ktx_image_name(const Container& ktx, std::size_t index) {
  std::string name;
  for (const auto& [word, count] :
       {std::pair{"slice", ktx.slices}, {"face", ktx.faces}, {"layer", ktx.layers}}) {
    if (count > 1) name = fmt::format("{} {}{}{}", word, index % count + 1, name.empty() ? "" : ", ", name);
    index /= count;
  }
  return name;
}

}  // namespace
}  // namespace glint::ktx

namespace glint {

Bitmap decode_ktx2(std::string_view bytes) {
  const ktx::Container file = ktx::read_container(bytes);
  if (file.images() > 1)
    fail("it is {} of {} images, not one picture", file.faces > 1 ? "a cube map" : "a stack", file.images());
  return ktx::LargestLevel(file).image(0);
}

std::string unreadable_ktx2_kind(std::string_view bytes) {
  try {
    const ktx::Container file = ktx::read_container(bytes);
    return file.images() == 1 ? file.unknown : file.faces > 1 ? "cube map" : "stack";
  } catch (const Error&) {
    return {};  // The decoder reports damage.
  }
}

void list_ktx2_planes(std::string_view bytes, ImagePlanes& planes) {
  const ktx::Container file = ktx::read_container(bytes);
  const ktx::LargestLevel level(file);
  for (std::size_t i = 0; i < file.images(); ++i)
    planes.add(ktx::ktx_image_name(file, i), planes.wants_next() ? level.image(i) : level.sized());
}

}  // namespace glint
