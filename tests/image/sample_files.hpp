#pragma once

#include "base/files.hpp"

namespace glint::testing {

/// The bytes of a file in tests/image/samples.
inline std::string sample_image(const std::string& name) {
  return read_file(std::filesystem::path(GLINT_SAMPLE_IMAGES) / name);
}

}  // namespace glint::testing
