#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

// Telling the format of a scene or model. A format goes by its extension: in lower case, with the dot.
namespace glint {

/// The extension, but ".pbrt" for "a.pbrt.gz".
std::string format_of_name(const std::filesystem::path& name);

/// The format that the content shows, or else that of the name, which may be none that glint reads.
std::string format_of_bytes(std::string_view bytes, const std::filesystem::path& name);

/// `forced`, which has no dot, or if that is empty the same for a file. It reads only the start, and goes by
/// the name if it cannot.
std::string format_of_file(const std::filesystem::path& file, std::string_view forced = {});

}  // namespace glint
