#include "cli/interrupt.hpp"

#include <unistd.h>

#include <csignal>
#include <ctime>

#include "cli/command.hpp"

namespace glint::cli {
namespace {

std::atomic<bool> signal_arrived;
std::atomic<int> graceful_stops;
std::atomic<std::int64_t> first_signal_milliseconds;

void on_interrupt(int /*signal*/) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  // timeout(1) and job schedulers send one signal to the process and another to its group.
  std::int64_t first = 0;
  const bool insisted = !first_signal_milliseconds.compare_exchange_strong(first, now) && now - first >= 1000;
  signal_arrived = true;
  if (graceful_stops == 0 || insisted) _exit(static_cast<int>(ExitStatus::interrupted));
}

}  // namespace

void handle_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  // A file size limit then fails the write, which is reported, instead of killing the process.
  std::signal(SIGXFSZ, SIG_IGN);
}

const std::atomic<bool>& interrupt_flag() { return signal_arrived; }

GracefulStop::GracefulStop() { ++graceful_stops; }

GracefulStop::~GracefulStop() { --graceful_stops; }

}  // namespace glint::cli
