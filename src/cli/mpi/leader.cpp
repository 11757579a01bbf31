#include <algorithm>

#include "base/fail.hpp"
#include "cli/interrupt.hpp"
#include "cli/mpi/division.hpp"
#include "cli/mpi/roles.hpp"
#include "cli/render_command.hpp"

namespace glint::mpi {
namespace {

class LeaderCommand : public cli::RenderCommand {
 public:
  explicit LeaderCommand(World& world) : world_(world) {}

  cli::Usage usage() override {
    cli::Usage usage = RenderCommand::usage();
    usage.description =
        "Every rank needs the same files under the same paths. With at least as many images as ranks, each "
        "rank renders whole images; with fewer, the ranks share the tiles of each.";
    usage.examples = {{"mpirun --map-by ppr:1:node --bind-to none glint-mpi render room.json",
                       "One rank a machine, each using all its cores"}};
    return usage;
  }

  cli::ExitStatus run() override {
    if (world_.size() > 1 && (request().watch || std::ranges::count(request().inputs, "-") > 0)) {
      fail("ranks cannot share standard input or --watch; use glint for those");
    }
    if (world_.size() > 1 && request().time_limit > 0 && request().streams_images()) {
      fail("ranks cannot share a --time-limit and standard output; name a file");
    }
    return RenderCommand::run();
  }

 private:
  RenderStatistics render_plan(const BatchPlan& plan, ShotLoader& loader, const ShotHooks& hooks) override {
    if (world_.size() == 1) return render_batch(plan, loader, hooks);
    Crew crew(world_);
    ShotHooks crew_hooks = hooks;
    crew_hooks.stop = &crew.stop();
    // Only rank 0 may write to a stream, or the images would mix.
    // A pixel's sums stay with one rank, so a time limit takes whole images.
    const bool by_shots =
        !request().streams_images() &&
        (request().time_limit > 0 || plan.shots.size() >= static_cast<std::size_t>(world_.size()));
    const RenderStatistics sum =
        (by_shots ? divide_by_shots : divide_by_tiles)(plan, loader, crew_hooks, crew);
    crew.forget_tasks();
    if (!crew.failure().empty()) throw Error(crew.failure());
    if (crew.stop() && !cli::interrupt_flag()) fail("{} failed, which ends the job", world_.name());
    return sum;
  }

  World& world_;
};

}  // namespace

std::unique_ptr<cli::Command> make_leader_command(World& world) {
  return std::make_unique<LeaderCommand>(world);
}

}  // namespace glint::mpi
