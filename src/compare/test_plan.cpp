#include "compare/test_plan.hpp"

#include <map>
#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "batch/scene_files.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

bool is_existing_folder(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

/// One spelling for each file, whether it exists or not.
fs::path file_identity(const fs::path& file) {
  std::error_code error;
  const fs::path absolute = fs::absolute(file, error);
  const fs::path canonical = fs::weakly_canonical(absolute, error);
  return error ? absolute : canonical;
}

/// A part of a suite keeps the suite's references: those of DIR/a are in DIR/references/a, if that exists.
fs::path default_references(const fs::path& root) {
  fs::path own = root / "references";
  if (is_existing_folder(own)) return own;
  const fs::path start = file_identity(root / ".");
  for (fs::path above = start; above.has_relative_path();) {
    above = above.parent_path();
    fs::path inherited = above / "references" / start.lexically_relative(above);
    if (!is_existing_folder(inherited)) continue;
    return root.is_absolute() ? inherited : inherited.lexically_proximate(file_identity("."));
  }
  return own;
}

}  // namespace

TestPlan plan_tests(const std::vector<fs::path>& inputs, const fs::path& references) {
  const auto references_of = [&](const fs::path& root) {
    return references.empty() ? default_references(root) : references;
  };
  const auto reference_of = [&](const SceneFile& scene) {
    return (references_of(scene.root) / scene.name).replace_extension(".png");
  };
  // A scene must not drop out of the suite on the day that a variant includes it.
  const auto has_reference = [&](const SceneFile& scene) {
    std::error_code ignored;
    return fs::exists(reference_of(scene), ignored);
  };
  // A shell's *.json names fragments too.
  const std::set<fs::path> named_fragments = files_included_by(inputs);
  TestPlan plan;
  for (const SceneFile& scene : find_scenes(inputs, has_reference)) {
    if (named_fragments.contains(file_identity(scene.file)) && !has_reference(scene)) continue;
    plan.tests.push_back({scene.file, reference_of(scene)});
  }
  if (plan.tests.empty()) fail("there are no scenes to test");

  std::map<fs::path, fs::path> owners;
  for (const SceneTest& test : plan.tests) {
    const auto [entry, is_new] = owners.emplace(file_identity(test.reference), test.scene);
    if (is_new) continue;
    fail("{}: both {} and {} would have this reference; rename one, or test them apart",
         test.reference.string(), entry->second.string(), test.scene.string());
  }
  for (const fs::path& input : inputs) {
    if (!is_existing_folder(input) || !is_existing_folder(references_of(input))) continue;
    for (const fs::path& file : visible_files_below(references_of(input))) {
      const bool is_png = lowercase_extension(file) == ".png";
      if (is_png && owners.emplace(file_identity(file), "").second) plan.orphans.push_back(file);
    }
  }
  return plan;
}

}  // namespace glint
