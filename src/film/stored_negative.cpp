#include "film/stored_negative.hpp"

#include <cstring>

namespace glint {

// Checkpoints compare these bytes, so there must be no padding.
static_assert(sizeof(PackedPixel) == 60 && sizeof(PackedPixel::More) == 16);

void pack_pixel(const NegativePixel& pixel, NegativeForm form, std::byte* to) {
  const auto share = [](float value) {
    return static_cast<std::int16_t>(std::max(-1.0F, std::min(1.0F, value)) * PackedPixel::unit);
  };
  const PackedPixel own{
      pixel.seen.mean,
      pixel.depth,
      ShortColor(pixel.direct.mean),
      ShortColor(pixel.indirect.mean),
      ShortColor(pixel.glossy.mean),
      ShortColor(pixel.albedo.mean),
      ShortColor(pixel.shine),
      ShortNoise(pixel.direct),
      ShortNoise(pixel.indirect),
      ShortNoise(pixel.glossy),
      {share(pixel.normal.x), share(pixel.normal.y), share(pixel.normal.z), share(pixel.openness)}};
  std::memcpy(to, &own, sizeof own);
  if (form == NegativeForm::packed) return;
  const PackedPixel::More more{pixel.solid,
                               pixel.shadow.mean.x,
                               ShortNoise(pixel.seen),
                               ShortNoise(pixel.albedo),
                               ShortNoise(pixel.shadow),
                               0};
  std::memcpy(to + sizeof own, &more, sizeof more);
}

}  // namespace glint
