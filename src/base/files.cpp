#include "base/files.hpp"

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <memory>

#include "base/fail.hpp"
#include "base/huge_pages.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

struct Close {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using OpenFile = std::unique_ptr<std::FILE, Close>;

[[noreturn]] void fail_io(const fs::path& file, std::string_view action, int code) {
  fail("{}: cannot {}: {}", file.string(), action, lowercase(std::generic_category().message(code)));
}

/// A new file that is removed again unless it is committed.
class Replacement {
 public:
  explicit Replacement(const fs::path& file) : name_(file) {
    std::error_code ignored;
    // Write through a symbolic link instead of replacing it.
    target_ = fs::is_symlink(file, ignored) ? fs::weakly_canonical(file, ignored) : file;
    if (fs::is_directory(target_, ignored)) fail_io(name_, "write", EISDIR);
    if (fs::exists(target_, ignored) && access(target_.c_str(), W_OK) != 0) fail_io(name_, "write", errno);
    if (ignored == std::errc::filename_too_long) fail_io(name_, "write", ENAMETOOLONG);
    static std::atomic<unsigned> counter;
    do {
      temporary_ = target_.parent_path() / fmt::format(".glint-{}-{}.tmp", getpid(), counter++);
      stream_.reset(std::fopen(temporary_.c_str(), "wbx"));
    } while (!stream_ && errno == EEXIST);
    if (!stream_) fail_io(name_, "write", errno);
  }
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() {
    if (!temporary_.empty()) std::remove(temporary_.c_str());
  }

  void commit(std::string_view bytes) {
    if (std::fwrite(bytes.data(), 1, bytes.size(), stream_.get()) != bytes.size() ||
        std::fclose(stream_.release()) != 0 || std::rename(temporary_.c_str(), target_.c_str()) != 0) {
      fail_io(name_, "write", errno);
    }
    temporary_.clear();
  }

 private:
  fs::path name_, target_, temporary_;
  OpenFile stream_;
};

/// A device or pipe, such as /dev/stdout, which a rename would destroy.
bool is_stream(const fs::path& file) {
  std::error_code ignored;
  return fs::is_other(file, ignored);
}

}  // namespace

std::string read_file(const fs::path& file) {
  if (is_stream(file)) fail("{}: cannot read: not a regular file", file.string());
  std::error_code error;
  const auto size = fs::file_size(file, error);
  if (error) fail_io(file, "read", error.value());
  const OpenFile stream(std::fopen(file.c_str(), "rb"));
  if (!stream) fail_io(file, "read", errno);
  std::string bytes;
  reserve_on_huge_pages(bytes, size);
  bytes.resize(size);
  bytes.resize(std::fread(bytes.data(), 1, size, stream.get()));
  if (std::ferror(stream.get()) != 0) fail_io(file, "read", errno);
  return bytes;
}

void write_file(const fs::path& file, std::string_view bytes) {
  if (!is_stream(file)) return Replacement(file).commit(bytes);
  const OpenFile stream(std::fopen(file.c_str(), "wb"));
  if (!stream || std::fwrite(bytes.data(), 1, bytes.size(), stream.get()) != bytes.size() ||
      std::fflush(stream.get()) != 0) {
    fail_io(file, "write", errno);
  }
}

void require_writable(const fs::path& file) {
  if (!is_stream(file)) const Replacement trial(file);
}

std::string lowercase_extension(const fs::path& file) { return lowercase(file.extension().string()); }

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

}  // namespace glint
