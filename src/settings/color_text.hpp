#pragma once

#include <optional>
#include <string_view>

#include "glint/settings.hpp"

namespace glint {

inline constexpr std::string_view color_text_forms =
    "a name such as white, '#rrggbb', a number, or R,G,B from 0 to 1";

/// A colour as people type it, with no channel above `most`.
std::optional<SettingValue> color_from_text(const std::string& text, double most);

}  // namespace glint
