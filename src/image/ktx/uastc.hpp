#pragma once

#include <string_view>

#include "image/ktx/blocks.hpp"

namespace glint::ktx {

inline constexpr std::size_t uastc_block_bytes = 16;

/// The RGBA rows of an image, all of whose blocks are in `blocks`. Throws Error for an invalid one.
std::vector<std::uint8_t> decode_uastc(std::string_view blocks, BlockGrid grid);

}  // namespace glint::ktx
