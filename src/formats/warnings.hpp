#pragma once

#include <functional>
#include <string>

namespace glint {

/// Takes a warning that names the file, the place and the cause. It throws Error when loading is strict.
using Warn = std::function<void(const std::string&)>;

}  // namespace glint
