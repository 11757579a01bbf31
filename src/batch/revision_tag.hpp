#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "render/sampling_revision.hpp"
#include "scene/settings.hpp"

namespace glint {

/// The bytes of a render's file. A path-traced PNG or EXR records the revision of the sampling. Throws Error.
std::string encode_render(const Image& image, const std::filesystem::path& file,
                          const RenderSettings& settings, int revision = sampling_revision);

/// Nothing if the file's bytes record none, as with release 0.1.
std::optional<int> recorded_revision(std::string_view bytes);

}  // namespace glint
