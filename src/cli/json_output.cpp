#include "cli/json_output.hpp"
#include "cli/scene_summary.hpp"

// The one place that writes with nlohmann/json, which is slow to compile.
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/memory.hpp"
#include "base/version.hpp"
#include "cli/scene_summary.hpp"
#include "scene/animation.hpp"
#include "stage/framing.hpp"

namespace glint::cli {
namespace {

using Output = nlohmann::ordered_json;

std::string output_text(const Output& value) {
  return value.dump(2, ' ', false, Output::error_handler_t::replace);
}

/// 9 and not 9.0, which a shell cannot compare. NaN and infinity are written as null.
Output plain_number(double value) {
  const bool whole = std::abs(value) < 1e15 && value == std::floor(value);
  return whole ? Output(static_cast<std::int64_t>(value)) : Output(value);
}

Output primitives_output(const PrimitiveCounts& counts) {
  Output output;
  for (std::size_t i = 0; i < counts.size(); ++i) output[std::string(shape_traits[i].primitives)] = counts[i];
  return output;
}

Output rays_output(const RayCounts& rays) {
  return {{"camera", rays.camera},         {"camera_hits", rays.camera_hits}, {"reflection", rays.reflection},
          {"refraction", rays.refraction}, {"shadow", rays.shadow},           {"dropped", rays.dropped},
          {"non_finite", rays.non_finite}};
}

void add_metrics(Output& output, const std::optional<Metrics>& measured) {
  const Metrics metrics = measured.value_or(Metrics{});
  const auto add = [&](const char* key, double value) {
    output[key] = measured ? plain_number(value) : Output();
  };
  add("differing_pixels", static_cast<double>(metrics.differing_pixels));
  add("max_diff", metrics.max_diff);
  add("max_diff_x", metrics.max_diff_x);
  add("max_diff_y", metrics.max_diff_y);
  add("rmse", metrics.rmse);
  add("psnr", metrics.psnr);
  add("ssim", metrics.ssim);
  add("flip_mean", metrics.flip_mean);
  add("flip_max", metrics.flip_max);
}

Output bounds_output(const Bounds& bounds) {
  const auto point = [](const Vec3& p) {
    return Output::array({plain_number(p.x()), plain_number(p.y()), plain_number(p.z())});
  };
  return bounds.empty() ? Output() : Output{{"min", point(bounds.low)}, {"max", point(bounds.high)}};
}

void add_contents(Output& output, const SceneDescription& scene) {
  Output parts = Output::array();
  for (const PartSummary& part : summarise_parts(scene)) {
    parts.push_back({{"name", part.node->name},
                     {"path", part.node->path()},
                     {"triangles", part.triangles},
                     {"bounds", bounds_output(part.bounds)}});
  }
  const auto frames = frame_range(scene);
  output.update({{"width", scene.settings.width},
                 {"height", scene.settings.height},
                 {"samples", scene.settings.samples},
                 {"integrator", scene.settings.integrator == Integrator::path ? "path" : "whitted"},
                 {"frames", frames ? Output{{"first", frames->first}, {"last", frames->last}} : Output()},
                 {"objects", scene.objects.size()},
                 {"primitives", primitives_output(count_primitives(scene))},
                 {"bounds", bounds_output(tight_bounds(scene.objects))},
                 {"up", up_axis_name(scene).empty() ? Output() : Output(up_axis_name(scene))},
                 {"unit", scene.unit.empty() ? Output() : Output(scene.unit)},
                 {"parts", parts},
                 {"lights", scene.lights.size()},
                 {"materials", scene.materials.size()},
                 {"textures", scene.textures.size()},
                 {"files", scene.source_files}});
}

}  // namespace

std::string statistics_json(const RenderStatistics& statistics, double total_seconds, const std::string& simd,
                            int threads) {
  const PhaseSeconds& seconds = statistics.seconds;
  return output_text(
      {{"version", std::string(version())},
       {"images",
        {{"rendered", statistics.rendered}, {"skipped", statistics.skipped}, {"failed", statistics.failed}}},
       {"samples", statistics.samples},
       {"seconds",
        {{"load", seconds.load},
         {"build", seconds.build},
         {"render", seconds.render},
         {"write", seconds.write},
         {"total", total_seconds}}},
       {"rays", rays_output(statistics.rays)},
       {"primitives", primitives_output(statistics.primitives)},
       {"simd", simd},
       {"threads", threads},
       {"peak_memory_bytes", peak_memory_bytes()}});
}

std::string comparison_json(const TestCase& files, const ImagePair& pair, const Comparison& comparison) {
  Output output{
      {"pass", comparison.passed()},
      {"failures", comparison.failures},
      {"likely_cause", comparison.likely_cause.empty() ? Output() : Output(comparison.likely_cause)},
      {"image", files.subject.string()},
      {"reference", files.reference.string()},
      {"width", pair.width()},
      {"height", pair.height()},
      {"reference_width", pair.width(ImagePair::reference)},
      {"reference_height", pair.height(ImagePair::reference)}};
  add_metrics(output, comparison.metrics);
  return output_text(output);
}

std::string test_run_json(const TestRun& run, bool all_passed, const char* subject_key) {
  Output counts, tests = Output::array(), orphans = Output::array();
  using enum TestOutcome;
  for (const TestOutcome outcome : {passed, failed, error, updated, created}) {
    counts[outcome_name(outcome)] = run.count(outcome);
  }
  for (const TestResult& result : run.results) {
    Output test{{subject_key, result.test.subject.string()},
                {"frame", result.test.frame ? Output(*result.test.frame) : Output()},
                {"reference", result.test.reference.string()},
                {"pass", !result.went_wrong()},
                {"outcome", outcome_name(result.outcome)},
                {"reasons", result.reasons},
                {"same_up_to_noise", result.same_up_to_noise},
                {"seconds", result.seconds}};
    add_metrics(test, result.metrics);
    tests.push_back(std::move(test));
  }
  for (const std::filesystem::path& orphan : run.orphans) orphans.push_back(orphan.string());
  return output_text({{"pass", all_passed},
                      {"counts", counts},
                      {"seconds", run.seconds},
                      {"tests", tests},
                      {"orphans", orphans}});
}

struct CheckJson::Document {
  Output root{{"pass", true}, {"scenes", Output::array()}};
};

CheckJson::CheckJson() : document_(std::make_unique<Document>()) {}

CheckJson::~CheckJson() = default;

std::string CheckJson::text() const { return output_text(document_->root); }

void CheckJson::add(const std::filesystem::path& file, const SceneDescription* scene,
                    const std::string& error, const std::vector<std::string>& warnings) {
  Output output{{"file", file.string()},
                {"pass", scene != nullptr},
                {"error", scene != nullptr ? Output() : Output(error)},
                {"warnings", warnings}};
  if (scene != nullptr) add_contents(output, *scene);
  if (scene == nullptr) document_->root["pass"] = false;
  document_->root["scenes"].push_back(std::move(output));
}

}  // namespace glint::cli
