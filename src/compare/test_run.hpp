#pragma once

#include <atomic>
#include <functional>

#include "compare/test_plan.hpp"
#include "glint/compare.hpp"
#include "glint/scene.hpp"

namespace glint {

struct TestOptions {
  LoadOptions load;
  std::string simd = "auto";
  /// Each limit that is set here replaces the scene's own.
  Tolerances tolerances;
  /// Writes the references that are missing or fail.
  bool update = false;
  bool keep_pictures = false;
  /// Once it is true, unfinished tests are given up and not reported.
  const std::atomic<bool>* stop = nullptr;
};

/// From the most urgent to the least.
enum class TestOutcome {
  failed,  ///< The images differ, or the reference is missing.
  error,   ///< Something could not be read or written.
  updated,
  created,
  passed,
};

const char* outcome_name(TestOutcome outcome);

struct TestResult {
  SceneTest test;
  TestOutcome outcome = TestOutcome::error;
  /// Why it failed, or why its reference was replaced.
  std::vector<std::string> reasons;
  std::optional<Metrics> metrics;
  double seconds = 0;
  /// PNG files, if pictures are kept. If the images are equal, there is only the result.
  std::string result_png, reference_png, heat_map_png;
};

struct TestRun {
  std::vector<TestResult> results;
  std::vector<std::filesystem::path> orphans;
  double seconds = 0;

  std::size_t count(TestOutcome outcome) const;
  /// "1 failed, 12 passed".
  std::string summary() const;
};

/// Runs several tests at once, and calls `on_result` for one at a time, in the plan's order. A bad scene does
/// not stop the rest.
TestRun run_tests(const TestPlan& plan, const TestOptions& options,
                  const std::function<void(const TestResult&)>& on_result);

}  // namespace glint
