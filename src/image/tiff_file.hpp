#pragma once

#include <tiffio.h>

#include <string_view>

#include "base/late_library.hpp"

namespace glint {

struct TiffLibrary : LateLibrary {
  TiffLibrary();

  GLINT_LATE_FUNCTION(TIFFClientOpen);
  GLINT_LATE_FUNCTION(TIFFClose);
  GLINT_LATE_FUNCTION(TIFFGetFieldDefaulted);
  GLINT_LATE_FUNCTION(TIFFLastDirectory);
  GLINT_LATE_FUNCTION(TIFFReadDirectory);
  GLINT_LATE_FUNCTION(TIFFIsTiled);
  GLINT_LATE_FUNCTION(TIFFComputeStrip);
  GLINT_LATE_FUNCTION(TIFFReadEncodedStrip);
  GLINT_LATE_FUNCTION(TIFFReadTile);
  GLINT_LATE_FUNCTION(TIFFReadRGBAImageOriented);
  GLINT_LATE_FUNCTION(TIFFSetErrorHandler);
  GLINT_LATE_FUNCTION(TIFFSetWarningHandler);
};

/// Throws Error if it is not installed.
const TiffLibrary& libtiff();

/// A TIFF file in memory, opened by libtiff at its first page.
class TiffFile {
 public:
  /// Throws Error.
  explicit TiffFile(std::string_view bytes);
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;
  ~TiffFile() { libtiff().TIFFClose(handle_); }

  TIFF* handle() const { return handle_; }

  /// False after the last page. Throws Error.
  bool turn_page() const;

  /// `Number` must be the type that libtiff documents for the tag.
  template <typename Number>
  Number field(std::uint32_t tag, Number fallback = 0) const {
    libtiff().TIFFGetFieldDefaulted(handle_, tag, &fallback);
    return fallback;
  }

  /// Throws libtiff's last complaint, unless `succeeded`.
  static void require(bool succeeded);

 private:
  static tmsize_t on_read(thandle_t self, void* out, tmsize_t count);
  static toff_t on_seek(thandle_t self, toff_t offset, int origin);

  std::string_view bytes_;
  std::size_t position_ = 0;
  TIFF* handle_ = nullptr;
};

}  // namespace glint
