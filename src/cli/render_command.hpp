#pragma once

#include <mutex>
#include <set>

#include "base/stopwatch.hpp"
#include "batch/batch.hpp"
#include "cli/command.hpp"

namespace glint::cli {

/// `glint render`. glint-mpi derives from it to divide the work differently.
class RenderCommand : public Command {
 public:
  Usage usage() override;
  ExitStatus run() override;

 protected:
  virtual RenderStatistics render_plan(const BatchPlan& plan, ShotLoader& loader, const ShotHooks& hooks) {
    return render_batch(plan, loader, hooks);
  }

  const BatchRequest& request() const { return request_; }
  /// They obey Ctrl-C and print a line for each shot.
  ShotHooks console_hooks() const;
  /// Gives the request those of --cameras. Throws Error.
  void read_cameras(bool warns);

 private:
  OptionGroup output_options();
  OptionGroup view_options();
  OptionGroup series_options();

  /// On standard output, unless data goes there.
  void say(const std::string& line) const;
  void print_report(const Shot& shot, const ShotReport& report) const;
  void print_hints(const Shot& shot, const std::vector<std::string>& hints) const;
  /// Returns how many failed.
  std::uint64_t assemble_collections(const BatchPlan& plan) const;
  std::filesystem::path statistics_target() const;
  void write_statistics(const RenderStatistics& sum) const;

  void write_cameras(const BatchPlan& plan, ShotLoader& loader) const;
  void require_usable_streams() const;
  BatchPlan make_plan(ShotLoader& loader) const;
  ExitStatus render_once();
  ExitStatus watch();

  BatchRequest request_;
  mutable OutputGuard guard_;
  std::filesystem::path statistics_file_, cameras_file_, written_cameras_;
  bool quiet_ = false;
  Stopwatch clock_;
  /// The scenes that have had their hints, which each frame and view would repeat.
  mutable std::set<std::filesystem::path> hinted_;
  mutable std::mutex hinted_mutex_;
};

}  // namespace glint::cli
