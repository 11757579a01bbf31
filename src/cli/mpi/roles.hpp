#pragma once

#include "cli/command.hpp"
#include "cli/mpi/world.hpp"

// `glint-mpi render`, as each kind of rank runs it.
namespace glint::mpi {

/// Rank 0: plans the job, hands out its parts, and renders its own share.
std::unique_ptr<cli::Command> make_leader_command(World& world);

/// The others, after Order::start: they follow orders until Order::finish.
std::unique_ptr<cli::Command> make_helper_command(World& world);

/// Waits for the next order.
std::string next_order(World& world);

}  // namespace glint::mpi
