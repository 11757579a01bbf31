#include "formats/text_window.hpp"

#include <cstring>

#include "base/fail.hpp"

namespace glint {

TextWindow::TextWindow(const std::filesystem::path& file, std::size_t size) : size_(size) {
  std::error_code error;
  unread_ = std::filesystem::file_size(file, error);
  if (error) fail("{}: not a regular file", file.string());
  stream_.open(file, std::ios::binary);
  advance(0);
}

void TextWindow::advance(std::size_t bytes) {
  const std::size_t kept = buffer_.size() - bytes, added = std::min(size_ - kept, unread_);
  std::memmove(buffer_.data(), buffer_.data() + bytes, kept);
  buffer_.resize(kept + added);
  if (!stream_.read(buffer_.data() + kept, static_cast<std::streamsize>(added))) fail("cannot read the file");
  unread_ -= added;
  const std::size_t last_feed = buffer_.rfind('\n');
  if (unread_ > 0 && last_feed == std::string::npos) fail("a line is too long");
  shown_ = unread_ > 0 ? last_feed + 1 : buffer_.size();
}

}  // namespace glint
