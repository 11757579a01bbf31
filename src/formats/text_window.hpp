#pragma once

#include <filesystem>
#include <fstream>
#include <string>

namespace glint {

/// Shows a file a run of whole lines at a time, always in the same memory. Finding fresh memory for all of a
/// large file can take longer than parsing it.
class TextWindow {
 public:
  /// Shows at most `size` bytes at a time. Both this and advance throw Error, with no care for its wording,
  /// if the file cannot be read or a line does not fit.
  TextWindow(const std::filesystem::path& file, std::size_t size);

  std::string_view text() const { return {buffer_.data(), shown_}; }
  /// How much of the file lies beyond the text.
  std::size_t bytes_after() const { return buffer_.size() - shown_ + unread_; }
  /// Drops the first `bytes` of the text, and shows more.
  void advance(std::size_t bytes);

 private:
  std::ifstream stream_;
  std::size_t size_, unread_;
  std::string buffer_;
  std::size_t shown_ = 0;
};

}  // namespace glint
