#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "film/passes.hpp"
#include "glint/image.hpp"

namespace glint {

/// In the order of Pass.
const std::vector<std::string>& pass_names();

/// Reads names separated by commas. Throws Error.
std::vector<Pass> parse_passes(std::string_view list);

/// The colour pass, then each of `extra` once, in the order of Pass.
std::vector<Pass> with_color_pass(std::vector<Pass> extra);

/// "out.depth.png" for "out.png"; `output` itself for the colour pass.
std::filesystem::path pass_file(const std::filesystem::path& output, Pass pass);

/// Makes `image` what `file` is to hold, and returns its encoding. Float formats get the raw values, and
/// display formats a picture of them.
Display present_pass(Image& image, Pass pass, const std::filesystem::path& file, const Display& display);

}  // namespace glint
