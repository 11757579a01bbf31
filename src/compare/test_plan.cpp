#include "compare/test_plan.hpp"

#include <map>
#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "batch/scene_files.hpp"
#include "formats/scene_survey.hpp"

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

/// A shell's *.json names fragments too. Such a file stays a test only if it has a reference.
void remove_named_fragments(std::vector<SceneTest>& tests, const std::vector<fs::path>& inputs) {
  std::set<fs::path> included;
  for (const fs::path& input : inputs) {
    if (inputs.size() == 1 || is_existing_folder(input)) continue;
    try {
      for (const fs::path& fragment : survey_scene(input).includes) included.insert(fragment);
    } catch (const Error&) {
      continue;  // Its own test reports the error.
    }
  }
  std::erase_if(tests, [&](const SceneTest& test) {
    std::error_code ignored;
    return included.contains(file_identity(test.scene)) && !fs::exists(test.reference, ignored);
  });
}

}  // namespace

TestPlan plan_tests(const std::vector<fs::path>& inputs, const fs::path& references) {
  const auto references_of = [&](const fs::path& root) {
    return references.empty() ? default_references(root) : references;
  };
  TestPlan plan;
  for (const SceneFile& found : find_scenes(inputs)) {
    plan.tests.push_back({found.file, (references_of(found.root) / found.name).replace_extension(".png")});
  }
  remove_named_fragments(plan.tests, inputs);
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
