#include "cli/mpi/crew.hpp"

#include <thread>

#include "base/fail.hpp"
#include "base/stopwatch.hpp"
#include "cli/interrupt.hpp"
#include "cli/mpi/orders.hpp"

namespace glint::mpi {

Crew::Crew(World& world) : world_(world) {
  for (int rank = 1; rank < world_.size(); ++rank) world_.send(rank, Packer().put(Order::start).bytes());
}

void Crew::assign(int rank, Task task) {
  world_.send(rank, task.order);
  busy_[rank] = std::move(task.on_result);
}

void Crew::work_together(const NextTask& next, const std::function<void()>& own_work) {
  std::atomic<bool> own_work_done = false;
  const std::jthread server([&] { serve(next, own_work_done); });
  try {
    own_work();
  } catch (...) {
    stop_ = true;
    throw;
  }
  own_work_done = true;
}

void Crew::forget_tasks() {
  while (!busy_.empty() && !cli::interrupt_flag()) {
    if (const auto answer = world_.poll()) busy_.erase(answer->sender);
  }
}

void Crew::serve(const NextTask& next, const std::atomic<bool>& own_work_done) {
  const auto employ = [&](int rank) {
    if (stop_ || busy_.contains(rank)) return;
    if (auto task = next(rank)) assign(rank, std::move(*task));
  };
  for (int rank = 1; rank < world_.size(); ++rank) employ(rank);
  while (!stop_ && !(own_work_done && busy_.empty())) {
    if (cli::interrupt_flag()) stop_ = true;
    if (const auto answer = world_.poll()) {
      take_answer(*answer);
      employ(answer->sender);
    }
  }
  // Helpers that had the signal too are sending what they have finished.
  for (const Stopwatch clock; cli::interrupt_flag() && !busy_.empty() && clock.seconds() < 0.3;) {
    if (const auto answer = world_.poll()) take_answer(*answer);
  }
}

void Crew::take_answer(const Message& answer) {
  const OnResult on_result = std::move(busy_.extract(answer.sender).mapped());
  Unpacker result(answer.bytes);
  const std::string helper = result.get<std::string>();
  try {
    if (const std::string error = result.get<std::string>(); !error.empty()) throw Error(error);
    on_result(result);
  } catch (const std::exception& error) {
    failure_ = fmt::format("{}: {}", helper, error.what());
    stop_ = true;
  }
}

}  // namespace glint::mpi
