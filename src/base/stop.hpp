#pragma once

#include <atomic>
#include <functional>

// Long work is stopped by unwinding it. So no step has to hand a flag on, or can return half a result.
namespace glint {

/// Runs `work`, and returns false if it was abandoned because `*flag` became true. That happens before it
/// starts, or at a stop_if_asked within it, on any thread that parallel_chunks lends it. With a null flag the
/// work runs to its end, even within other work that may be stopped.
bool unless_stopped(const std::atomic<bool>* flag, const std::function<void()>& work);

/// Abandons the work of the innermost unless_stopped if its flag is set. parallel_chunks calls it for each
/// chunk, and so does each search for what a packet of rays hits. Other long loops must do so themselves.
void stop_if_asked();

/// To hand work on to another thread: the flag of the caller's work, and how to abandon that.
const std::atomic<bool>* current_stop_flag();
[[noreturn]] void abandon_work();

}  // namespace glint
