#include "base/version.hpp"

namespace glint {

std::string_view version() { return GLINT_VERSION; }

}  // namespace glint
