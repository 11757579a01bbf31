#pragma once

#include <atomic>
#include <functional>
#include <map>

#include "batch/bytes.hpp"
#include "cli/mpi/world.hpp"

namespace glint::mpi {

/// The other ranks, as rank 0 sees them. Each has one order at most.
class Crew {
 public:
  /// Takes the result of an order. It may throw Error.
  using OnResult = std::function<void(Unpacker&)>;
  struct Task {
    std::string order;
    OnResult on_result;
  };
  /// Gives an idle rank its next task, or nothing once there are no more.
  using NextTask = std::function<std::optional<Task>(int rank)>;

  /// Starts the helpers.
  explicit Crew(World& world);

  /// Rank 0 too.
  int ranks() const { return world_.size(); }

  void assign(int rank, Task task);

  /// Keeps the helpers busy from another thread while this one does `own_work`. Returns when all are done,
  /// or without waiting for the helpers once stop() is true.
  void work_together(const NextTask& next, const std::function<void()>& own_work);

  /// Waits for the outstanding answers, and ignores them.
  void forget_tasks();

  /// Raised when a helper fails or this process is interrupted.
  const std::atomic<bool>& stop() const { return stop_; }
  /// The first helper's error, or empty.
  const std::string& failure() const { return failure_; }

 private:
  void serve(const NextTask& next, const std::atomic<bool>& own_work_done);
  void take_answer(const Message& answer);

  World& world_;
  std::map<int, OnResult> busy_;
  std::atomic<bool> stop_ = false;
  std::string failure_;
};

}  // namespace glint::mpi
