#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace glint {

/// Draws labels in DejaVu Sans, or if that is not installed in plain ASCII letters.
class Lettering {
 public:
  Lettering();

  /// One centred line in rows of `width`, from 0 for paper to 255 for ink. Text that is too long gets
  /// smaller, and then loses its start.
  std::vector<std::uint8_t> draw(std::string_view text, int width, int height) const;

 private:
  std::string font_file_;
};

}  // namespace glint
