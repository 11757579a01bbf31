#pragma once

#include <sys/types.h>

#include <memory>
#include <optional>

#include "base/isolation.hpp"
#include "glint/error.hpp"

// The host's hold on one helper, and what the two say to each other.
namespace glint {

/// A helper first sends its version. A request is followed by the input, if that is new, and the job's
/// arguments.
struct JobRequest {
  std::string name, library;
  int cpu_seconds = 0;
  bool has_new_input = false;

  auto members() { return std::tie(name, library, cpu_seconds, has_new_input); }
};

/// The result follows `done`, and a message follows `failed`.
enum class JobOutcome : std::uint8_t { done, failed, unknown };

/// Why `work` failed, or nothing if it did not.
std::string failure_of(std::string_view library, const std::function<void()>& work);

/// Returns false if the other side has gone.
bool send_all(int socket, std::string_view bytes);

/// The helper died, and not for lack of time.
struct ReaderCrashed : Error {
  using Error::Error;
};

class ReaderProcess {
 public:
  /// Null if the program does not start, or is of another release. The host is not forked, which would be
  /// unsafe among its threads.
  static std::unique_ptr<ReaderProcess> start(const std::string& program);
  ReaderProcess(int socket, pid_t process) : socket_(socket), process_(process) {}
  ReaderProcess(const ReaderProcess&) = delete;
  ReaderProcess& operator=(const ReaderProcess&) = delete;
  ~ReaderProcess();

  /// False too in a copy of the host, which must not share its helpers.
  bool is_running() { return !has_ended(false); }

  /// Returns false if the helper does not have the job. Throws Error.
  bool run(const Isolation& isolation, std::string_view name, const std::function<void(Packer&)>& send,
           const std::function<void(Unpacker&)>& receive);

 private:
  Unpacker answers(const Isolation& isolation);
  bool has_ended(bool wait);
  void await_bytes(const Isolation& isolation) const;
  [[noreturn]] void fail_by_ending(std::string_view library);

  int socket_;
  pid_t process_;
  std::optional<int> status_;
  std::uint64_t input_id_ = 0;
};

}  // namespace glint
