#include "batch/bytes.hpp"

#include "base/fail.hpp"

namespace glint {

Packer& put_tiles(Packer& packer, const std::vector<int>& tiles, const Canvas& canvas,
                  const TileRenderer& renderer) {
  packer.put(tiles);
  for (const int index : tiles) {
    const Tile tile = renderer.tile(index);
    for (int y = tile.y; y < tile.y + tile.height; ++y) packer.put_bytes(canvas.row(tile, y));
  }
  return packer;
}

std::vector<int> get_tiles(Unpacker& unpacker, Canvas& canvas, const TileRenderer& renderer, bool as_stored) {
  std::vector<float> light;
  std::vector<int> tiles = unpacker.get<std::vector<int>>();
  for (const int index : tiles) {
    if (index < 0 || index >= renderer.tile_count()) fail("the image has no tile {}", index);
    const Tile tile = renderer.tile(index);
    if (as_stored) {
      for (int y = tile.y; y < tile.y + tile.height; ++y) unpacker.get_bytes(canvas.row(tile, y));
    } else {
      light.resize(static_cast<std::size_t>(tile.width) * tile.height * canvas.channels());
      unpacker.get_bytes(std::as_writable_bytes(std::span(light)));
      canvas.paint(tile, light.data());
    }
  }
  return tiles;
}

}  // namespace glint
