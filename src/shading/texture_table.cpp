#include "shading/texture_table.hpp"

#include <tuple>

#include "base/parallel.hpp"
#include "base/srgb.hpp"

namespace glint {

Mipmap::Mipmap(std::shared_ptr<const Bitmap> bitmap, bool srgb, bool with_levels)
    : bitmap_(std::move(bitmap)), levels_{{bitmap_->width, bitmap_->height, {}}} {
  for (int byte = 0; byte < 256; ++byte)
    decoded_[byte] = static_cast<float>(srgb ? srgb_to_linear(byte / 255.0) : byte / 255.0);
  if (srgb && !bitmap_->linear && bitmap_->bytes.empty()) {
    std::vector<Texel>& texels = levels_[0].texels;
    texels.resize(bitmap_->floats.size() / 4);
    for (std::size_t i = 0; i < bitmap_->floats.size(); ++i) {
      const float value = bitmap_->floats[i];
      texels[i / 4][i % 4] = i % 4 == 3 ? value : static_cast<float>(srgb_to_linear(value));
    }
  }
  while (with_levels && std::max(levels_.back().width, levels_.back().height) > 1) {
    levels_.push_back(halved(static_cast<int>(levels_.size()) - 1));
  }
}

Mipmap::Level Mipmap::halved(int level) const {
  const Level& source = levels_[level];
  Level result{std::max(1, source.width / 2), std::max(1, source.height / 2), {}};
  result.texels.resize(static_cast<std::size_t>(result.width) * result.height);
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
        Texel total{};
        for (int j = 0; j < rows; ++j) {
          for (int i = 0; i < columns; ++i) {
            const float weight =
                share(x, i, source.width, result.width) * share(y, j, source.height, result.height);
            const Texel old = texel(level, 2 * x + i, 2 * y + j);
            for (int channel = 0; channel < 4; ++channel) total[channel] += weight * old[channel];
          }
        }
        result.texels[static_cast<std::size_t>(y) * result.width + x] = total;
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
