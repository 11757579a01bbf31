#include "base/reader_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <ctime>

#include "base/fail.hpp"
#include "base/version.hpp"

namespace glint {
namespace {

/// With `socket` as its standard input, and no other file of the host's. Returns 0 if it fails.
pid_t spawn_reader(std::string program, int socket) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, socket, STDIN_FILENO);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  // The host decides what an interrupt means, and takes the helper with it.
  sigset_t all, interrupts;
  sigfillset(&all);
  sigemptyset(&interrupts);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&interrupts, signal);
  posix_spawnattr_t signals;
  posix_spawnattr_init(&signals);
  posix_spawnattr_setsigdefault(&signals, &all);
  posix_spawnattr_setsigmask(&signals, &interrupts);
  posix_spawnattr_setflags(&signals, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  pid_t process = 0;
  const std::array<char*, 2> words{program.data(), nullptr};
  const int error = posix_spawn(&process, program.c_str(), &files, &signals, words.data(), environ);
  posix_spawnattr_destroy(&signals);
  posix_spawn_file_actions_destroy(&files);
  return error == 0 ? process : 0;
}

/// In nanoseconds, or -1.
std::int64_t cpu_time_of(pid_t process) {
  clockid_t clock{};
  timespec time{};
  if (clock_getcpuclockid(process, &clock) != 0 || clock_gettime(clock, &time) != 0) return -1;
  return std::int64_t{time.tv_sec} * 1'000'000'000 + time.tv_nsec;
}

}  // namespace

bool send_all(int socket, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t step = send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (step < 0 && errno != EINTR) return false;
    bytes.remove_prefix(std::max<ssize_t>(step, 0));
  }
  return true;
}

std::unique_ptr<ReaderProcess> ReaderProcess::start(const std::string& program) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) return nullptr;
  // Copied, as it has the number of a standard stream if the host was started without that.
  const int own = fcntl(ends[0], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  const pid_t process = own >= 0 ? spawn_reader(program, ends[1]) : 0;
  for (const int end : ends) close(end);
  if (process == 0) {
    if (own >= 0) close(own);
    return nullptr;
  }
  auto reader = std::make_unique<ReaderProcess>(own, process);
  try {
    return reader->answers({}).get<std::string>() == version() ? std::move(reader) : nullptr;
  } catch (const std::exception&) {
    return nullptr;
  }
}

ReaderProcess::~ReaderProcess() {
  if (is_running()) kill(process_, SIGKILL);
  has_ended(true);
  close(socket_);
}

bool ReaderProcess::run(const Isolation& isolation, std::string_view name,
                        const std::function<void(Packer&)>& send,
                        const std::function<void(Unpacker&)>& receive) {
  const bool has_new_input = isolation.input_id == 0 || isolation.input_id != input_id_;
  input_id_ = isolation.input_id;
  // If the helper stops listening, its answer or its ending says why.
  Packer request([this](std::string_view bytes) { send_all(socket_, bytes); });
  request.put(
      JobRequest{std::string(name), std::string(isolation.library), isolation.cpu_seconds, has_new_input});
  if (has_new_input) request.put(isolation.input);
  send(request);

  Unpacker answer = answers(isolation);
  const auto outcome = answer.get<JobOutcome>();
  if (outcome == JobOutcome::failed) throw Error(answer.get<std::string>());
  if (outcome == JobOutcome::done) receive(answer);
  return outcome == JobOutcome::done;
}

Unpacker ReaderProcess::answers(const Isolation& isolation) {
  return Unpacker([this, isolation](std::span<std::byte> place) {
    while (!place.empty()) {
      const ssize_t step = recv(socket_, place.data(), place.size(), MSG_DONTWAIT);
      if (step == 0 || (step < 0 && errno != EAGAIN && errno != EINTR)) fail_by_ending(isolation.library);
      if (step < 0) await_bytes(isolation);
      place = place.subspan(std::max<ssize_t>(step, 0));
    }
  });
}

bool ReaderProcess::has_ended(bool wait) {
  while (!status_) {
    int status = 0;
    const pid_t ended = waitpid(process_, &status, wait ? 0 : WNOHANG);
    if (ended == 0) return false;
    if (ended > 0 || errno != EINTR) status_ = status;
  }
  return true;
}

void ReaderProcess::await_bytes(const Isolation& isolation) const {
  constexpr int tick_milliseconds = 50;
  std::int64_t cpu_time = -1;
  for (int idle_ticks = 0; idle_ticks * tick_milliseconds < isolation.idle_seconds * 1000;) {
    pollfd request{.fd = socket_, .events = POLLIN};
    const int ready = poll(&request, 1, tick_milliseconds);
    if (ready > 0) return;
    if (ready < 0) continue;
    const std::int64_t now = cpu_time_of(process_);
    idle_ticks = now >= 0 && now == cpu_time ? idle_ticks + 1 : 0;
    cpu_time = now;
  }
  fail("{} hung on it, and was stopped", isolation.library);
}

void ReaderProcess::fail_by_ending(std::string_view library) {
  shutdown(socket_, SHUT_RDWR);
  has_ended(true);
  const int status = status_.value_or(0);
  if (!WIFSIGNALED(status)) throw ReaderCrashed(fmt::format("{} crashed on it", library));
  if (WTERMSIG(status) == SIGXCPU) fail("{} hung on it, and was stopped", library);
  throw ReaderCrashed(fmt::format("{} crashed on it ({})", library, strsignal(WTERMSIG(status))));
}

}  // namespace glint
