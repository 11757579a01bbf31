#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace glint::mpi {

struct Message {
  int sender = 0;
  std::string bytes;
};

/// The ranks of the job, and all that glint needs of MPI. One thread at a time may use it.
class World {
 public:
  /// Throws Error if the MPI library cannot serve threads.
  World(int& argc, char**& argv);
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();

  int rank() const { return rank_; }
  int size() const { return size_; }
  /// "rank 3 on node12".
  const std::string& name() const { return name_; }

  void send(int receiver, std::string_view bytes);
  /// A message that has arrived from any rank. If there is none it sleeps briefly: MPI's own waiting spins,
  /// and would take a core from the tracing.
  std::optional<Message> poll();

 private:
  int rank_ = 0;
  int size_ = 1;
  std::string name_;
};

}  // namespace glint::mpi
