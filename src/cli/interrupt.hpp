#pragma once

#include <atomic>

namespace glint::cli {

/// Makes SIGINT and SIGTERM end the process at once with ExitStatus::interrupted, unless a GracefulStop
/// exists.
void handle_interrupts();

/// True once a signal has arrived. Suits RenderJob::stop.
const std::atomic<bool>& interrupt_flag();

/// While one exists, a signal only raises interrupt_flag(), so that files are finished and progress is
/// saved. A further signal, a second or more later, still ends the process.
class GracefulStop {
 public:
  GracefulStop();
  GracefulStop(const GracefulStop&) = delete;
  GracefulStop& operator=(const GracefulStop&) = delete;
  ~GracefulStop();
};

}  // namespace glint::cli
