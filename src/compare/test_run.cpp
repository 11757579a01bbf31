#include "compare/test_run.hpp"

#include <algorithm>
#include <mutex>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/stopwatch.hpp"
#include "batch/dropped_rays.hpp"
#include "batch/side_by_side.hpp"
#include "compare/comparison.hpp"
#include "compare/pictures.hpp"
#include "formats/scene_survey.hpp"
#include "image/image_formats.hpp"
#include "render/renderer.hpp"

namespace glint {
namespace {

Tolerances with_scene_tolerances(const Tolerances& flags, const Tolerances& own) {
  const auto either = [](std::optional<double> first, std::optional<double> second) {
    return first ? first : second;
  };
  return {
      .max_diff = either(flags.max_diff, own.max_diff),
      .max_pixels = either(flags.max_pixels, own.max_pixels),
      .max_flip = either(flags.max_flip, own.max_flip),
      .min_psnr = either(flags.min_psnr, own.min_psnr),
      .min_ssim = either(flags.min_ssim, own.min_ssim),
      .max_pixels_is_percent = flags.max_pixels ? flags.max_pixels_is_percent : own.max_pixels_is_percent};
}

bool tests_are_stopped(const TestOptions& options) { return options.stop != nullptr && *options.stop; }

/// The very file that `glint render` would write.
std::string render_test_png(const SceneTest& test, const TestOptions& options) {
  const Scene scene = load(test.scene, options.load);
  const Renderer renderer(scene.description(), options.simd);
  Image image = renderer.blank_image();
  warn_of_dropped_rays(test.scene, renderer.render(image, {.stop = options.stop}).dropped, options.load);
  return encode_image(image, test.reference, scene.display());
}

void compare_with_reference(Bitmap rendered, const Tolerances& tolerances, const TestOptions& options,
                            TestResult& result) {
  Bitmap reference;
  try {
    reference = read_bitmap(result.test.reference);
  } catch (const Error& error) {
    if (!options.update) throw;
    result.reasons = {error.what()};
    return;
  }
  std::string reference_png = options.keep_pictures ? preview_png(reference) : "";
  const ImagePair pair(std::move(rendered), std::move(reference));
  Comparison comparison = compare_pair(pair, tolerances);
  result.metrics = comparison.metrics;
  result.reasons = std::move(comparison.failures);
  if (options.keep_pictures && (!result.metrics || result.metrics->max_diff > 0)) {
    result.reference_png = std::move(reference_png);
    result.heat_map_png = encode_image(heat_map(pair), "heat-map.png");
  }
}

TestOutcome judge_scene(const TestOptions& options, TestResult& result) {
  const SceneTest& test = result.test;
  const std::string png = render_test_png(test, options);
  if (tests_are_stopped(options)) return TestOutcome::error;
  const Tolerances tolerances =
      with_scene_tolerances(options.tolerances, survey_scene(test.scene, options.load.overrides).tolerances);
  Bitmap rendered = decode_bitmap(png, test.scene.string());
  if (options.keep_pictures) result.result_png = preview_png(rendered);

  std::error_code error;
  const bool missing = !std::filesystem::exists(test.reference, error) && !error;
  if (!missing) {
    compare_with_reference(std::move(rendered), tolerances, options, result);
    if (result.reasons.empty()) return TestOutcome::passed;
  } else if (!options.update) {
    result.reasons = {
        fmt::format("the reference {} is missing; --update writes it", test.reference.string())};
  }
  if (!options.update) return TestOutcome::failed;
  create_folder_above(test.reference);
  write_file(test.reference, png);
  return missing ? TestOutcome::created : TestOutcome::updated;
}

TestResult run_scene_test(const SceneTest& test, const TestOptions& options) {
  const Stopwatch clock;
  TestResult result{.test = test};
  try {
    result.outcome = judge_scene(options, result);
  } catch (const std::bad_alloc&) {
    result.reasons = {test.scene.string() + ": out of memory"};
  } catch (const std::exception& error) {
    result.reasons = {error.what()};
  }
  result.seconds = clock.seconds();
  return result;
}

}  // namespace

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

TestRun run_tests(const TestPlan& plan, const TestOptions& options,
                  const std::function<void(const TestResult&)>& on_result) {
  const Stopwatch clock;
  TestRun run{std::vector<TestResult>(plan.tests.size()), plan.orphans};
  std::mutex mutex;
  std::vector<bool> finished(plan.tests.size());
  std::size_t reported = 0;
  run_side_by_side(plan.tests.size(), [&](std::size_t index, std::size_t /*lane*/) {
    if (tests_are_stopped(options)) return;
    run.results[index] = run_scene_test(plan.tests[index], options);
    const std::lock_guard lock(mutex);
    finished[index] = !tests_are_stopped(options) || run.results[index].outcome != TestOutcome::error;
    while (reported < finished.size() && finished[reported]) on_result(run.results[reported++]);
  });
  // After a stop there are gaps, and a reference that was written beyond one must still be listed.
  for (; reported < finished.size(); ++reported) {
    if (finished[reported]) on_result(run.results[reported]);
  }
  run.seconds = clock.seconds();
  return run;
}

}  // namespace glint
