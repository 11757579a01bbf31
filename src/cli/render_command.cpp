#include "cli/render_command.hpp"

#include <unistd.h>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/parallel.hpp"
#include "batch/watch.hpp"
#include "cli/camera_file.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/json_output.hpp"
#include "cli/pipes.hpp"
#include "cli/progress_bar.hpp"
#include "cli/words.hpp"
#include "formats/json/camera_list.hpp"
#include "simd/target.hpp"

namespace glint::cli {
namespace {

std::string summary_line(const Shot& shot, const ShotReport& report) {
  const auto& [load, build, render, write] = report.statistics.seconds;
  const auto rays = static_cast<double>(report.statistics.rays.total());
  std::string line =
      fmt::format("{}: {}x{}, {} spp, {}, {:.1f} M rays/s", shot.output.string(), report.width, report.height,
                  report.statistics.samples, duration_text(load + build + render + write),
                  rays / std::max(render, 1e-9) / 1e6);
  if (report.resumed > 0) line += fmt::format(", resumed at {}%", static_cast<int>(report.resumed * 100));
  return line;
}

std::string totals_line(const RenderStatistics& sum, double seconds, const char* why_skipped) {
  std::string line = fmt::format("{} rendered in {}", counted(sum.rendered, "image"), duration_text(seconds));
  if (sum.skipped > 0) line += fmt::format(", {} {}", sum.skipped, why_skipped);
  if (sum.failed > 0) line += fmt::format(", {} failed", sum.failed);
  return line;
}

}  // namespace

void RenderCommand::say(const std::string& line) const {
  if (quiet_) return;
  request_.streams_images() || statistics_file_ == "-" ? print_note(line) : print_line(line);
}

void RenderCommand::print_report(const Shot& shot, const ShotReport& report) const {
  if (report.outcome == ShotReport::Outcome::failed) {
    print_error(report.error);
  } else if (report.outcome == ShotReport::Outcome::rendered) {
    if (shot.whole.empty()) say(summary_line(shot, report));
    print_hints(shot, report.hints);
  } else if (report.saved > 0 && shot.whole.empty()) {
    const std::string saved = report.saved_samples > 0
                                  ? counted(report.saved_samples, "sample") + " a pixel"
                                  : fmt::format("{}% of the image", static_cast<int>(report.saved * 100));
    print_note(fmt::format("{}: saved {}; repeat the command with --resume to finish it",
                           report.checkpoint.string(), saved));
  }
}

void RenderCommand::print_hints(const Shot& shot, const std::vector<std::string>& hints) const {
  const std::lock_guard lock(hinted_mutex_);
  if (hints.empty() || !hinted_.insert(shot.scene).second) return;
  for (const std::string& hint : hints) print_note(fmt::format("hint: {}: {}", shot.scene.string(), hint));
}

std::uint64_t RenderCommand::assemble_collections(const BatchPlan& plan) const {
  std::uint64_t failed = 0;
  for (const Collection& collection : plan.collections) {
    const CollectionReport report = assemble(collection, request_);
    if (!report.error.empty()) {
      print_error(report.error);
      ++failed;
    } else if (report.parts > 0) {
      say(fmt::format("{}: {}, {}", collection.output.string(),
                      counted(report.parts, request_.sheet ? "picture" : "frame"),
                      counted(report.bytes, "byte")));
    }
  }
  return failed;
}

ShotHooks RenderCommand::console_hooks() const {
  return {.stop = &interrupt_flag(),
          .delay_exit = [] { return std::make_shared<GracefulStop>(/*has_progress_to_save=*/true); },
          .guard = &guard_,
          .on_finish = std::bind_front(&RenderCommand::print_report, this),
          .wants_hints = !quiet_};
}

std::filesystem::path RenderCommand::statistics_target() const {
  return statistics_file_ == "-" ? standard_output : statistics_file_;
}

void RenderCommand::require_usable_streams() const {
  if (!request_.streams_images()) return;
  if (isatty(STDOUT_FILENO) != 0) {
    fail("-: will not write an image to a terminal; redirect standard output, or name a file");
  }
  if (statistics_target() == standard_output) fail("the image and --stats cannot share standard output");
}

BatchPlan RenderCommand::make_plan(ShotLoader& loader) const {
  if (request_.piped) guard_.add_inputs({}, {"/dev/stdin"});
  BatchPlan plan = plan_batch(loader, guard_);
  // After planning, which may have created its folder.
  if (!statistics_file_.empty()) guard_.add_output(statistics_target(), OutputKind::statistics);
  if (!written_cameras_.empty()) {
    create_folder_above(written_cameras_);
    guard_.add_output(written_cameras_, OutputKind::cameras);
  }
  return plan;
}

void RenderCommand::read_cameras(bool warns) {
  if (cameras_file_.empty()) return;
  guard_.add_inputs({}, {cameras_file_});
  request_.cameras = read_camera_list(cameras_file_, warnings_for(warns ? request_.load : LoadOptions()));
}

void RenderCommand::write_cameras(const BatchPlan& plan, ShotLoader& loader) const {
  if (written_cameras_.empty()) return;
  loader.stop_warning();
  const std::string json = camera_file_json(plan.pictures, loader, written_cameras_);
  const GracefulStop graceful;
  if (!json.empty()) write_file(written_cameras_, json);
}

void RenderCommand::write_statistics(const RenderStatistics& sum) const {
  // Like an image, earlier statistics outlive a run that achieved nothing.
  if (statistics_file_.empty() || (sum.rendered == 0 && sum.failed > 0)) return;
  const GracefulStop graceful;
  const std::string simd = choose_simd_target(request_.render.simd);
  write_file(statistics_target(), statistics_json(sum, clock_.seconds(), simd, available_threads()) + '\n');
}

ExitStatus RenderCommand::render_once() {
  ShotLoader loader(request_);
  const BatchPlan plan = make_plan(loader);
  RenderStatistics sum;
  {
    ProgressBar bar(static_cast<double>(plan.shots.size()));
    ShotHooks hooks = console_hooks();
    if (!quiet_) hooks.on_progress = std::bind_front(&ProgressBar::advance, &bar);
    sum = render_plan(plan, loader, hooks);
  }
  if (interrupt_flag()) {
    for (const Collection& collection : plan.collections) {
      std::error_code ignored;
      if (request_.streams_images()) remove_parts(collection);
      if (std::filesystem::remove(collection.folder, ignored) || !exists(collection.folder, ignored))
        continue;
      print_note(fmt::format("{}: saved the work so far; repeat the command with --resume to finish it",
                             collection.folder.string()));
    }
    return ExitStatus::interrupted;
  }
  write_cameras(plan, loader);
  const Stopwatch assembly;
  sum.failed += assemble_collections(plan);
  if (!plan.collections.empty()) sum.seconds.write += assembly.seconds();
  sum.skipped += plan.skipped;
  if (sum.skipped > 0 || sum.rendered + sum.failed != 1)
    say(totals_line(sum, clock_.seconds(), request_.skip_unchanged ? "unchanged" : "already there"));
  write_statistics(sum);
  return sum.failed > 0 ? ExitStatus::failure : ExitStatus::success;
}

ExitStatus RenderCommand::watch() {
  if (request_.resume || request_.skip_existing || request_.skip_unchanged)
    fail("--watch renders anew, so it cannot resume or skip");
  if (!statistics_file_.empty() || !written_cameras_.empty()) {
    ShotLoader loader(request_);
    make_plan(loader);
  }
  if (!quiet_) print_note("watching for changes; Ctrl-C ends it");
  watch_batch(request_, console_hooks(), [this](const BatchPlan& plan, const RenderStatistics& sum) {
    assemble_collections(plan);
    ShotLoader loader(request_);
    write_cameras(plan, loader);
    write_statistics(sum);
    hinted_.clear();
  });
  return ExitStatus::interrupted;
}

ExitStatus RenderCommand::run() {
  require_usable_streams();
  read_cameras(true);
  read_piped_input(request_);
  ExitStatus status = ExitStatus::failure;
  with_own_threads(request_.render.threads, [&] { status = request_.watch ? watch() : render_once(); });
  return status;
}

std::unique_ptr<Command> make_render_command() { return std::make_unique<RenderCommand>(); }

}  // namespace glint::cli
