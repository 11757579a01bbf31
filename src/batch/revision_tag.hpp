#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "render/sampling_revision.hpp"
#include "scene/settings.hpp"

namespace glint {

/// Given the bytes of a render's file, has a path-traced PNG or EXR record the revision of the sampling.
std::string with_revision(std::string bytes, const RenderSettings& settings,
                          int revision = sampling_revision);

/// Nothing if the file's bytes record none, as with release 0.1.
std::optional<int> recorded_revision(std::string_view bytes);

}  // namespace glint
