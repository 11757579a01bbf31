#pragma once

#include "formats/json/value.hpp"

namespace glint {

/// Whether a scene uses nothing but the keys and types of the course's format, and those that leave its look
/// alone: names, comments, the image's size and `test`.
bool has_only_course_keys(const Json& scene);

}  // namespace glint
