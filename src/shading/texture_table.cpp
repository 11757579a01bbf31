#include "shading/texture_table.hpp"

#include <map>
#include <tuple>

#include "base/parallel.hpp"
#include "base/srgb.hpp"

namespace glint {
namespace {

/// How much of a texel comes from each of those on its way along one axis of the level before. Under an odd
/// size it covers parts of three; weighing by area keeps the mean.
Float4 shares_of_taps(int index, int old_size) {
  if (old_size == 1) return Float4{1};
  if (old_size % 2 == 0) return Float4{0.5F, 0.5F};
  const int size = old_size / 2;
  return __builtin_convertvector(Int4{size - index, size, index + 1}, Float4) / static_cast<float>(old_size);
}

/// A texel of the level that follows `source`.
template <typename TexelAt>
Float4 merged(const Mipmap::Level& source, int x, int y, const TexelAt& texel_at) {
  const Float4 across = shares_of_taps(x, source.width), down = shares_of_taps(y, source.height);
  const int rows = std::min(source.height, 2 + source.height % 2);
  const int columns = std::min(source.width, 2 + source.width % 2);
  Float4 total{};
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i) total += across[i] * down[j] * texel_at(2 * x + i, 2 * y + j);
  }
  return total;
}

}  // namespace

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
  if ((full.width | full.height) % 2 != 0)
    return merged(full, x, y, [this](int column, int row) { return byte_texel(column, row); });
  return 0.25F * byte_texel(2 * x, 2 * y) + 0.25F * byte_texel(2 * x + 1, 2 * y) +
         0.25F * byte_texel(2 * x, 2 * y + 1) + 0.25F * byte_texel(2 * x + 1, 2 * y + 1);
}

Mipmap::Level Mipmap::halved(const Level& source) const {
  constexpr std::size_t large = std::size_t{1} << 20;  // Bytes.
  Level result{std::max(1, source.width / 2), std::max(1, source.height / 2), {}};
  if (levels_.size() == 1 && has_bytes() && bitmap_->bytes.size() > large) return result;
  result.values.resize(std::size_t{4} * result.width * result.height);
  parallel_chunks(result.height, 64, [&](std::size_t begin, std::size_t end) {
    for (std::size_t y = begin; y < end; ++y) {
      for (int x = 0; x < result.width; ++x) {
        const Float4 value = merged(source, x, static_cast<int>(y),
                                    [&](int column, int row) { return texel(source, column, row); });
        std::memcpy(&result.values[4 * (y * result.width + x)], &value, sizeof value);
      }
    }
  });
  return result;
}

namespace {

using SharedMipmaps = std::map<std::tuple<const Bitmap*, bool, bool>, std::shared_ptr<const Mipmap>>;

TextureRecord texture_record(const Texture& texture, SharedMipmaps& mipmaps) {
  const auto nested = [&](const std::shared_ptr<const Texture>& given) {
    return given ? std::make_shared<const TextureRecord>(texture_record(*given, mipmaps)) : nullptr;
  };
  TextureRecord record{texture,
                       FloatTransform(texture.transform),
                       {},
                       nested(texture.low_map),
                       nested(texture.high_map),
                       nested(texture.amount)};
  record.by_uv_alone = !texture.any_within([](const Texture& each) {
    return each.projection != Texture::Projection::uv || each.pattern == Texture::Pattern::attribute;
  });
  record.plain = !texture.low_map && !texture.high_map && !texture.luminance;
  if (texture.pattern != Texture::Pattern::image) return record;
  const bool with_levels = texture.filter == Texture::Filter::mipmap;
  auto& mipmap = mipmaps[{texture.bitmap.get(), texture.srgb, with_levels}];
  if (!mipmap) mipmap = std::make_shared<Mipmap>(texture.bitmap, texture.srgb, with_levels);
  record.mipmap = mipmap;
  return record;
}

}  // namespace

std::vector<TextureRecord> prepare_textures(const std::vector<Texture>& textures) {
  SharedMipmaps mipmaps;
  std::vector<TextureRecord> records;
  records.reserve(textures.size());
  for (const Texture& texture : textures) records.push_back(texture_record(texture, mipmaps));
  return records;
}

}  // namespace glint
