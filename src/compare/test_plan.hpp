#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace glint {

struct SceneTest {
  std::filesystem::path scene;
  std::filesystem::path reference;
};

struct TestPlan {
  /// In an order that is the same on every machine.
  std::vector<SceneTest> tests;
  /// PNGs among the references of a folder that belong to none of its scenes.
  std::vector<std::filesystem::path> orphans;
};

/// Pairs each scene with its reference: that of DIR/a/b.json is a/b.png in `references`, or in DIR/references
/// if that is empty. Throws Error if there are no scenes, or two would share a reference.
TestPlan plan_tests(const std::vector<std::filesystem::path>& inputs,
                    const std::filesystem::path& references);

}  // namespace glint
