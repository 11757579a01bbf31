#pragma once

#include <filesystem>
#include <string_view>

#include "stage/draft.hpp"

namespace glint {

/// Reads Eric Haines's Neutral File Format. `name` is for messages. Throws Error.
Draft read_nff(std::string_view text, std::string_view name);

/// The same scene, sooner, without holding all of the text. Gives nothing for a file that has an error, is
/// not plain UTF-8, or has an entity too long for the window: those are for read_nff.
std::optional<Draft> stream_nff(const std::filesystem::path& file, std::size_t window_size = 1 << 19);

}  // namespace glint
