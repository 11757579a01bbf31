#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace glint {

/// One centred line of DejaVu Sans in rows of `width`, from 0 for paper to 255 for ink. Text that is too long
/// gets smaller, and then loses its start.
std::vector<std::uint8_t> draw_label(std::string_view text, int width, int height);

}  // namespace glint
