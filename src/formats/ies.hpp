#pragma once

#include <string>

#include "scene/photometry.hpp"

namespace glint {

/// Reads an IES LM-63 file of any year, from 1986 to 2019. `name` is for messages. Throws Error.
Photometry decode_ies(std::string bytes, const std::string& name);

}  // namespace glint
