#include "suite/test_plan.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/number_text.hpp"
#include "batch/scene_files.hpp"
#include "batch/variations.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

bool is_existing_folder(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

/// One spelling for each file, whether it exists or not.
fs::path one_spelling(const fs::path& file) {
  std::error_code error;
  const fs::path absolute = fs::absolute(file, error);
  const fs::path canonical = fs::weakly_canonical(absolute, error);
  return error ? absolute : canonical;
}

/// A part of a suite keeps the suite's references: those of DIR/a are in DIR/references/a, if that exists.
fs::path default_references(const fs::path& root) {
  fs::path own = root / "references";
  if (is_existing_folder(own)) return own;
  const fs::path start = one_spelling(root / ".");
  for (fs::path above = start; above.has_relative_path();) {
    above = above.parent_path();
    fs::path inherited = above / "references" / start.lexically_relative(above);
    if (!is_existing_folder(inherited)) continue;
    return root.is_absolute() ? inherited : inherited.lexically_proximate(one_spelling("."));
  }
  return own;
}

/// "a/b" for "a/b.png" and "a/b.exr". With `numbered`, also for "a/b.0001.png".
fs::path reference_stem(const fs::path& file, bool numbered = false) {
  fs::path stem = one_spelling(file.parent_path() / ".") / file.stem();
  const std::string number = stem.extension().string();
  const bool is_frame = number.size() > 4 && number.find_first_not_of("0123456789", 1) == std::string::npos;
  return numbered && is_frame ? stem.replace_extension() : stem;
}

/// The scene of each reference_stem.
using Owners = std::map<fs::path, fs::path>;

/// An animation that has become shorter must not pass by the frames that are left.
void add_surplus_frames(const Owners& owners, const std::string& extension, Lookahead& lookahead,
                        std::vector<TestCase>& tests) {
  std::set<fs::path> folders, files;
  for (const TestCase& test : tests) folders.insert(test.reference.parent_path());
  for (const fs::path& folder : folders) {
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(folder, ignored)) files.insert(entry.path());
  }
  for (const fs::path& file : files) {
    const auto owner = owners.find(reference_stem(file, true));
    if (file.extension() != extension || owner == owners.end() || owners.contains(reference_stem(file)))
      continue;
    const std::optional<int> frame = number_from_text<int>(file.stem().extension().string().substr(1));
    const FrameRange range = lookahead.frames_of(owner->second);
    if (!frame || lookahead.fingerprint_of(owner->second) == nullptr) continue;
    if (*frame < range.first || *frame > range.last) tests.push_back({owner->second, frame, file, true});
  }
}

void require_own_references(const std::vector<TestCase>& tests) {
  std::map<fs::path, fs::path> owners;
  for (const TestCase& test : tests) {
    const auto [entry, is_new] = owners.emplace(one_spelling(test.reference), test.subject);
    if (is_new) continue;
    fail("{}: both {} and {} would have this reference; rename one, or test them apart",
         test.reference.string(), entry->second.string(), test.subject.string());
  }
}

}  // namespace

std::string TestCase::name() const {
  const std::string still =
      label.empty() ? subject.string() : fmt::format("{} ({})", subject.string(), label);
  return frame ? fmt::format("{} frame {}", still, *frame) : still;
}

TestPlan plan_tests(const BatchRequest& request, const fs::path& references, Lookahead& lookahead) {
  const std::string extension = request.extension();
  const auto references_of = [&](const fs::path& root) {
    return references.empty() ? default_references(root) : references;
  };
  const auto reference_of = [&](const SceneFile& scene) {
    return (references_of(scene.root) / scene.name).replace_extension(extension);
  };
  // A scene must not drop out of the suite on the day that a variant includes it.
  const auto has_reference = [&](const SceneFile& scene) {
    std::error_code ignored;
    const fs::path still = stills_of(request, scene.file, reference_of(scene), lookahead).front().output;
    if (!request.animate) return fs::exists(still, ignored);
    const int first = (request.frames ? *request.frames : lookahead.frames_of(scene.file)).first;
    return fs::exists(still, ignored) || fs::exists(numbered_file(still, first), ignored);
  };
  // A shell's *.json names fragments too.
  const std::set<fs::path> named_fragments = files_included_by(request.inputs, request.load);
  std::vector<Shot> shots;
  Owners owned;
  std::vector<SceneFile> scenes = find_scenes(request.inputs, request.load, has_reference);
  std::erase_if(scenes, [&](const SceneFile& scene) {
    return named_fragments.contains(one_spelling(scene.file)) && !has_reference(scene);
  });
  lookahead.expect_frames_of(scenes);
  expect_variations_of(request, scenes, lookahead);
  for (const SceneFile& scene : scenes) {
    for (const Shot& still : stills_of(request, scene.file, reference_of(scene), lookahead)) {
      owned.emplace(reference_stem(still.output), scene.file);
      add_shots(request, still, false, lookahead, shots);
    }
  }
  if (shots.empty()) fail("there are no scenes to test");

  TestPlan plan;
  for (const Shot& shot : shots)
    plan.tests.push_back({shot.scene, shot.frame, shot.output, false, shot.view, shot.showing, shot.label});
  require_own_references(plan.tests);
  if (request.animate && !request.frames) add_surplus_frames(owned, extension, lookahead, plan.tests);
  for (const fs::path& input : request.inputs) {
    if (!is_existing_folder(input) || !is_existing_folder(references_of(input))) continue;
    for (const fs::path& file : visible_files_below(references_of(input))) {
      if (lowercase_extension(file) != extension || owned.contains(reference_stem(file))) continue;
      if (owned.contains(reference_stem(file, true)) || std::ranges::count(plan.orphans, file) > 0) continue;
      plan.orphans.push_back(file);
    }
  }
  return plan;
}

}  // namespace glint
