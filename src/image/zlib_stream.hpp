#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace glint {

/// One zlib stream of `count` pieces of data, which are made and compressed in parallel. The bytes do not
/// depend on the number of threads. No piece may be empty.
std::string zlib_stream(std::size_t count,
                        const std::function<std::vector<std::uint8_t>(std::size_t)>& piece);

}  // namespace glint
