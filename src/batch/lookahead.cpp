#include "batch/lookahead.hpp"

#include "batch/side_by_side.hpp"
#include "scene/length_units.hpp"
#include "stage/draft.hpp"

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
    Facts facts{loader.fingerprint(), loader.scene().settings, loader.frames_of(scene)};
    for (const Repertoire& model : loader.scene().animation->repertoires) {
      for (const std::string& variant : model.variants) {
        if (variant.empty() || std::ranges::count(facts.offers.variants, variant) == 0)
          facts.offers.variants.push_back(variant);
      }
      if (loader.scene().draft->is_subject) facts.offers.cameras = model.cameras;
    }
    for (const PartListing& part : loader.parts()) facts.offers.parts.push_back(part.node->name);
    if (std::get<bool>(loader.scene().draft->settings.value("/same_scale")))
      measure_scale(loader, scene, facts);
    return facts;
  } catch (const std::exception&) {
    return {};  // Rendering it reports the error.
  }
}

void Lookahead::measure_scale(ShotLoader& loader, const fs::path& scene, Facts& facts) {
  std::vector<std::optional<int>> views(loader.request().views.begin(), loader.request().views.end());
  if (views.empty()) views.emplace_back();
  const auto parts = static_cast<int>(loader.parts().size());
  for (int part = parts > 0 ? 0 : -1; part < parts; ++part) {
    for (const std::optional<int>& view : views) {
      loader.set({.scene = scene, .view = view, .showing = {.part = part}});
      const SceneDescription& shown = loader.scene();
      if (!shown.framed_size || shown.camera.type != Camera::Type::orthographic) continue;
      facts.window_a_millimetre = shown.settings.height / millimetres_in(shown.unit);
      facts.pixel = std::max(facts.pixel, shown.camera.window_height / facts.window_a_millimetre);
    }
  }
}

Lookahead::Offers Lookahead::offers_of(const fs::path& scene) const {
  const auto own = facts_.find(scene);
  if (own == facts_.end()) return {};
  Offers offers = own->second.offers;
  if (own->second.pixel == 0) return offers;
  for (const auto& [file, facts] : facts_)
    offers.window_height = std::max(offers.window_height, facts.pixel * own->second.window_a_millimetre);
  return offers;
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
  return facts.fingerprint ? facts.fingerprint->of(shot.showing).stamp(shot, facts.settings) : Stamp{};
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
