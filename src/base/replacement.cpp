#include "base/replacement.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>

#include "base/limits.hpp"

namespace glint {
namespace {

/// A thread writes one file at a time.
std::array<std::atomic<const char*>, limits::threads> temporary_names;

void swap_temporary_name(const char* from, const char* to) {
  for (auto& slot : temporary_names) {
    if (const char* expected = from; slot.compare_exchange_strong(expected, to)) return;
  }
}

[[noreturn]] void throw_errno(int code = errno) { throw std::system_error(code, std::generic_category()); }

}  // namespace

Descriptor::Descriptor(int number) : number_(number) {
  if (number < 0) throw_errno();
}

Descriptor::~Descriptor() { close(number_); }

void write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {  // Some parents hand down pipes that do not block.
      pollfd wanted{.fd = descriptor, .events = POLLOUT};
      poll(&wanted, 1, -1);
    } else if (errno != EINTR) {
      throw_errno();
    }
  }
}

template <typename Create>
int Replacement::take_name(const Create& create) {
  static std::atomic<unsigned> counter;
  for (;;) {
    temporary_ = target_.parent_path() / fmt::format(".glint-{}-{}.tmp", getpid(), counter++);
    swap_temporary_name(nullptr, temporary_.c_str());
    const int result = create(temporary_.c_str());
    if (result >= 0) return result;
    const int code = errno;
    forget_name();
    if (code != EEXIST) throw_errno(code);
  }
}

void Replacement::forget_name() {
  swap_temporary_name(temporary_.c_str(), nullptr);
  temporary_.clear();
}

Replacement::Replacement(std::filesystem::path target) : target_(std::move(target)) {
  struct stat earlier {};
  const bool exists = stat(target_.c_str(), &earlier) == 0;
  if (exists ? access(target_.c_str(), W_OK) != 0 : errno != ENOENT) throw_errno();
  if (exists && S_ISDIR(earlier.st_mode)) throw_errno(EISDIR);

  const mode_t mode = exists ? earlier.st_mode & 0777 : 0666;
  // It takes /proc to give a name to a file that has none.
  const int unnamed = access("/proc/self/fd", F_OK) != 0 ? -1
                                                         : open((target_.parent_path() / ".").c_str(),
                                                                O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
  const auto create = [&](const char* name) {
    return open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
  };
  file_.emplace(unnamed >= 0 ? unnamed : take_name(create));
  if (!exists) return;
  // Only root may give a file away, but others may keep its group. Some file systems have neither.
  [[maybe_unused]] const bool kept = fchown(file_->number(), earlier.st_uid, earlier.st_gid) == 0 ||
                                     fchown(file_->number(), -1, earlier.st_gid) == 0;
  fchmod(file_->number(), mode);
}

Replacement::~Replacement() {
  if (temporary_.empty()) return;
  unlink(temporary_.c_str());
  forget_name();
}

void Replacement::commit(std::string_view bytes) {
  if (!file_) throw_errno(EBADF);
  const int descriptor = file_->number();
  write_all(descriptor, bytes);
  // Or a power cut could keep the rename and lose the bytes.
  if (fsync(descriptor) != 0 && errno != EINVAL && errno != ENOTSUP) throw_errno();
  if (temporary_.empty()) {
    const std::string open_file = fmt::format("/proc/self/fd/{}", descriptor);
    take_name([&](const char* name) {
      return linkat(AT_FDCWD, open_file.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
    });
  }
  if (rename(temporary_.c_str(), target_.c_str()) != 0) throw_errno();
  forget_name();
}

void remove_unfinished_files() {
  for (const auto& slot : temporary_names) {
    if (const char* name = slot) unlink(name);
  }
}

}  // namespace glint
