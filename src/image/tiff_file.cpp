#include "image/tiff_file.hpp"

#include <array>
#include <cstdio>

#include "base/fail.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

thread_local std::array<char, 200> tiff_complaint;

}  // namespace

TiffLibrary::TiffLibrary() : LateLibrary(GLINT_TIFF_FILE) {}

const TiffLibrary& libtiff() {
  static const TiffLibrary library;
  return library;
}

TiffFile::TiffFile(std::string_view bytes) : bytes_(bytes) {
  // The handlers are global, but only in the child process that decodes.
  libtiff().TIFFSetWarningHandler(nullptr);
  libtiff().TIFFSetErrorHandler([](const char* /*module*/, const char* format, va_list arguments) {
    std::vsnprintf(tiff_complaint.data(), tiff_complaint.size(), format, arguments);
  });
  tiff_complaint = {};
  handle_ = libtiff().TIFFClientOpen(
      "TIFF", "rm", this, on_read, [](thandle_t, void*, tmsize_t) -> tmsize_t { return 0; }, on_seek,
      [](thandle_t) { return 0; },
      [](thandle_t self) -> toff_t { return static_cast<TiffFile*>(self)->bytes_.size(); }, nullptr, nullptr);
  require(handle_ != nullptr);
}

bool TiffFile::turn_page() const {
  if (libtiff().TIFFLastDirectory(handle_) != 0) return false;
  require(libtiff().TIFFReadDirectory(handle_) != 0);
  return true;
}

void TiffFile::require(bool succeeded) {
  if (!succeeded) fail("{}", tiff_complaint[0] != 0 ? tiff_complaint.data() : "its data is damaged");
}

tmsize_t TiffFile::on_read(thandle_t self, void* out, tmsize_t count) {
  auto& file = *static_cast<TiffFile*>(self);
  if (file.position_ >= file.bytes_.size()) return 0;
  const std::size_t copied = file.bytes_.copy(static_cast<char*>(out), count, file.position_);
  file.position_ += copied;
  return static_cast<tmsize_t>(copied);
}

toff_t TiffFile::on_seek(thandle_t self, toff_t offset, int origin) {
  auto& file = *static_cast<TiffFile*>(self);
  file.position_ = offset + (origin == SEEK_CUR   ? file.position_
                             : origin == SEEK_END ? file.bytes_.size()
                                                  : 0);
  return file.position_;
}

}  // namespace glint
