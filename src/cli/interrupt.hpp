#pragma once

#include <atomic>

namespace glint::cli {

/// Makes SIGINT, SIGTERM and SIGHUP end the process at once, unless a GracefulStop exists. One that was
/// ignored at the start, as under nohup, stays so.
void handle_interrupts();

/// Ends the process by the signal itself if that was SIGHUP or a terminal's Ctrl-C, since a shell goes on
/// with its loop after any exit status. Otherwise it exits with ExitStatus::interrupted.
[[noreturn]] void end_as_interrupted();

/// Makes an interrupted process wait before it ends.
void linger_when_interrupted(unsigned seconds);

/// True once a signal has arrived. Suits RenderJob::stop.
const std::atomic<bool>& interrupt_flag();

/// While one exists, a signal only raises interrupt_flag(). Once no progress is left to save, the process has
/// half a second to end by itself, whatever other threads are doing. A further signal, a second or more after
/// the first, still ends it at once.
class GracefulStop {
 public:
  explicit GracefulStop(bool has_progress_to_save = false);
  GracefulStop(const GracefulStop&) = delete;
  GracefulStop& operator=(const GracefulStop&) = delete;
  ~GracefulStop();

 private:
  bool has_progress_to_save_;
};

}  // namespace glint::cli
