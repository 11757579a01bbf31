#pragma once

#include <string_view>

#include "scene/up_habit.hpp"

namespace glint {

/// For a format that cannot say which way is up: what is usual for it, or for the program that signed the
/// file.
UpHabit up_habit_of_writer(std::string_view bytes, std::string_view format);

}  // namespace glint
