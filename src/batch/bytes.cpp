#include "batch/bytes.hpp"

#include "base/fail.hpp"

namespace glint {
namespace {

std::size_t tile_row_bytes(const Tile& tile, const Image& image) {
  return sizeof(float) * image.channels() * tile.width;
}

}  // namespace

Packer& Packer::put_text(std::string_view text) {
  put<std::uint64_t>(text.size());
  bytes_.append(text);
  return *this;
}

Packer& Packer::put_tiles(const std::vector<int>& tiles, const Image& image, const Renderer& renderer) {
  put_list(tiles);
  for (const int index : tiles) {
    const Tile tile = renderer.tile(index);
    for (int y = tile.y; y < tile.y + tile.height; ++y) {
      bytes_.append(reinterpret_cast<const char*>(image.pixel(tile.x, y)), tile_row_bytes(tile, image));
    }
  }
  return *this;
}

std::vector<int> Unpacker::get_tiles(Image& image, const Renderer& renderer) {
  std::vector<int> tiles = get_list<int>();
  for (const int index : tiles) {
    if (index < 0 || index >= renderer.tile_count()) fail("the image has no tile {}", index);
    const Tile tile = renderer.tile(index);
    for (int y = tile.y; y < tile.y + tile.height; ++y) {
      const std::string_view row = take(tile_row_bytes(tile, image));
      std::memcpy(image.pixel(tile.x, y), row.data(), row.size());
    }
  }
  return tiles;
}

std::string_view Unpacker::take(std::size_t count) {
  if (count > bytes_.size()) fail("the data ends too soon");
  const std::string_view taken = bytes_.substr(0, count);
  bytes_.remove_prefix(count);
  return taken;
}

}  // namespace glint
