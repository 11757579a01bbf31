#include <cstdlib>

#include "cli/console.hpp"
#include "cli/dispatch.hpp"
#include "cli/interrupt.hpp"
#include "cli/mpi/orders.hpp"
#include "cli/mpi/roles.hpp"

namespace glint::mpi {
namespace {

using cli::ExitStatus;

ExitStatus run_as(std::unique_ptr<cli::Command> role, const std::vector<std::string>& words) {
  cli::Program program{"glint-mpi", "glint's renderer for the ranks of an MPI job"};
  program.commands.push_back(std::move(role));
  return cli::dispatch(program, words);
}

/// Skips MPI_Finalize, which would wait for the other ranks. The launcher then ends them.
[[noreturn]] void abandon_job(ExitStatus status) { std::_Exit(static_cast<int>(status)); }

ExitStatus lead(World& world, const std::vector<std::string>& words) {
  const ExitStatus status = run_as(make_leader_command(world), words);
  for (int rank = 1; rank < world.size(); ++rank) world.send(rank, Packer().put(Order::finish).bytes());
  return status;
}

ExitStatus help(World& world, const std::vector<std::string>& words) {
  // Waiting for rank 0 to accept the command line means that its errors and --help are printed once.
  if (Unpacker(next_order(world)).get<Order>() == Order::finish) return ExitStatus::success;
  const ExitStatus status = run_as(make_helper_command(world), words);
  if (status == ExitStatus::failure) cli::print_error(world.name() + " failed, which ends the job");
  if (status != ExitStatus::success) abandon_job(status);
  return status;
}

}  // namespace
}  // namespace glint::mpi

int main(int argc, char** argv) {
  using namespace glint::mpi;
  try {
    World world(argc, argv);
    // Once one rank has ended, mpirun kills the others without the second that they would have had to save.
    if (world.size() > 1) glint::cli::linger_when_interrupted(3);
    return static_cast<int>((world.rank() == 0 ? lead : help)(world, {argv + 1, argv + argc}));
  } catch (const std::exception& error) {
    glint::cli::print_error(error.what());
    return static_cast<int>(ExitStatus::failure);
  }
}
