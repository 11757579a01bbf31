#include "cli/interrupt.hpp"

#include <unistd.h>

#include <csignal>
#include <ctime>

#include "base/replacement.hpp"
#include "cli/command.hpp"

namespace glint::cli {
namespace {

std::atomic<bool> signal_arrived;
std::atomic<int> graceful_stops, saving_stops;
std::atomic<std::int64_t> first_signal_milliseconds;
std::atomic<int> signal_to_end_by;
std::atomic<unsigned> linger_seconds;
timer_t grace_timer;

void on_grace_tick(int /*number*/) {
  static std::atomic<int> ticks;
  if (saving_stops > 0) ticks = 0;
  if (++ticks == 6) end_as_interrupted();
}

void on_interrupt(int number, siginfo_t* origin, void* /*context*/) {
  if (number == SIGHUP || (number == SIGINT && origin->si_code == SI_KERNEL)) signal_to_end_by = number;
  // The reader of our output may have had the signal too, and a last message must not end the saving.
  std::signal(SIGPIPE, SIG_IGN);
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  // timeout(1) and job schedulers send one signal to the process and another to its group.
  std::int64_t first = 0;
  const bool insisted = !first_signal_milliseconds.compare_exchange_strong(first, now) &&
                        now - first >= 1000 && number != SIGHUP;
  const bool is_first = !signal_arrived.exchange(true);
  if ((is_first && graceful_stops == 0) || insisted) end_as_interrupted();
  constexpr itimerspec tenths{.it_interval = {0, 100'000'000}, .it_value = {0, 100'000'000}};
  if (is_first) timer_settime(grace_timer, 0, &tenths, nullptr);
}

}  // namespace

void handle_interrupts() {
  // A signal of its own, so that an alarm that was set before glint started still ends it.
  sigevent tick{};
  tick.sigev_notify = SIGEV_SIGNAL;
  tick.sigev_signo = SIGRTMIN;
  timer_create(CLOCK_MONOTONIC, &tick, &grace_timer);
  std::signal(SIGRTMIN, on_grace_tick);

  struct sigaction action {};
  action.sa_sigaction = on_interrupt;
  action.sa_flags = SA_RESTART | SA_SIGINFO;
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
  }
  // A file size limit then fails the write, which is reported, instead of killing the process.
  std::signal(SIGXFSZ, SIG_IGN);
}

void end_as_interrupted() {
  std::signal(SIGRTMIN, SIG_IGN);  // The ticks would cut the sleep short.
  if (linger_seconds > 0) sleep(linger_seconds);
  remove_unfinished_files();
  if (const int number = signal_to_end_by) {
    std::signal(number, SIG_DFL);
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, number);
    pthread_sigmask(SIG_UNBLOCK, &blocked, nullptr);
    raise(number);  // A container's first process outlives this.
  }
  _exit(static_cast<int>(ExitStatus::interrupted));
}

void linger_when_interrupted(unsigned seconds) { linger_seconds = seconds; }

const std::atomic<bool>& interrupt_flag() { return signal_arrived; }

GracefulStop::GracefulStop(bool has_progress_to_save) : has_progress_to_save_(has_progress_to_save) {
  ++graceful_stops;
  if (has_progress_to_save_) ++saving_stops;
}

GracefulStop::~GracefulStop() {
  if (has_progress_to_save_) --saving_stops;
  --graceful_stops;
}

}  // namespace glint::cli
