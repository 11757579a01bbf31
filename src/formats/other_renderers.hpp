#pragma once

#include <set>

#include "formats/models/model.hpp"
#include "stage/draft.hpp"

// The way in for the scenes of Mitsuba and pbrt. They may be a stranger's, and so read only what a model may.
namespace glint {

/// Whether its name ends as one of theirs does, in any letter case.
bool is_named_as_other_renderers(const std::filesystem::path& file);

/// Adds the scene in `bytes` to the draft, and sets its camera and settings. Of the options, the
/// access and the format count. Returns the names among
/// `definitions` that it asked for. Throws Error.
std::set<std::string> read_other_renderers_scene(std::string bytes, const std::filesystem::path& file,
                                                 const ModelOptions& options, const Definitions& definitions,
                                                 const Warn& warn, Draft& draft);

/// Whether the file is one of their scenes or a part of one, sound or broken, and not some other XML.
bool is_other_renderers_file(const std::filesystem::path& file);

/// The canonical paths of what it includes, directly or through others, as far as it can be read.
std::set<std::filesystem::path> other_renderers_includes(const std::filesystem::path& file,
                                                         const LoadOptions& options);

}  // namespace glint
