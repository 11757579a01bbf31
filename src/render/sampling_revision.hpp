#pragma once

namespace glint {

/// Raise this with any change to the noise of path-traced pixels. `glint test` then accepts references of
/// the same fingerprint that differ in their noise alone, and --resume leaves older checkpoints alone.
inline constexpr int sampling_revision = 8;

}  // namespace glint
