#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace glint {

/// One centred line in rows of `width`, from 0 for paper to 255 for ink. Text that is too long loses its
/// start. Latin, Greek and Cyrillic are in a font that is built in, and so the same on every machine.
std::vector<std::uint8_t> draw_label(std::string_view text, int width, int height);

/// The same for any other script, in the helper glint-font-reader.
std::vector<std::uint8_t> shape_label(std::string_view text, int width, int height);

}  // namespace glint
