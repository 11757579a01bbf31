#include "batch/lookahead.hpp"

#include "batch/side_by_side.hpp"

namespace glint {

namespace fs = std::filesystem;

std::vector<fs::path> scenes_of(std::span<const Shot> shots) {
  std::vector<fs::path> scenes;
  for (const Shot& shot : shots) {
    if (scenes.empty() || scenes.back() != shot.scene) scenes.push_back(shot.scene);
  }
  return scenes;
}

Lookahead::Facts Lookahead::facts_from(ShotLoader& loader, const fs::path& scene) {
  const std::vector<int>& views = loader.request().views;
  try {
    loader.set({.scene = scene, .view = views.empty() ? std::nullopt : std::optional(views.front())});
    return {loader.fingerprint(), loader.scene().settings, loader.frames_of(scene)};
  } catch (const std::exception&) {
    return {};  // Rendering it reports the error.
  }
}

void Lookahead::load(const std::vector<fs::path>& scenes) {
  if (scenes.size() == 1) return static_cast<void>(facts_of(scenes.front()));
  std::vector<std::pair<const fs::path, Facts>*> wanted;
  for (const fs::path& scene : scenes) {
    if (const auto [entry, is_new] = facts_.try_emplace(scene); is_new) wanted.push_back(&*entry);
  }
  BatchRequest silent = loader_.request();
  silent.load.on_warning = nullptr;
  run_side_by_side(wanted.size(), [&](std::size_t index, std::size_t /*lane*/) {
    ShotLoader loader(silent);
    wanted[index]->second = facts_from(loader, wanted[index]->first);
  });
}

void Lookahead::expect_frames_of(const std::vector<SceneFile>& scenes) {
  const BatchRequest& request = loader_.request();
  if (!request.animate || request.frames || request.turntable > 0) return;
  std::vector<fs::path> files(scenes.size());
  std::ranges::transform(scenes, files.begin(), &SceneFile::file);
  load(files);
}

const Lookahead::Facts& Lookahead::facts_of(const fs::path& scene) {
  const auto [entry, is_new] = facts_.try_emplace(scene);
  if (is_new) entry->second = facts_from(loader_, scene);
  return entry->second;
}

FrameRange Lookahead::frames_of(const fs::path& scene) {
  const int turntable = loader_.request().turntable;
  return turntable > 0 ? FrameRange{1, turntable} : facts_of(scene).frames;
}

const Fingerprint* Lookahead::fingerprint_of(const fs::path& scene) {
  const Facts& facts = facts_of(scene);
  return facts.fingerprint ? &*facts.fingerprint : nullptr;
}

Stamp Lookahead::stamp_of(const Shot& shot) {
  const Facts& facts = facts_of(shot.scene);
  return facts.fingerprint ? facts.fingerprint->stamp(shot, facts.settings) : Stamp{};
}

void Lookahead::add_inputs(std::span<const Shot> shots, OutputGuard& guard) {
  std::vector<fs::path> scenes = scenes_of(shots);
  std::erase_if(scenes, std::bind_front(&OutputGuard::knows_inputs_of, &guard));
  load(scenes);
  for (const fs::path& scene : scenes) {
    const Fingerprint* fingerprint = fingerprint_of(scene);
    guard.add_inputs(scene, fingerprint != nullptr ? fingerprint->files() : std::vector{scene.string()});
  }
}

}  // namespace glint
