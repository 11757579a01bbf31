#include "shading/texture_table.hpp"

#include <map>
#include <tuple>

#include "base/parallel.hpp"
#include "base/srgb.hpp"

namespace glint {

Mipmap::Mipmap(std::shared_ptr<const Bitmap> bitmap, bool srgb, bool with_levels)
    : bitmap_(std::move(bitmap)), levels_{{bitmap_->width, bitmap_->height, {}}} {
  for (int byte = 0; byte < 256; ++byte) {
    decoded_[byte] = static_cast<float>(srgb ? srgb_to_linear(byte / 255.0) : byte / 255.0);
    alphas_[byte] = static_cast<float>(byte) / 255;
  }
  // Float files may hold NaN and infinity.
  const auto usable = [](float value) { return value == value ? std::clamp(value, -1e15F, 1e15F) : 0; };
  const bool encoded = srgb && !bitmap_->linear;
  if (encoded || std::ranges::any_of(bitmap_->floats, [&](float value) { return usable(value) != value; })) {
    std::vector<float>& values = levels_[0].values = bitmap_->floats;
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = encoded && i % 4 != 3 ? static_cast<float>(srgb_to_linear(values[i])) : usable(values[i]);
    }
  }
  while (with_levels && std::max(levels_.back().width, levels_.back().height) > 1) {
    levels_.push_back(halved(levels_.back()));
  }
}

Float4 Mipmap::half_size_texel(int x, int y) const {
  const Level& full = levels_[0];
  if ((full.width | full.height) % 2 != 0) return merged(full, x, y);
  return 0.25F * byte_texel(2 * x, 2 * y) + 0.25F * byte_texel(2 * x + 1, 2 * y) +
         0.25F * byte_texel(2 * x, 2 * y + 1) + 0.25F * byte_texel(2 * x + 1, 2 * y + 1);
}

Float4 Mipmap::merged(const Level& source, int x, int y) const {
  const int width = std::max(1, source.width / 2), height = std::max(1, source.height / 2);
  // Under an odd size a new texel covers parts of three old ones; weighing by area keeps the mean.
  const auto share = [](int index, int tap, int old_size, int new_size) {
    if (old_size == 1) return 1.0F;
    if (old_size % 2 == 0) return 0.5F;
    return static_cast<float>(tap == 0   ? new_size - index
                              : tap == 1 ? new_size
                                         : index + 1) /
           static_cast<float>(old_size);
  };
  const int rows = std::min(source.height, 2 + source.height % 2);
  const int columns = std::min(source.width, 2 + source.width % 2);
  Float4 total{};
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i)
      total += share(x, i, source.width, width) * share(y, j, source.height, height) *
               texel(source, 2 * x + i, 2 * y + j);
  }
  return total;
}

Mipmap::Level Mipmap::halved(const Level& source) const {
  constexpr std::size_t large = std::size_t{1} << 20;  // Bytes.
  Level result{std::max(1, source.width / 2), std::max(1, source.height / 2), {}};
  if (levels_.size() == 1 && has_bytes() && bitmap_->bytes.size() > large) return result;
  result.values.resize(std::size_t{4} * result.width * result.height);
  parallel_chunks(result.height, 64, [&](std::size_t begin, std::size_t end) {
    for (std::size_t y = begin; y < end; ++y) {
      for (int x = 0; x < result.width; ++x) {
        const Float4 value = merged(source, x, static_cast<int>(y));
        std::memcpy(&result.values[4 * (y * result.width + x)], &value, sizeof value);
      }
    }
  });
  return result;
}

std::vector<TextureRecord> prepare_textures(const std::vector<Texture>& textures) {
  std::map<std::tuple<const Bitmap*, bool, bool>, std::shared_ptr<const Mipmap>> mipmaps;
  std::vector<TextureRecord> records;
  for (const Texture& texture : textures) {
    TextureRecord& record =
        records.emplace_back(TextureRecord{texture, FloatTransform(texture.transform), {}});
    if (texture.pattern != Texture::Pattern::image) continue;
    const bool with_levels = texture.filter == Texture::Filter::mipmap;
    auto& mipmap = mipmaps[{texture.bitmap.get(), texture.srgb, with_levels}];
    if (!mipmap) mipmap = std::make_shared<Mipmap>(texture.bitmap, texture.srgb, with_levels);
    record.mipmap = mipmap;
  }
  return records;
}

}  // namespace glint
