#pragma once

#include <optional>
#include <string>
#include <string_view>

// Named text in an encoded image: a PNG's tEXt chunk, or an EXR's string attribute. Other formats have none.
namespace glint {

/// `file` comes from encode_image. `name` is ASCII, of at most 31 characters.
std::string with_text_tag(std::string file, const std::string& name, const std::string& text);

/// Nothing if the tag is missing, or the file is damaged.
std::optional<std::string> find_text_tag(std::string_view file, const std::string& name);

}  // namespace glint
