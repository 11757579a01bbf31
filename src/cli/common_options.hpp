#pragma once

#include "batch/shard.hpp"
#include "cli/command.hpp"
#include "glint/render.hpp"
#include "glint/scene.hpp"

// Options that several commands take.
namespace glint::cli {

/// --size, --spp, --set, --strict and the others that change a scene as it is loaded. Also makes `target`
/// print its warnings.
OptionGroup scene_options(LoadOptions& target);

Option threads_option(RenderOptions& target);
Option simd_option(RenderOptions& target);
Option shard_option(Shard& target);

}  // namespace glint::cli
