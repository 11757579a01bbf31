// Files are polled by name. Unlike inotify, that follows an editor that saves by renaming, and works on
// network file systems and in a container's mounts.
#include "batch/watch.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/ticker.hpp"
#include "glint/error.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

constexpr double poll_seconds = 0.05;

/// All zeros for a missing file.
struct FileStamp {
  std::uint64_t inode = 0;
  std::int64_t size = 0, changed_nanoseconds = 0;

  static FileStamp of(const fs::path& file) {
    struct stat status {};
    if (stat(file.c_str(), &status) != 0) return {};
    return {status.st_ino, status.st_size, status.st_ctim.tv_sec * 1'000'000'000 + status.st_ctim.tv_nsec};
  }
  bool operator==(const FileStamp&) const = default;
};

struct WatchedScene {
  /// As they were when it was last read.
  std::map<fs::path, FileStamp> files;
  bool finished = false;
  std::string error;

  bool has_changed() const {
    return std::ranges::any_of(files,
                               [](const auto& file) { return FileStamp::of(file.first) != file.second; });
  }
};

class Watcher {
 public:
  Watcher(const BatchRequest& request, const ShotHooks& hooks) : request_(request), hooks_(hooks) {
    // A broken scene is tried again and again, and must not repeat itself.
    request_.load.on_warning = [this, warn = request.load.on_warning](const std::string& warning) {
      const std::lock_guard lock(mutex_);
      if (warn && warnings_.insert(warning).second) warn(warning);
    };
  }

  void run(const std::function<void(const BatchPlan&, const RenderStatistics&)>& on_round) {
    BatchPlan plan = make_plan();
    while (!stopped()) {
      const Stopwatch clock;
      const BatchPlan stale = take_stale(plan);
      const RenderStatistics sum = render_round(stale);
      if (!cut_short_ && sum.rendered > 0) on_round(stale, sum);
      for (const Collection& collection : plan.collections) remove_parts(collection);
      wait_for_change(std::max(0.5, sum.rendered > 0 ? 0 : 4 * clock.seconds()));
      try {
        plan = make_plan();
      } catch (const Error& error) {
        request_.load.on_warning(
            error.what());  // It may pass: while a file is being saved, it may be missing.
      }
    }
  }

 private:
  bool stopped() const { return hooks_.stop != nullptr && *hooks_.stop; }

  bool any_changed() const {
    return std::ranges::any_of(scenes_, [](const auto& scene) { return scene.second.has_changed(); });
  }

  BatchPlan make_plan() const {
    ShotLoader loader(request_);
    hooks_.guard->begin_round();
    return plan_batch(loader, *hooks_.guard);
  }

  /// What a broken scene lacks may be a file that nobody knows of yet, so it is tried again after a while.
  void wait_for_change(double retry_seconds) {
    const bool unfinished =
        !std::ranges::all_of(scenes_, [](const auto& scene) { return scene.second.finished; });
    for (const Stopwatch clock; !stopped() && !(unfinished && clock.seconds() > retry_seconds);) {
      const bool changed = any_changed();
      // After a change too, for the editor to finish.
      std::this_thread::sleep_for(std::chrono::duration<double>(poll_seconds));
      if (changed) return warnings_.clear();
    }
  }

  /// Leaves the shots of the scenes that need rendering, and notes their files as they are now.
  BatchPlan take_stale(BatchPlan plan) {
    std::map<fs::path, WatchedScene> listed;
    // A sheet needs all its scenes again.
    if (request_.sheet && any_changed()) {
      for (auto& [file, scene] : scenes_) scene.finished = false;
    }
    for (const Shot& shot : plan.shots) {
      if (listed.contains(shot.scene)) continue;
      WatchedScene& scene = listed[shot.scene] = scenes_[shot.scene];
      if (scene.has_changed()) scene = {.files = scene.files};
      if (scene.finished) continue;
      scene.files.try_emplace(shot.scene);
      for (auto& [file, stamp] : scene.files) stamp = FileStamp::of(file);
    }
    scenes_ = std::move(listed);
    std::erase_if(plan.shots, [&](const Shot& shot) { return scenes_[shot.scene].finished; });
    std::erase_if(plan.collections, [&](const Collection& collection) {
      return std::ranges::any_of(collection.parts,
                                 [&](const auto& part) { return scenes_[part.scene].finished; });
    });
    return plan;
  }

  RenderStatistics render_round(const BatchPlan& plan) {
    timespec now{};
    clock_gettime(CLOCK_REALTIME_COARSE, &now);  // The clock of files' times.
    round_start_nanoseconds_ = now.tv_sec * 1'000'000'000 + now.tv_nsec;
    cut_short_ = false;
    Ticker poller(poll_seconds, [this] {
      const std::lock_guard lock(mutex_);
      if (stopped() || any_changed()) cut_short_ = true;
    });
    std::map<fs::path, std::uint64_t> shots_left;
    for (const Shot& shot : plan.shots) ++shots_left[shot.scene];

    ShotHooks hooks = hooks_;
    hooks.stop = &cut_short_;
    hooks.on_progress = [&](double /*share*/, bool /*traced*/) { poller.nudge(); };
    hooks.on_load = std::bind_front(&Watcher::note_files, this);
    hooks.on_finish = [&](const Shot& shot, const ShotReport& report) {
      const std::lock_guard lock(mutex_);
      WatchedScene& scene = scenes_[shot.scene];
      if (report.outcome == ShotReport::Outcome::rendered) {
        scene.finished = --shots_left[shot.scene] == 0;
      } else if (report.error.empty() || std::exchange(scene.error, report.error) == report.error) {
        return;
      }
      if (hooks_.on_finish) hooks_.on_finish(shot, report);
    };
    ShotLoader loader(request_);
    return render_batch(plan, loader, hooks);
  }

  void note_files(const Shot& shot, const SceneDescription& loaded) {
    const std::lock_guard lock(mutex_);
    std::map<fs::path, FileStamp>& known = scenes_[shot.scene].files;
    std::map<fs::path, FileStamp> files;
    for (const fs::path file : loaded.source_files) {
      if (known.contains(file)) {
        files[file] = known[file];
        continue;
      }
      // If it changed since the round began, that may have been after it was read.
      const FileStamp stamp = FileStamp::of(file);
      files[file] = stamp.changed_nanoseconds >= round_start_nanoseconds_ ? FileStamp{} : stamp;
    }
    known = std::move(files);
  }

  BatchRequest request_;
  const ShotHooks& hooks_;
  std::mutex mutex_;
  std::map<fs::path, WatchedScene> scenes_;
  std::set<std::string> warnings_;
  std::int64_t round_start_nanoseconds_ = 0;
  std::atomic<bool> cut_short_ = false;
};

}  // namespace

void watch_batch(const BatchRequest& request, const ShotHooks& hooks,
                 const std::function<void(const BatchPlan&, const RenderStatistics&)>& on_round) {
  Watcher(request, hooks).run(on_round);
}

}  // namespace glint
