#pragma once

#include <stdexcept>

namespace glint {

/// Bad input or failed I/O. The message names the file, the place and the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace glint
