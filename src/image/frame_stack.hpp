#pragma once

#include "base/pixel_area.hpp"
#include "image/bitmap.hpp"

namespace glint {

/// What is on show in a GIF or an APNG, whose frames are patches over those before.
class FrameStack {
 public:
  /// What becomes of a patch's area when its time is up.
  enum class Disposal { kept, cleared, restored };

  /// `sized` has no pixels yet.
  explicit FrameStack(Bitmap sized) : shown_(std::move(sized)) { shown_.has_alpha = true; }

  const Bitmap& shown() const { return shown_; }
  /// All patches have one depth. What lies beyond the edge is cut off.
  void lay(const Bitmap& patch, int x, int y, bool blends, Disposal disposal);

 private:
  Bitmap shown_, before_;
  PixelArea area_{};
  Disposal disposal_ = Disposal::kept;
};

}  // namespace glint
