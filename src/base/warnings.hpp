#pragma once

#include <functional>
#include <string>

#include "glint/error.hpp"
#include "glint/scene.hpp"

namespace glint {

/// Takes a warning that names the file, the place and the cause. It throws Error when loading is strict.
using Warn = std::function<void(const std::string&)>;

inline Warn warnings_for(const LoadOptions& options) {
  return [strict = options.strict, on_warning = options.on_warning](const std::string& message) {
    if (strict) throw Error(message);
    if (on_warning) on_warning(message);
  };
}

}  // namespace glint
