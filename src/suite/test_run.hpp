#pragma once

#include <atomic>
#include <functional>

#include "compare/file_comparison.hpp"
#include "suite/test_plan.hpp"

namespace glint {

/// Each limit that is set here replaces a scene's own, and so do the areas.
struct TestOptions : CompareOptions {
  /// Writes the references that are missing or fail.
  bool update = false;
  /// Once it is true, unfinished tests are given up.
  const std::atomic<bool>* stop = nullptr;

  bool stopped() const { return stop != nullptr && *stop; }
};

/// From the most urgent to the least.
enum class TestOutcome {
  failed,  ///< The images differ, or one is missing.
  error,   ///< Something could not be read or written, or the run was stopped first.
  updated,
  created,
  passed,
};

const char* outcome_name(TestOutcome outcome);

struct TestResult {
  TestCase test;
  TestOutcome outcome = TestOutcome::error;
  /// Why it failed, why its reference was replaced, or why it passed although the pixels differ.
  std::vector<std::string> reasons;
  std::optional<Metrics> metrics;
  bool same_up_to_noise = false;
  double seconds = 0;
  /// PNG files, if pictures are kept. If the images are equal, there is at most the result.
  std::string result_png, reference_png, heat_map_png;
  /// The files as they were compared, if pictures are kept and the test failed.
  std::string result_file, reference_file;

  bool went_wrong() const { return outcome <= TestOutcome::error; }
  /// Sets `metrics` and `reasons`, and the pictures if they are kept and the images differ. Throws Error.
  FileComparison compare(const ImageFile& image, const ImageFile& reference, const TestOptions& options);
};

struct TestRun {
  std::vector<TestResult> results;
  std::vector<std::filesystem::path> orphans;
  double seconds = 0;

  std::size_t count(TestOutcome outcome) const;
  /// "1 failed, 12 passed".
  std::string summary() const;
};

/// Fills in the result of its `test`. It may throw. A lane does one test at a time.
using Judge = std::function<TestOutcome(TestResult& result, std::size_t lane)>;
using OnTestResult = std::function<void(const TestResult&)>;

/// Runs several tests at once, and calls `on_result` for each that finishes, one at a time and in the plan's
/// order. A bad one does not stop the rest.
TestRun run_tests(const TestPlan& plan, const TestOptions& options, const Judge& judge,
                  const OnTestResult& on_result);

}  // namespace glint
