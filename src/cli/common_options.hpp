#pragma once

#include "batch/request.hpp"
#include "cli/command.hpp"
#include "glint/render.hpp"
#include "glint/scene.hpp"

// Options that several commands take.
namespace glint::cli {

/// --size, and the flags of the table of settings.
std::vector<Option> setting_options(Settings& target);

/// Those, and --set, --strict and the others that change a scene as it is loaded. Also makes `target`
/// print its warnings.
OptionGroup scene_options(LoadOptions& target);

/// Gathers the scene options, and any others of their kinds, so that a command's help reads at a glance.
std::vector<GroupLayout> scene_option_layout();

Option frames_option(BatchRequest& target, std::string help);
Option views_option(BatchRequest& target, std::string help);
Option threads_option(RenderOptions& target);
Option simd_option(RenderOptions& target);
Option shard_option(Shard& target);

}  // namespace glint::cli
