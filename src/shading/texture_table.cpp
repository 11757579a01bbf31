#include "shading/texture_table.hpp"

#include <map>
#include <tuple>

#include "base/parallel.hpp"
#include "base/srgb.hpp"

namespace glint {

Mipmap::Mipmap(std::shared_ptr<const Bitmap> bitmap, bool srgb, bool with_levels)
    : bitmap_(std::move(bitmap)), levels_{{bitmap_->width, bitmap_->height, {}}} {
  for (int byte = 0; byte < 256; ++byte)
    decoded_[byte] = static_cast<float>(srgb ? srgb_to_linear(byte / 255.0) : byte / 255.0);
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

Mipmap::Level Mipmap::halved(const Level& source) const {
  Level result{std::max(1, source.width / 2), std::max(1, source.height / 2), {}};
  result.values.resize(std::size_t{4} * result.width * result.height);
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
  parallel_chunks(result.height, 64, [&](std::size_t begin, std::size_t end) {
    for (auto y = static_cast<int>(begin); y < static_cast<int>(end); ++y) {
      for (int x = 0; x < result.width; ++x) {
        Float4 total{};
        for (int j = 0; j < rows; ++j) {
          for (int i = 0; i < columns; ++i) {
            const float weight =
                share(x, i, source.width, result.width) * share(y, j, source.height, result.height);
            total += weight * texel(source, 2 * x + i, 2 * y + j);
          }
        }
        std::memcpy(&result.values[4 * (static_cast<std::size_t>(y) * result.width + x)], &total,
                    sizeof total);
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
