#include "batch/plan.hpp"

#include <algorithm>
#include <map>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "batch/passes.hpp"
#include "batch/scene_files.hpp"
#include "image/image_formats.hpp"
#include "scene/named_views.hpp"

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
  if (scene_count > 1 && !request.sheet) {
    fail("{}: {} scenes cannot share one file; name a folder, ending in / if it has a dot, or add --sheet",
         name, scene_count);
  }
  require_image_format(request.output);
  if (!request.format.empty() && lowercase_extension(request.output) != "." + request.format) {
    fail("{}: the extension contradicts the format {}", name, request.format);
  }
}

void require_fit_for_stream(const BatchRequest& request, std::size_t scene_count) {
  if (!request.sheet) {
    if (scene_count > 1) fail("{} scenes cannot share standard output; name a folder", scene_count);
    if (request.views.size() > 1) fail("views cannot share standard output; name a file, or add --sheet");
  }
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

/// The shots that make one file.
struct Delivery {
  fs::path output;
  std::vector<Shot> shots;
  bool collected = false;
  std::vector<std::string> labels;
};

/// A still for each view, or just one.
std::vector<Shot> stills_of(const BatchRequest& request, const fs::path& scene, const fs::path& output) {
  if (request.views.empty()) return {{scene, std::nullopt, output}};
  std::vector<Shot> stills;
  for (const int view : request.views) {
    const std::string ending = fmt::format("{}{}", view_names.at(view), output.extension().string());
    stills.push_back({scene, std::nullopt,
                      request.streams_images() ? output : fs::path(output).replace_extension(ending), view});
  }
  return stills;
}

/// "parts.sheet.png" for the one input "parts" or "parts.stl".
fs::path sheet_name(const BatchRequest& request) {
  std::error_code ignored;
  const fs::path& input = request.inputs.front();
  std::string name = fs::is_directory(input, ignored) ? fs::canonical(input, ignored).filename().string()
                                                      : input.stem().string();
  if (request.inputs.size() > 1 || request.is_piped(input)) name.clear();
  return name + (name.empty() ? "sheet" : ".sheet") + request.extension();
}

Delivery plan_sheet(const BatchRequest& request, const std::vector<SceneFile>& scenes, bool to_folder) {
  if (request.animate) fail("--sheet holds stills, not frames");
  if (request.shard.count > 1) fail("--sheet makes one picture, which shards cannot share");
  Delivery sheet{to_folder ? request.output / sheet_name(request) : request.output, {}, true};
  if (is_linear_format(typed_name(request, sheet.output))) {
    fail("{}: a sheet is a picture to look at, and not linear light; use .png", sheet.output.string());
  }
  for (const SceneFile& scene : scenes) {
    for (const Shot& shot : stills_of(request, scene.file, sheet.output)) {
      std::string label = scenes.size() > 1 || !shot.view ? scene.name.string() : "";
      if (shot.view) label.append(label.empty() ? "" : ", ").append(view_names.at(*shot.view));
      sheet.shots.push_back(shot);
      sheet.labels.push_back(label);
    }
  }
  return sheet;
}

std::vector<Delivery> list_deliveries(const BatchRequest& request, bool to_folder,
                                      const FrameLookup& frames_of) {
  const std::vector<SceneFile> scenes = find_scenes(request.inputs, request.load);
  if (request.streams_images()) {
    require_fit_for_stream(request, scenes.size());
  } else if (!to_folder) {
    require_fitting_output_file(request, scenes.size());
  }
  if (to_folder || request.streams_images()) require_image_format("*" + request.extension());
  if (request.sheet) return {plan_sheet(request, scenes, to_folder)};

  const std::vector<fs::path> names = names_in_folder(request, scenes);
  const bool is_pattern = !to_folder && request.output.filename().native().find('#') != std::string::npos;
  std::vector<Shot> shots;
  std::vector<Delivery> deliveries;
  for (std::size_t i = 0; i < scenes.size(); ++i) {
    const fs::path output = to_folder ? request.output / names[i] : request.output;
    const bool loops = request.animate && !is_pattern && is_loop_format(typed_name(request, output));
    for (const Shot& still : stills_of(request, scenes[i].file, output)) {
      const auto first = std::ssize(shots);
      add_shots(request, still, is_pattern, frames_of, shots);
      const std::span<Shot> added(shots.begin() + first, shots.end());
      if (loops) {
        deliveries.push_back({still.output, {added.begin(), added.end()}, true});
        continue;
      }
      for (Shot& shot : added) {
        if (request.streams_images()) shot.output = standard_output;
        deliveries.push_back({shot.output, {shot}});
      }
    }
  }
  return deliveries;
}

void require_distinct_files(const std::vector<Delivery>& deliveries, const std::vector<Pass>& passes) {
  std::map<std::string, const Shot*> writers;
  for (const Delivery& delivery : deliveries) {
    const Shot& shot = delivery.shots.front();
    for (const Pass pass : passes) {
      const auto [entry, is_new] = writers.emplace(pass_file(delivery.output, pass).string(), &shot);
      if (is_new) continue;
      fail("{}: both {} and {} would be written here; render them to different folders", entry->first,
           entry->second->scene.string(), shot.scene.string());
    }
  }
}

bool has_all_files(const fs::path& output, const std::vector<Pass>& passes) {
  return std::ranges::all_of(passes, [&](Pass pass) {
    std::error_code error;
    const std::uintmax_t size = fs::file_size(pass_file(output, pass), error);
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
    shots.push_back({still.scene, frame, numbered_file(still.output, frame, may_be_pattern), still.view});
  }
}

BatchPlan plan_batch(const BatchRequest& request, const FrameLookup& frames_of) {
  if (request.turntable > 0 && request.frames &&
      (request.frames->first < 1 || request.frames->last > request.turntable)) {
    fail("the turntable has only the frames 1 to {}", request.turntable);
  }
  const bool streams = request.streams_images(), to_folder = !streams && output_is_folder(request.output);
  const std::vector<Pass> passes = with_color_pass(request.extra_passes);
  std::vector<Delivery> deliveries = list_deliveries(request, to_folder, frames_of);
  if (!streams) require_distinct_files(deliveries, passes);

  BatchPlan plan;
  // Shares are cut before anything is skipped, so they do not depend on what other shards have finished.
  for (Delivery& delivery : request.shard.share_of(std::move(deliveries))) {
    if (request.skip_existing && has_all_files(delivery.output, passes)) {
      ++plan.skipped;
      continue;
    }
    if (!streams) {
      if (to_folder || request.animate) create_folder_above(delivery.output);
      for (const Pass pass : passes) require_writable(pass_file(delivery.output, pass));
    }
    if (delivery.collected) {
      plan.collections.push_back(collect_shots(request, delivery.output, delivery.shots, delivery.labels));
    }
    plan.shots.insert(plan.shots.end(), delivery.shots.begin(), delivery.shots.end());
  }
  return plan;
}

}  // namespace glint
