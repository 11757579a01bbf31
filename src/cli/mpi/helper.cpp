#include <mutex>

#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "base/version.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/mpi/orders.hpp"
#include "cli/mpi/roles.hpp"
#include "cli/render_command.hpp"

namespace glint::mpi {
namespace {

class HelperCommand : public cli::RenderCommand {
 public:
  explicit HelperCommand(World& world) : world_(world) {}

  cli::ExitStatus run() override {
    read_cameras(false);
    with_own_threads(request().render.threads, [this] { follow_orders(); });
    return cli::ExitStatus::success;
  }

 private:
  void follow_orders() {
    BatchRequest own_request = request();
    // Rank 0 prints the warnings of a shot that all ranks load.
    own_request.load.on_warning = [this](const std::string& warning) {
      if (works_alone_) cli::print_warning(warning);
    };
    ShotLoader loader(own_request);
    while (!cli::interrupt_flag()) {
      const std::string bytes = next_order(world_);
      Unpacker order(bytes);
      const auto kind = order.get<Order>();
      if (kind == Order::finish) return;
      works_alone_ = kind == Order::shoot;
      // So that the tiles that are finished still reach rank 0.
      std::optional<cli::GracefulStop> graceful;
      if (kind == Order::trace) graceful.emplace(true);
      std::string error, result;
      try {
        result = kind == Order::shoot     ? render_shot(ordered_shot(order), loader)
                 : kind == Order::prepare ? prepare_shot(ordered_shot(order), loader)
                                          : trace_tiles(order, loader);
      } catch (const std::exception& exception) {
        error = exception.what();
      }
      if (graceful || !cli::interrupt_flag())
        world_.send(0, Packer().put(world_.name()).put(error).bytes() + result);
    }
  }

  std::string render_shot(const Shot& shot, ShotLoader& loader) const {
    ShotHooks hooks = console_hooks();
    hooks.on_finish = [this, print = hooks.on_finish](const Shot& finished, ShotReport report) {
      report.error = world_.name() + ": " + report.error;
      print(finished, report);
    };
    const RenderStatistics statistics = shoot(shot, loader, hooks).statistics;
    return Packer().put(statistics).put(!loader.load_failed()).bytes();
  }

  std::string prepare_shot(const Shot& shot, ShotLoader& loader) {
    loader.set(shot);
    loader.renderer();
    canvas_pass_.reset();
    Packer result;
    loader.fingerprint().pack(result.put(version()));
    return result.put(available_threads()).bytes();
  }

  std::string trace_tiles(Unpacker& order, ShotLoader& loader) {
    const auto pass = order.get<Pass>();
    const auto tiles = order.get<std::vector<int>>();
    if (std::exchange(canvas_pass_, pass) != pass) canvas_ = loader.renderer().blank_canvas(pass);
    std::mutex mutex;
    std::vector<int> finished;
    const auto on_tile = [&](int tile) {
      const std::lock_guard lock(mutex);
      finished.push_back(tile);
    };
    const RayCounts rays =
        loader.renderer().render_tiles(tiles, canvas_, {pass, on_tile, &cli::interrupt_flag()});
    return put_tiles(Packer().put(rays), finished, canvas_, loader.renderer()).bytes();
  }

  World& world_;
  bool works_alone_ = false;
  Canvas canvas_;
  std::optional<Pass> canvas_pass_;
};

}  // namespace

std::string next_order(World& world) {
  for (;;) {
    if (auto order = world.poll()) return std::move(order->bytes);
  }
}

std::unique_ptr<cli::Command> make_helper_command(World& world) {
  return std::make_unique<HelperCommand>(world);
}

}  // namespace glint::mpi
