#pragma once

namespace glint {

/// What is known of the axis that points up in a model, before its shape is looked at.
enum class UpHabit {
  stated,    ///< Its format says, and its reader has turned it so that y is up.
  printing,  ///< Its format is for printing or CAD, where z is up.
  mostly_y,  ///< This and the next are the habit of the program that wrote it.
  mostly_z,
  unknown,
};

}  // namespace glint
