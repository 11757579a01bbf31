#pragma once

namespace glint {

/// Raise this with any change to the noise of path-traced pixels. `glint test` then accepts older references
/// that differ in their noise alone. Release 0.1 is revision 1.
inline constexpr int sampling_revision = 4;

}  // namespace glint
