#pragma once

#include <string>

#include "image/ktx/container.hpp"

namespace glint::ktx {

/// The largest level without its Zstandard or zlib compression. It must come to `size` bytes. Throws Error.
std::string unpacked_level(const Container& ktx, std::uint64_t size);

}  // namespace glint::ktx
