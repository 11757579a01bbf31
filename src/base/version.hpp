#pragma once

#include <string_view>

namespace glint {

/// Such as "1.2.3".
std::string_view version();

}  // namespace glint
