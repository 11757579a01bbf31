#pragma once

#include "image/bitmap.hpp"

namespace glint {

/// A frame, a page, or a channel beside the picture.
struct ImagePlane {
  std::string name;    ///< Such as "frame 2", or "channel diffuse.R".
  double seconds = 0;  ///< For which a frame is shown.
  Bitmap bitmap;       ///< Empty outside the window.

  auto members() { return std::tie(name, seconds, bitmap); }
};

/// All that an image file holds, with its picture first. A long animation would not fit in memory, so only a
/// window of the planes has pixels.
struct ImagePlanes {
  std::size_t window_start = 0;
  std::vector<ImagePlane> list;
  double tick = 0;  ///< In seconds: what the format rounds its times to.
  int plays = 1;    ///< 0 is for ever.

  /// For decoders: whether the next plane lies beyond the window, and whether in it.
  bool is_full() const { return held_bytes >= std::size_t{256} << 20; }
  bool wants_next() const { return list.size() >= window_start && !is_full(); }
  /// Outside the window, only the bitmap's size counts. Throws Error for too many pixels in all.
  void add(std::string name, Bitmap bitmap);
  void add_frame(const Bitmap& shown, double seconds);

  std::size_t held_bytes = 0;
  std::int64_t pixels = 0;

  auto members() { return std::tie(window_start, list, tick, plays, held_bytes, pixels); }
};

/// Like decode_bitmap. The window holds at least the plane at its start.
ImagePlanes decode_planes(std::string_view bytes, const std::string& name, std::size_t window_start = 0);

}  // namespace glint
