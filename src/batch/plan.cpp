#include "batch/plan.hpp"

#include <algorithm>
#include <map>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "batch/checkpoint.hpp"
#include "batch/scene_files.hpp"
#include "batch/variations.hpp"
#include "image/image_formats.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t most_frames = 1'000'000;

bool output_is_folder(const BatchRequest& request) {
  std::error_code ignored;
  const fs::path& output = request.output;
  if (!output.has_filename() || fs::is_directory(output, ignored)) return true;
  // A bare ".png" has no extension either, but nobody means a folder by it.
  if (output.has_extension() || output.filename().native().starts_with('.')) return false;
  // A thumbnailer is told the very name of its one picture.
  const bool is_one_picture = request.inputs.size() == 1 && !fs::is_directory(request.inputs[0], ignored) &&
                              !request.animate && request.views.empty() && request.poses() == 0 &&
                              !request.sets("/each_part") && !request.asks_for_all("variant") &&
                              !request.asks_for_all("model_camera") && request.passes.extra.empty();
  return request.format.empty() || !is_one_picture;
}

void require_fitting_output_file(const BatchRequest& request, std::size_t scene_count) {
  const std::string name = request.output.string();
  if (scene_count > 1 && !request.sheet) {
    fail("{}: {} scenes cannot share one file; name a folder, ending in / if it has a dot, or add --sheet",
         name, scene_count);
  }
  require_image_format(typed_name(request, request.output));
  const std::string extension = lowercase_extension(typed_name(request, request.output));
  if (!request.format.empty() && (extension == ".jpeg" ? ".jpg" : extension) != request.extension()) {
    fail("{}: the extension contradicts the format {}", name, request.format);
  }
}

void require_fit_for_stream(const BatchRequest& request, std::size_t scene_count) {
  if (!request.sheet) {
    if (scene_count > 1) fail("{} scenes cannot share standard output; name a folder", scene_count);
  }
  if (request.passes.files(typed_name(request, request.output)).size() > 1)
    fail("passes cannot go to standard output, but as the --layers of an EXR");
  if (request.resume || request.skip_existing || request.skip_unchanged) {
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
};

/// "parts.sheet.png" for the one input "parts" or "parts.stl".
fs::path sheet_name(const BatchRequest& request) {
  std::error_code ignored;
  const fs::path& input = request.inputs.front();
  std::string name = fs::is_directory(input, ignored) ? fs::canonical(input, ignored).filename().string()
                                                      : input.stem().string();
  if (request.inputs.size() > 1 || request.is_piped(input)) name.clear();
  return name + (name.empty() ? "sheet" : ".sheet") + request.extension();
}

Delivery plan_sheet(const BatchRequest& request, const std::vector<SceneFile>& scenes, bool to_folder,
                    const Lookahead& lookahead) {
  if (request.animate) fail("--sheet holds stills, not frames");
  if (request.shard.count > 1) fail("--sheet makes one picture, which shards cannot share");
  Delivery sheet{to_folder ? request.output / sheet_name(request) : request.output, {}, true};
  if (is_linear_format(typed_name(request, sheet.output))) {
    fail("{}: a sheet is a picture to look at, and not linear light; use .png", sheet.output.string());
  }
  for (const SceneFile& scene : scenes) {
    const bool has_namesake = std::ranges::count(scenes, scene.name, &SceneFile::name) > 1;
    const fs::path name = has_namesake ? scene.file.parent_path().filename() / scene.name : scene.name;
    for (Shot& shot : stills_of(request, scene.file, sheet.output, lookahead)) {
      if (scenes.size() > 1 || shot.label.empty())
        shot.label.insert(0, name.string() + (shot.label.empty() ? "" : ", "));
      sheet.shots.push_back(std::move(shot));
    }
  }
  return sheet;
}

std::vector<Delivery> list_deliveries(const BatchRequest& request, bool to_folder, Lookahead& lookahead) {
  const std::vector<SceneFile> scenes = find_scenes(request.inputs, request.load);
  if (request.streams_images()) {
    require_fit_for_stream(request, scenes.size());
  } else if (!to_folder) {
    require_fitting_output_file(request, scenes.size());
  }
  if (to_folder || request.streams_images()) require_image_format("*" + request.extension());
  expect_variations_of(request, scenes, lookahead);
  if (request.sheet) return {plan_sheet(request, scenes, to_folder, lookahead)};

  lookahead.expect_frames_of(scenes);
  const std::vector<fs::path> names = names_in_folder(request, scenes);
  const bool is_pattern = !to_folder && request.output.filename().native().find('#') != std::string::npos;
  std::vector<Shot> shots;
  std::vector<Delivery> deliveries;
  for (std::size_t i = 0; i < scenes.size(); ++i) {
    const fs::path output = to_folder ? request.output / names[i] : request.output;
    const bool loops = request.animate && !is_pattern && is_loop_format(typed_name(request, output));
    const std::vector<Shot> stills = stills_of(request, scenes[i].file, output, lookahead);
    if (stills.size() > 1 && request.streams_images() && request.poses() != std::ssize(stills))
      fail("views, parts, variants or cameras cannot share standard output; name a file, or add --sheet");
    for (const Shot& still : stills) {
      const auto first = std::ssize(shots);
      add_shots(request, still, is_pattern, lookahead, shots);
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

void require_distinct_files(const std::vector<Delivery>& deliveries, const PassFiles& passes) {
  std::map<std::string, const Shot*> writers;
  for (const Delivery& delivery : deliveries) {
    const Shot& shot = delivery.shots.front();
    for (const fs::path& file : passes.files(delivery.output)) {
      const auto [entry, is_new] = writers.emplace(file.string(), &shot);
      if (is_new) continue;
      fail("{}: both {} and {} would be written here; render them to different folders", entry->first,
           entry->second->scene.string(), shot.scene.string());
    }
  }
}

/// How many of the files of its passes are there, and not empty.
std::size_t files_there(const Delivery& delivery, const PassFiles& passes) {
  return std::ranges::count_if(passes.files(delivery.output), [&](const fs::path& file) {
    std::error_code error;
    const std::uintmax_t size = fs::file_size(file, error);
    return !error && size > 0;
  });
}

Stamp planned_stamp(const Delivery& delivery, Lookahead& lookahead) {
  std::vector<Stamp> stamps;
  stamps.reserve(delivery.shots.size());
  for (const Shot& shot : delivery.shots) stamps.push_back(lookahead.stamp_of(shot));
  return delivery.collected ? joint_stamp(stamps) : stamps.front();
}

/// Whether the files that are there only stand in for the picture that a resumed job is to make.
bool is_preview(const BatchRequest& request, const Delivery& delivery, Lookahead& lookahead) {
  const Shot& first = delivery.shots.front();
  const Fingerprint* fingerprint = lookahead.fingerprint_of(first.scene);
  if (fingerprint == nullptr) return true;
  const Stamp wanted = planned_stamp(delivery, lookahead);
  std::error_code ignored;
  const bool is_begun = delivery.collected
                            ? fs::exists(parts_folder(request, delivery.output, wanted), ignored)
                            : !Checkpoint(first, fingerprint->of(first.showing)).saved_file().empty();
  return std::ranges::any_of(request.passes.files(delivery.output), [&](const fs::path& file) {
    const Stamp found = read_stamp(file).value_or(Stamp{});
    if (found.fingerprint == wanted.fingerprint) return false;
    if (is_begun || found.fingerprint.empty()) return is_begun;
    if (found.samples <= wanted.samples) return true;
    if (request.load.on_warning) {
      request.load.on_warning(file.string() +
                              ": made from other files or options, and kept as it took more samples");
    }
    return false;
  });
}

template <typename Choose>
std::vector<Shot> shots_of(const std::vector<Delivery>& deliveries, const Choose& choose) {
  std::vector<Shot> shots;
  for (const Delivery& delivery : deliveries) {
    if (choose(delivery)) shots.insert(shots.end(), delivery.shots.begin(), delivery.shots.end());
  }
  return shots;
}

/// Returns how many it left out.
std::size_t skip_existing(const BatchRequest& request, std::vector<Delivery>& deliveries,
                          Lookahead& lookahead) {
  const PassFiles& passes = request.passes;
  const auto is_there = [&](const Delivery& delivery) {
    return files_there(delivery, passes) == passes.files(delivery.output).size();
  };
  if (request.resume) lookahead.load(scenes_of(shots_of(deliveries, is_there)));
  return std::erase_if(deliveries, [&](const Delivery& delivery) {
    return is_there(delivery) && !(request.resume && is_preview(request, delivery, lookahead));
  });
}

/// Returns how many it left out. Another release may draw other pixels.
std::size_t skip_unchanged(const BatchRequest& request, std::vector<Delivery>& deliveries,
                           Lookahead& lookahead) {
  const PassFiles& passes = request.passes;
  const auto is_there = [&](const Delivery& delivery) {
    return files_there(delivery, passes) == passes.files(delivery.output).size();
  };
  lookahead.load(scenes_of(shots_of(deliveries, is_there)));
  return std::erase_if(deliveries, [&](const Delivery& delivery) {
    if (!is_there(delivery)) return false;
    const Stamp wanted = planned_stamp(delivery, lookahead);
    const auto is_loaded = [&](const Shot& shot) { return lookahead.fingerprint_of(shot.scene) != nullptr; };
    return std::ranges::all_of(delivery.shots, is_loaded) &&
           std::ranges::all_of(passes.files(delivery.output), [&](const fs::path& file) {
             const Stamp found = read_stamp(file).value_or(Stamp{});
             return found.fingerprint == wanted.fingerprint && found.version == wanted.version &&
                    (found.sampling == 0 || found.sampling == wanted.sampling);
           });
  });
}

void claim_files(const BatchRequest& request, const std::vector<Delivery>& deliveries, bool makes_folders,
                 Lookahead& lookahead, OutputGuard& guard) {
  const PassFiles& passes = request.passes;
  // Any scene may read a file that is there. Loading them all ahead is needed only then.
  if (std::ranges::any_of(deliveries,
                          [&](const Delivery& delivery) { return files_there(delivery, passes) > 0; })) {
    lookahead.add_inputs(shots_of(deliveries, [](const Delivery& /*all*/) { return true; }), guard);
  }
  const bool has_plain_name = deliveries.size() == 1 && !request.animate && request.views.empty() &&
                              deliveries[0].shots[0].showing == Showing{};
  const OutputKind kind = request.output.empty() ? OutputKind::picture : OutputKind::named_picture;
  for (const Delivery& delivery : deliveries) {
    if (makes_folders) create_folder_above(delivery.output);
    for (const fs::path& file : passes.files(delivery.output))
      guard.add_output(file, kind, has_plain_name ? delivery.output.string() : ".");
  }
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

void add_shots(const BatchRequest& request, const Shot& still, bool may_be_pattern, Lookahead& lookahead,
               std::vector<Shot>& shots) {
  if (!request.animate) return shots.push_back(still);
  const FrameRange range = request.frames ? *request.frames : lookahead.frames_of(still.scene);
  if (static_cast<std::int64_t>(shots.size()) + range.last - range.first >= most_frames) {
    fail("{}: frames {} to {} pass the limit of {} in one run", still.scene.string(), range.first, range.last,
         most_frames);
  }
  for (std::int64_t number = range.first; number <= range.last; ++number) {
    const int frame = static_cast<int>(number);
    Shot& shot = shots.emplace_back(still);
    shot.frame = frame;
    shot.output = numbered_file(still.output, frame, may_be_pattern);
  }
}

BatchPlan plan_batch(ShotLoader& loader, OutputGuard& guard) {
  const BatchRequest& request = loader.request();
  if (request.turntable > 0 && request.frames &&
      (request.frames->first < 1 || request.frames->last > request.turntable)) {
    fail("the turntable has only the frames 1 to {}", request.turntable);
  }
  if (request.passes.as_layers && !request.passes.format.empty() && request.passes.format != "exr")
    fail("--layers makes an EXR, and not --pass-format {}", request.passes.format);
  if (request.poses() > 0 &&
      (!request.views.empty() || request.turntable > 0 || request.sets("/camera/view") ||
       request.sets("/same_scale") || (request.orbit > 0 && !request.cameras.empty())))
    fail(
        "--cameras and --orbit place the camera, so neither goes with the other, a view, --turntable or "
        "--same-scale");
  const bool streams = request.streams_images(), to_folder = !streams && output_is_folder(request);
  Lookahead lookahead(loader);
  std::vector<Delivery> deliveries = list_deliveries(request, to_folder, lookahead);
  if (!streams) require_distinct_files(deliveries, request.passes);
  // Shares are cut before anything is skipped, so they do not depend on what other shards have finished.
  deliveries = request.shard.share_of(std::move(deliveries));

  BatchPlan plan;
  for (const Delivery& delivery : deliveries) {
    if (delivery.collected && (request.passes.as_layers || !request.passes.format.empty()))
      fail("{}: a sheet or a loop takes neither --layers nor --pass-format", delivery.output.string());
    plan.pictures.insert(plan.pictures.end(), delivery.shots.begin(), delivery.shots.end());
  }
  if (request.skip_existing) plan.skipped = skip_existing(request, deliveries, lookahead);
  if (request.skip_unchanged) plan.skipped += skip_unchanged(request, deliveries, lookahead);
  if (!streams) {
    claim_files(request, deliveries, to_folder || request.animate || request.poses() > 0, lookahead, guard);
    lookahead.load(scenes_of(shots_of(deliveries, std::mem_fn(&Delivery::collected))));
  }
  for (Delivery& delivery : deliveries) {
    if (delivery.collected) {
      const Stamp whole = streams ? Stamp{} : planned_stamp(delivery, lookahead);
      plan.collections.push_back(collect_shots(request, delivery.output, whole, delivery.shots));
    }
    plan.shots.insert(plan.shots.end(), delivery.shots.begin(), delivery.shots.end());
  }
  return plan;
}

}  // namespace glint
