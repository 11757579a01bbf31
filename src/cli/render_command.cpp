#include "cli/render_command.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/parallel.hpp"
#include "batch/checkpoint.hpp"
#include "batch/number_text.hpp"
#include "batch/passes.hpp"
#include "cli/commands.hpp"
#include "cli/common_options.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_bar.hpp"
#include "cli/words.hpp"
#include "simd/target.hpp"

namespace glint::cli {
namespace {

/// Nothing for "all".
std::optional<FrameRange> parse_frames(const std::string& text) {
  if (text == "all") return std::nullopt;
  const bool single = text.find('-') == std::string::npos;
  const auto range = integer_pair_from_text(single ? text + '-' + text : text, "-");
  if (!range || range->first > range->second) {
    fail("expected a range such as 1-48, one frame, or all, not \"{}\"", text);
  }
  return FrameRange{range->first, range->second};
}

std::string summary_line(const Shot& shot, const ShotReport& report) {
  const auto& [load, build, render, write] = report.statistics.seconds;
  const auto rays = static_cast<double>(report.statistics.rays.total());
  std::string line = fmt::format("{}: {}x{}, {} spp, {}, {:.1f} M rays/s", shot.output.string(), report.width,
                                 report.height, report.samples, duration_text(load + build + render + write),
                                 rays / std::max(render, 1e-9) / 1e6);
  if (report.resumed > 0) line += fmt::format(", resumed at {}%", static_cast<int>(report.resumed * 100));
  return line;
}

std::string totals_line(const RenderStatistics& sum, double seconds) {
  std::string line = fmt::format("{} rendered in {}", counted(sum.rendered, "image"), duration_text(seconds));
  if (sum.skipped > 0) line += fmt::format(", {} already there", sum.skipped);
  if (sum.failed > 0) line += fmt::format(", {} failed", sum.failed);
  return line;
}

}  // namespace

OptionGroup RenderCommand::output_options() {
  const std::vector<std::string> extra_passes(pass_names().begin() + 1, pass_names().end());
  const auto add_passes = [this](const std::string& list) {
    for (const Pass pass : parse_passes(list)) request_.extra_passes.push_back(pass);
  };
  return {
      "Output",
      {path_option("--output", "FILE|DIR",
                   "An image, whose extension picks the format, or a folder; by default the current folder",
                   request_.output)
           .with_letter('o'),
       choice_option("--format", "EXT", "The format of the images in a folder",
                     {"png", "jpg", "ppm", "bmp", "tga", "hdr", "exr", "pfm"},
                     [this](const std::string& format) { request_.format = format; }),
       option("--pass", "NAME,...",
              "Also write these, named like out.depth.png: " + joined(extra_passes, ", "), add_passes)
           .repeating()
           .suggesting(extra_passes),
       path_option("--stats", "FILE", "Write times, ray counts and memory as JSON", statistics_file_),
       flag("--quiet", "Print only warnings and errors", quiet_).with_letter('q')}};
}

OptionGroup RenderCommand::series_options() {
  const auto set_frames = [this](const std::string& text) {
    request_.frames = parse_frames(text);
    request_.animate = true;
  };
  const auto set_turntable = [this](const std::string& text) {
    request_.turntable = static_cast<int>(parse_integer(text, 1, 100'000));
    request_.animate = true;
  };
  return {
      "Animation and long jobs",
      {option("--frames", "A-B|N|all",
              "Render these frames, named like out.0001.png, or by a pattern such as -o 'out_###.png'",
              set_frames)
           .suggesting({"all"}),
       option("--turntable", "N", "Circle the subject in N frames", set_turntable),
       flag("--skip-existing", "Leave out images that are already there", request_.skip_existing),
       flag("--resume", "Continue from the checkpoint that Ctrl-C saved, if there is one", request_.resume),
       shard_option(request_.shard)}};
}

Usage RenderCommand::usage() {
  return {
      "render",
      "Render scenes and models to images",
      "A model is framed and lit automatically. An earlier image is only ever replaced by a complete one, "
      "and a bad scene does not stop the others.",
      {path_arguments("INPUT", "A JSON or NFF scene, a model, or a folder of them", request_.inputs)},
      {output_options(),
       scene_options(request_.load),
       series_options(),
       {"Speed (the pixels stay the same)", {threads_option(request_.render), simd_option(request_.render)}}},
      {{"glint render room.json --size 1920x1080 --spp 64", "Write room.png"},
       {"glint cow.obj --view iso --transparent", "Picture a model, with alpha"},
       {"glint render scenes -o out --format exr", "Render a folder, keeping its subfolders"},
       {"glint render room.json --set /camera/fov=50", "Try a change without editing the file"}}};
}

void RenderCommand::print_report(const Shot& shot, const ShotReport& report) const {
  if (report.outcome == ShotReport::Outcome::failed) {
    print_error(report.error);
  } else if (report.outcome == ShotReport::Outcome::rendered) {
    if (!quiet_) print_line(summary_line(shot, report));
  } else if (report.saved > 0) {
    print_note(fmt::format("{}: saved {}% of the image; repeat the command with --resume to finish it",
                           checkpoint_file(shot).string(), static_cast<int>(report.saved * 100)));
  }
}

ShotHooks RenderCommand::console_hooks() const {
  return {.stop = &interrupt_flag(),
          .protect =
              [](const std::function<void()>& work) {
                const GracefulStop graceful;
                work();
              },
          .on_finish = std::bind_front(&RenderCommand::print_report, this)};
}

RenderStatistics RenderCommand::render_all() {
  ShotLoader loader(request_);
  const BatchPlan plan = plan_batch(request_, std::bind_front(&ShotLoader::frames_of, &loader));
  // After planning, which may have created its folder.
  if (!statistics_file_.empty()) {
    for (const Shot& shot : plan.shots) require_not_an_input(statistics_file_, {shot.scene});
    require_writable(statistics_file_);
  }
  ProgressBar bar(static_cast<double>(plan.shots.size()));
  ShotHooks hooks = console_hooks();
  if (!quiet_) hooks.on_progress = std::bind_front(&ProgressBar::advance, &bar);
  RenderStatistics sum = render_plan(plan, loader, hooks);
  sum.skipped = plan.skipped;
  return sum;
}

ExitStatus RenderCommand::run() {
  RenderStatistics sum;
  int threads = 0;
  with_threads(request_.render.threads, [&] {
    threads = available_threads();
    sum = render_all();
  });
  if (interrupt_flag()) return ExitStatus::interrupted;

  const bool one_shot = sum.skipped == 0 && sum.rendered + sum.failed == 1;
  if (!quiet_ && !one_shot) print_line(totals_line(sum, clock_.seconds()));
  // Like an image, earlier statistics outlive a run that achieved nothing.
  if (!statistics_file_.empty() && (sum.rendered > 0 || sum.failed == 0)) {
    const GracefulStop graceful;
    write_file(statistics_file_,
               statistics_json(sum, clock_.seconds(), choose_simd_target(request_.render.simd), threads));
  }
  return sum.failed > 0 ? ExitStatus::failure : ExitStatus::success;
}

std::unique_ptr<Command> make_render_command() { return std::make_unique<RenderCommand>(); }

}  // namespace glint::cli
