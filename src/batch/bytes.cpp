#include "batch/bytes.hpp"

#include "base/fail.hpp"

namespace glint {

Packer& Packer::put_text(std::string_view text) {
  put<std::uint64_t>(text.size());
  bytes_.append(text);
  return *this;
}

Packer& Packer::put_tiles(const std::vector<int>& tiles, const Canvas& canvas, const TileRenderer& renderer) {
  put_list(tiles);
  for (const int index : tiles) {
    const Tile tile = renderer.tile(index);
    for (int y = tile.y; y < tile.y + tile.height; ++y) {
      const std::span<const std::byte> row = canvas.row(tile, y);
      bytes_.append(reinterpret_cast<const char*>(row.data()), row.size());
    }
  }
  return *this;
}

std::vector<int> Unpacker::get_tiles(Canvas& canvas, const TileRenderer& renderer, bool as_stored) {
  std::vector<float> light;
  std::vector<int> tiles = get_list<int>();
  for (const int index : tiles) {
    if (index < 0 || index >= renderer.tile_count()) fail("the image has no tile {}", index);
    const Tile tile = renderer.tile(index);
    if (as_stored) {
      for (int y = tile.y; y < tile.y + tile.height; ++y) take_into(canvas.row(tile, y));
    } else {
      light.resize(static_cast<std::size_t>(tile.width) * tile.height * canvas.channels());
      take_into(std::as_writable_bytes(std::span(light)));
      canvas.paint(tile, light.data());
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
