#include "suite/test_run.hpp"

#include <algorithm>
#include <mutex>

#include "base/fail.hpp"
#include "base/stopwatch.hpp"
#include "batch/side_by_side.hpp"
#include "compare/pictures.hpp"
#include "image/image_formats.hpp"

namespace glint {
namespace {

TestResult run_one_test(const TestCase& test, const Judge& judge, std::size_t lane) {
  const Stopwatch clock;
  TestResult result{.test = test};
  try {
    result.outcome = judge(result, lane);
  } catch (const std::bad_alloc&) {
    result.reasons = {test.name() + ": out of memory"};
  } catch (const std::exception& error) {
    result.reasons = {error.what()};
  }
  result.seconds = clock.seconds();
  return result;
}

}  // namespace

FileComparison TestResult::compare(const ImageFile& image, const ImageFile& reference,
                                   const TestOptions& options) {
  FileComparison files = compare_files(image, reference, options);
  metrics = files.comparison.metrics;
  reasons = files.comparison.failures;
  if (!files.comparison.likely_cause.empty()) reasons.push_back(files.comparison.likely_cause);
  if (files.previews[0].empty() || !files.pair) return files;
  result_png = std::move(files.previews[ImagePair::image]);
  reference_png = std::move(files.previews[ImagePair::reference]);
  heat_map_png = encode_image(heat_map(*files.pair), "heat-map.png");
  if (!reasons.empty()) std::tie(result_file, reference_file) = std::tie(image.bytes, reference.bytes);
  return files;
}

const char* outcome_name(TestOutcome outcome) {
  constexpr std::array names{"failed", "error", "updated", "created", "passed"};
  return names[static_cast<int>(outcome)];
}

std::size_t TestRun::count(TestOutcome outcome) const {
  return std::ranges::count(results, outcome, &TestResult::outcome);
}

std::string TestRun::summary() const {
  std::string text;
  for (const TestOutcome outcome :
       {TestOutcome::failed, TestOutcome::error, TestOutcome::updated, TestOutcome::created}) {
    const std::size_t number = count(outcome);
    const bool plural = outcome == TestOutcome::error && number > 1;
    if (number > 0) text += fmt::format("{} {}{}, ", number, outcome_name(outcome), plural ? "s" : "");
  }
  return text + fmt::format("{} passed", count(TestOutcome::passed));
}

TestRun run_tests(const TestPlan& plan, const TestOptions& options, const Judge& judge,
                  const OnTestResult& on_result) {
  const Stopwatch clock;
  TestRun run{std::vector<TestResult>(plan.tests.size()), plan.orphans};
  std::mutex mutex;
  std::vector<bool> finished(plan.tests.size());
  std::size_t reported = 0;
  run_side_by_side(plan.tests.size(), [&](std::size_t index, std::size_t lane) {
    if (options.stopped()) return;
    run.results[index] = run_one_test(plan.tests[index], judge, lane);
    const std::lock_guard lock(mutex);
    finished[index] = !options.stopped() || run.results[index].outcome != TestOutcome::error;
    while (reported < finished.size() && finished[reported]) on_result(run.results[reported++]);
  });
  // After a stop there are gaps, and a reference that was written beyond one must still be listed.
  for (; reported < finished.size(); ++reported) {
    if (finished[reported]) {
      on_result(run.results[reported]);
    } else {
      run.results[reported] = {.test = plan.tests[reported], .reasons = {"the run was interrupted"}};
    }
  }
  run.seconds = clock.seconds();
  return run;
}

}  // namespace glint
