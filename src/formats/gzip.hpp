#pragma once

#include <string>
#include <string_view>

namespace glint {

/// What a gzip or zlib stream holds, or several that were joined. It stops at the byte after the first
/// `most`, and memory grows only as they really come. `name` is for messages. Throws Error.
std::string gunzipped(std::string_view packed, std::size_t most, const std::string& name);

/// The bytes of a file that may be gzip. Throws Error.
std::string without_gzip(std::string bytes, const std::string& name);

}  // namespace glint
