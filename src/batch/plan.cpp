#include "batch/plan.hpp"

#include <algorithm>
#include <map>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "batch/passes.hpp"
#include "batch/scene_files.hpp"
#include "image/image_formats.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t most_frames = 1'000'000;

bool output_is_folder(const fs::path& output) {
  std::error_code ignored;
  // A bare ".png" has no extension either, but nobody means a folder by it.
  const bool dot_name = output.filename().native().starts_with('.');
  return fs::is_directory(output, ignored) || (!output.has_extension() && !dot_name);
}

void require_fitting_output_file(const BatchRequest& request, std::size_t scene_count) {
  const std::string name = request.output.string();
  if (scene_count > 1) {
    fail("{}: {} scenes cannot share one file; name a folder, ending in / if it has a dot", name,
         scene_count);
  }
  require_image_format(request.output);
  if (!request.format.empty() && lowercase_extension(request.output) != "." + request.format) {
    fail("{}: the extension contradicts the format {}", name, request.format);
  }
}

void require_fit_for_stream(const BatchRequest& request, std::size_t scene_count) {
  if (scene_count > 1) fail("{} scenes cannot share standard output; name a folder", scene_count);
  if (with_color_pass(request.extra_passes).size() > 1) fail("passes cannot go to standard output");
  if (request.resume || request.skip_existing) {
    fail("standard output keeps nothing to resume or skip; name a file");
  }
}

/// "part.png" for "part.obj", but "part.obj.png" if a "part.stl" beside it is rendered too.
std::vector<fs::path> names_in_folder(const BatchRequest& request, const std::vector<SceneFile>& scenes) {
  const auto stem_of = [](const SceneFile& scene) {
    return scene.file.lexically_normal().replace_extension();
  };
  std::map<fs::path, int> uses;
  for (const SceneFile& scene : scenes) ++uses[stem_of(scene)];
  std::vector<fs::path> names;
  for (const SceneFile& scene : scenes) {
    fs::path name = request.is_piped(scene.file) ? "stdin" : scene.name;
    if (uses[stem_of(scene)] == 1) name.replace_extension();
    names.push_back(name += request.extension());
  }
  return names;
}

std::vector<Shot> list_shots(const BatchRequest& request, bool to_folder, const FrameLookup& frames_of) {
  const std::vector<SceneFile> scenes = find_scenes(request.inputs);
  if (request.streams_images()) {
    require_fit_for_stream(request, scenes.size());
  } else if (!to_folder) {
    require_fitting_output_file(request, scenes.size());
  }
  const std::vector<fs::path> names = names_in_folder(request, scenes);
  std::vector<Shot> shots;
  for (std::size_t i = 0; i < scenes.size(); ++i) {
    const fs::path output = to_folder ? request.output / names[i] : request.output;
    add_shots(request, {scenes[i].file, std::nullopt, output}, !to_folder, frames_of, shots);
  }
  return shots;
}

void require_distinct_files(const std::vector<Shot>& shots, const std::vector<Pass>& passes) {
  std::map<std::string, const Shot*> writers;
  for (const Shot& shot : shots) {
    for (const Pass pass : passes) {
      const auto [entry, is_new] = writers.emplace(pass_file(shot.output, pass).string(), &shot);
      if (is_new) continue;
      fail("{}: both {} and {} would be written here; render them to different folders", entry->first,
           entry->second->scene.string(), shot.scene.string());
    }
  }
}

bool has_all_files(const Shot& shot, const std::vector<Pass>& passes) {
  return std::ranges::all_of(passes, [&](Pass pass) {
    std::error_code error;
    const std::uintmax_t size = fs::file_size(pass_file(shot.output, pass), error);
    return !error && size > 0;
  });
}

}  // namespace

fs::path numbered_file(fs::path file, int frame, bool may_be_pattern) {
  std::string name = file.filename().string();
  const std::size_t last = may_be_pattern ? name.rfind('#') : std::string::npos;
  if (last == std::string::npos) {
    return file.replace_extension(fmt::format("{:04}{}", frame, file.extension().string()));
  }
  const std::size_t first = name.find_last_not_of('#', last) + 1;
  const std::size_t digits = last + 1 - first;
  return file.replace_filename(name.replace(first, digits, fmt::format("{:0{}}", frame, digits)));
}

void add_shots(const BatchRequest& request, const Shot& still, bool may_be_pattern,
               const FrameLookup& frames_of, std::vector<Shot>& shots) {
  if (!request.animate) return shots.push_back(still);
  const FrameRange range = request.frames ? *request.frames : frames_of(still.scene);
  if (static_cast<std::int64_t>(shots.size()) + range.last - range.first >= most_frames) {
    fail("{}: frames {} to {} pass the limit of {} in one run", still.scene.string(), range.first, range.last,
         most_frames);
  }
  for (std::int64_t number = range.first; number <= range.last; ++number) {
    const int frame = static_cast<int>(number);
    shots.push_back({still.scene, frame, numbered_file(still.output, frame, may_be_pattern)});
  }
}

BatchPlan plan_batch(const BatchRequest& request, const FrameLookup& frames_of) {
  if (request.turntable > 0 && request.frames &&
      (request.frames->first < 1 || request.frames->last > request.turntable)) {
    fail("the turntable has only the frames 1 to {}", request.turntable);
  }
  if (request.streams_images()) {
    BatchPlan plan{request.shard.share_of(list_shots(request, false, frames_of))};
    for (Shot& shot : plan.shots) shot.output = standard_output;
    return plan;
  }
  const bool to_folder = output_is_folder(request.output);
  const std::vector<Pass> passes = with_color_pass(request.extra_passes);
  std::vector<Shot> shots = list_shots(request, to_folder, frames_of);
  require_distinct_files(shots, passes);

  BatchPlan plan;
  // Shares are cut before anything is skipped, so they do not depend on what other shards have finished.
  for (Shot& shot : request.shard.share_of(std::move(shots))) {
    if (request.skip_existing && has_all_files(shot, passes)) {
      ++plan.skipped;
      continue;
    }
    if (to_folder || request.animate) create_folder_above(shot.output);
    for (const Pass pass : passes) require_writable(pass_file(shot.output, pass));
    plan.shots.push_back(std::move(shot));
  }
  return plan;
}

}  // namespace glint
