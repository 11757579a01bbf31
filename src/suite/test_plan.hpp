#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "batch/plan.hpp"

namespace glint {

struct TestCase {
  /// A scene, or an image that is already made.
  std::filesystem::path subject;
  std::optional<int> frame;
  std::filesystem::path reference;
  /// Whether the reference is of a frame that the animation no longer has.
  bool is_surplus = false;
  /// As in Shot.
  std::optional<int> view;
  Showing showing;
  std::string label;

  /// "a/b.json", or "a/b.json (top) frame 3".
  std::string name() const;
};

struct TestPlan {
  /// In an order that is the same on every machine.
  std::vector<TestCase> tests;
  /// Images among the references of a folder that belong to none of its scenes.
  std::vector<std::filesystem::path> orphans;
};

/// Pairs each scene or frame of `request` with its reference: that of DIR/a/b.json is a/b.png in
/// `references`, or in DIR/references if that is empty. Throws Error if there are no scenes, or two would
/// share a reference.
TestPlan plan_tests(const BatchRequest& request, const std::filesystem::path& references,
                    Lookahead& lookahead);

}  // namespace glint
