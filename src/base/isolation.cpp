#include "base/isolation.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <optional>
#include <string>

#include "base/fail.hpp"

namespace glint {
namespace {

// Far above what a good file takes. Time is CPU time, so a busy machine refuses nothing that an idle one
// reads.
constexpr std::size_t bytes_a_second = 500'000;
constexpr std::size_t memory_a_byte = 256;
constexpr std::size_t least_memory = std::size_t{2} << 30;

std::atomic<int> isolation_waivers;
bool is_isolated_child = false;

using Resource = decltype(RLIMIT_AS);

void set_soft_limit(Resource resource, rlim_t value) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = std::min(value, limit.rlim_max);
  setrlimit(resource, &limit);
}

void raise_soft_limit(Resource resource, rlim_t step) {
  rlimit limit{};
  getrlimit(resource, &limit);
  if (limit.rlim_cur != RLIM_INFINITY) set_soft_limit(resource, limit.rlim_cur + step);
}

/// The size of the address space in use, or 0 if the system does not tell.
std::size_t mapped_bytes() {
  std::array<char, 64> text{};
  const int file = open("/proc/self/statm", O_RDONLY);
  const bool known = file >= 0 && read(file, text.data(), text.size() - 1) > 0;
  if (file >= 0) close(file);
  return known ? std::strtoull(text.data(), nullptr, 10) * sysconf(_SC_PAGESIZE) : 0;
}

void become_isolated_child(const Isolation& isolation) {
  is_isolated_child = true;
  // The parent decides what an interrupt means, and takes the child with it.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, SIG_IGN);
  // MPI's handlers would report the crash as that of a rank.
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGXCPU}) std::signal(signal, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  set_soft_limit(RLIMIT_CORE, 0);
  set_soft_limit(RLIMIT_CPU, isolation.cpu_seconds);
  if (const std::size_t mapped = mapped_bytes()) set_soft_limit(RLIMIT_AS, mapped + least_memory);
  allow_for_unpacked(isolation.input_size);
}

/// The child's end of the pipe.
class Sender : public Courier {
 public:
  // Copied, as it has the number of a standard stream if the program was started without that.
  explicit Sender(int pipe) : pipe_(fcntl(pipe, F_DUPFD, STDERR_FILENO + 1)) {
    const int nowhere = open("/dev/null", O_WRONLY);
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  }

  void carry_bytes(void* bytes, std::size_t count) override {
    for (std::size_t done = 0; done < count;) {
      const ssize_t step = write(pipe_, static_cast<char*>(bytes) + done, count - done);
      if (step < 0 && errno != EINTR) _exit(1);
      done += std::max<ssize_t>(step, 0);
    }
  }

 private:
  int pipe_;
};

struct ChildAsleep : Error {
  using Error::Error;
};

/// The parent's end, which owns the child.
class Receiver : public Courier {
 public:
  Receiver(int pipe, pid_t child, const Isolation& isolation)
      : pipe_(pipe), child_(child), isolation_(isolation) {}
  ~Receiver() override {
    close(pipe_);
    if (has_ended(WNOHANG)) return;
    kill(child_, SIGKILL);
    has_ended(0);
  }

  void carry_bytes(void* bytes, std::size_t count) override {
    for (std::size_t done = 0; done < count;) {
      await_bytes();
      const ssize_t step = read(pipe_, static_cast<char*>(bytes) + done, count - done);
      if (step == 0 || (step < 0 && errno != EINTR)) fail_by_ending();
      done += std::max<ssize_t>(step, 0);
    }
  }

 private:
  bool has_ended(int wait_options) {
    while (!status_) {
      int status = 0;
      const pid_t ended = waitpid(child_, &status, wait_options);
      if (ended == 0) return false;
      if (ended > 0 || errno != EINTR) status_ = status;
    }
    return true;
  }

  /// In nanoseconds, or -1.
  std::int64_t child_cpu_time() const {
    clockid_t clock{};
    timespec time{};
    if (clock_getcpuclockid(child_, &clock) != 0 || clock_gettime(clock, &time) != 0) return -1;
    return std::int64_t{time.tv_sec} * 1'000'000'000 + time.tv_nsec;
  }

  /// The child of another thread may hold this pipe open too, so its end is not the only sign of death.
  void await_bytes() {
    constexpr int tick_milliseconds = 50;
    std::int64_t cpu_time = -1;
    for (int idle_ticks = 0; idle_ticks * tick_milliseconds < isolation_.idle_seconds * 1000;) {
      const bool ended = status_.has_value();
      pollfd request{.fd = pipe_, .events = POLLIN};
      const int ready = poll(&request, 1, tick_milliseconds);
      if (ready > 0) return;
      if (ready == 0 && ended) fail_by_ending();
      if (has_ended(WNOHANG)) continue;
      const std::int64_t now = child_cpu_time();
      idle_ticks = now >= 0 && now == cpu_time ? idle_ticks + 1 : 0;
      cpu_time = now;
    }
    throw ChildAsleep(fmt::format("{} hung on it, and was stopped", isolation_.library));
  }

  [[noreturn]] void fail_by_ending() {
    has_ended(0);
    const int status = status_.value_or(0);
    if (!WIFSIGNALED(status)) fail("{} crashed on it", isolation_.library);
    if (WTERMSIG(status) == SIGXCPU) fail("{} hung on it, and was stopped", isolation_.library);
    fail("{} crashed on it ({})", isolation_.library, strsignal(WTERMSIG(status)));
  }

  int pipe_;
  pid_t child_;
  const Isolation& isolation_;
  std::optional<int> status_;
};

/// Why `work` failed, or nothing if it did not.
std::string failure_of(const Isolation& isolation, const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const std::bad_alloc&) {
    return fmt::format("{} asked for more memory than such a file can need", isolation.library);
  } catch (const std::exception& error) {
    return *error.what() != 0 ? error.what() : fmt::format("{} cannot read it", isolation.library);
  }
}

/// Never returns into the parent's code, nor runs its destructors.
[[noreturn]] void serve_as_child(int pipe, const Isolation& isolation, const std::function<void()>& work,
                                 const std::function<void(Courier&)>& results) {
  try {
    become_isolated_child(isolation);
    Sender sender(pipe);
    std::string failure = failure_of(isolation, work);
    sender(failure);
    if (failure.empty()) results(sender);
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

void run_in_child(const Isolation& isolation, const std::function<void()>& work,
                  const std::function<void(Courier&)>& results) {
  std::array<int, 2> ends{};
  const bool has_pipe = isolation_waivers == 0 && !is_isolated_child && pipe2(ends.data(), O_CLOEXEC) == 0;
  const pid_t child = has_pipe ? fork() : -1;
  if (has_pipe) close(ends[child == 0 ? 0 : 1]);
  if (child == 0) serve_as_child(ends[1], isolation, work, results);
  if (child < 0) {
    // Where the system allows no further process, a good file is still worth reading.
    if (has_pipe) close(ends[0]);
    if (const std::string failure = failure_of(isolation, work); !failure.empty()) throw Error(failure);
    return;
  }
  constexpr int pipe_size = 1 << 20;  // The most that Linux grants by default.
  fcntl(ends[0], F_SETPIPE_SZ, pipe_size);
  Receiver receiver(ends[0], child, isolation);
  std::string failure;
  receiver(failure);
  if (!failure.empty()) throw Error(failure);
  results(receiver);
}

}  // namespace

void run_isolated(const Isolation& isolation, const std::function<void()>& work,
                  const std::function<void(Courier&)>& results) {
  try {
    run_in_child(isolation, work, results);
  } catch (const ChildAsleep&) {
    // It may have been born while another thread held a lock of the library's, which is no fault of the file.
    run_in_child(isolation, work, results);
  }
}

void allow_for_unpacked(std::size_t size) {
  if (!is_isolated_child) return;
  size = std::min(size, std::size_t{1} << 40);
  raise_soft_limit(RLIMIT_CPU, size / bytes_a_second);
  raise_soft_limit(RLIMIT_AS, size * memory_a_byte);
}

NoIsolation::NoIsolation() { ++isolation_waivers; }

NoIsolation::~NoIsolation() { --isolation_waivers; }

}  // namespace glint
