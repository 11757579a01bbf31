#pragma once

#include <vector>

#include "base/packing.hpp"
#include "render/renderer.hpp"

namespace glint {

/// The tiles' indices, and their pixels as the canvas stores them.
Packer& put_tiles(Packer& packer, const std::vector<int>& tiles, const Canvas& canvas,
                  const TileRenderer& renderer);

/// Copies the pixels onto the canvas, and returns the tiles' indices. They are from a canvas of light, or
/// with `as_stored` from one just like this. Throws Error if they do not fit.
std::vector<int> get_tiles(Unpacker& unpacker, Canvas& canvas, const TileRenderer& renderer, bool as_stored);

}  // namespace glint
