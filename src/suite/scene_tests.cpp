#include "suite/scene_tests.hpp"

#include <deque>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/parallel.hpp"
#include "batch/dropped_rays.hpp"
#include "batch/shot_loader.hpp"
#include "compare/noise.hpp"
#include "compare/pictures.hpp"
#include "formats/scene_survey.hpp"
#include "image/image_formats.hpp"
#include "render/sampling_revision.hpp"

namespace glint {
namespace {

TestOptions with_test_block(TestOptions options, const SceneSurvey& scene) {
  Tolerances& limits = options.tolerances;
  if (!limits.max_pixels) limits.max_pixels_is_percent = scene.tolerances.max_pixels_is_percent;
  for (const auto limit : {&Tolerances::max_diff, &Tolerances::max_pixels, &Tolerances::max_flip,
                           &Tolerances::min_psnr, &Tolerances::min_ssim}) {
    if (!(limits.*limit)) limits.*limit = scene.tolerances.*limit;
  }
  if (options.ignored.empty()) options.ignored = scene.ignored;
  return options;
}

bool has_threshold(const Tolerances& limits) {
  return limits.max_diff || limits.max_pixels || limits.max_flip || limits.min_psnr || limits.min_ssim;
}

/// Framing hides it. Half a per cent leaves room for another tessellation.
std::string change_of_size(const Stamp& before, const Stamp& now) {
  if (!before.size || !now.size) return {};
  const auto& [a, b, c] = *before.size;
  const auto& [x, y, z] = *now.size;
  const Vec3 was{a, b, c}, is{x, y, z};
  if (max_component(abs(is - was)) <= 0.005 * max_component(was)) return {};
  const double factor = max_component(is) / max_component(was);
  const bool by_inches = std::abs(std::max(factor, 1 / factor) / 25.4 - 1) < 0.01;
  return fmt::format("the model's size has changed from {:g} x {:g} x {:g} to {:g} x {:g} x {:g}{}", a, b, c,
                     x, y, z, by_inches ? ", as between inches and millimetres" : "");
}

class SceneTrial {
 public:
  SceneTrial(TestResult& result, ShotLoader& loader, const TestOptions& options, OutputGuard& guard)
      : result_(result), test_(result.test), loader_(loader), options_(options), guard_(guard) {}

  TestOutcome judge() {
    const Shot shot{test_.subject, test_.frame, test_.reference, test_.view, {}, test_.showing};
    loader_.set(shot);
    guard_.add_inputs(test_.subject, loader_.fingerprint().files());
    if (test_.is_surplus) return judge_surplus_frame();
    options_ = with_test_block(options_, survey_scene(test_.subject, loader_.request().load.overrides));
    const RayCounts rays = loader_.renderer().render(image_, {.stop = options_.stop});
    if (options_.stopped()) return TestOutcome::error;
    warn_of_dropped_rays(test_.subject, rays.dropped, loader_.request().load);
    // The very file that `glint render` would write.
    const RenderSettings& settings = loader_.scene().settings;
    const Stamp stamp = loader_.fingerprint().stamp(shot, loader_.scene());
    const ImageFile file{test_.name(), encode_image(image_, test_.reference, settings.display, stamp)};
    if (options_.keep_pictures) result_.result_png = preview_png(decode_bitmap(file.bytes, file.name));

    std::error_code error;
    const bool missing = !std::filesystem::exists(std::filesystem::symlink_status(test_.reference, error));
    if (!missing) {
      compare_with_reference(file, stamp);
      if (result_.reasons.empty()) return TestOutcome::passed;
      if (options_.stopped()) return TestOutcome::error;
    } else if (!options_.update) {
      result_.reasons = {
          fmt::format("the reference {} is missing; --update writes it", test_.reference.string())};
      if (options_.keep_pictures) result_.result_file = file.bytes;
    }
    if (!options_.update) return result_.same_up_to_noise ? TestOutcome::passed : TestOutcome::failed;
    create_folder_above(test_.reference);
    guard_.add_output(test_.reference, OutputKind::named_picture);
    write_file(test_.reference, file.bytes);
    return missing ? TestOutcome::created : TestOutcome::updated;
  }

 private:
  TestOutcome judge_surplus_frame() {
    result_.reasons = {fmt::format("the animation no longer has this frame; --update {} its reference",
                                   options_.update ? "has removed" : "removes")};
    if (!options_.update) return TestOutcome::failed;
    guard_.add_output(test_.reference, OutputKind::named_picture);
    std::filesystem::remove(test_.reference);
    return TestOutcome::updated;
  }

  void compare_with_reference(const ImageFile& rendered, const Stamp& ours) {
    ImageFile reference;
    try {
      reference = ImageFile::read(test_.reference);
      result_.compare(rendered, reference, options_);
    } catch (const Error& error) {
      // A link to something that is no image is not a damaged reference.
      if (!options_.update || is_symlink(test_.reference)) throw;
      result_.reasons = {error.what()};
      return;
    }
    const std::optional<Stamp> theirs = find_stamp(reference.bytes);
    if (const std::string change = theirs ? change_of_size(*theirs, ours) : ""; !change.empty())
      return result_.reasons.push_back(change);
    if (result_.reasons.empty()) return;
    if (theirs && theirs->fingerprint == ours.fingerprint && theirs->sampling > 0 &&
        theirs->sampling < ours.sampling && result_.metrics && !has_threshold(options_.tolerances) &&
        !loader_.request().load.strict) {
      return allow_for_older_sampling(decode_bitmap(reference.bytes, reference.name));
    }
    const bool is_this_glints = theirs && theirs->version == ours.version &&
                                (theirs->sampling == 0 || theirs->sampling == sampling_revision);
    if (options_.update || is_this_glints) return;
    result_.reasons.push_back(
        fmt::format("another glint{} made the reference; look at the difference with --report, and if the "
                    "new picture is right, run --update",
                    theirs ? "" : ", or another program,"));
  }

  void allow_for_older_sampling(const Bitmap& reference) {
    const SceneDescription& scene = loader_.scene();
    const SeedRenders renders = render_seeds(scene, std::move(image_));
    if (options_.stopped()) return;
    const auto difference =
        difference_beyond_noise(renders, reference, scene.settings.display, options_.ignored);
    result_.same_up_to_noise = !difference;
    if (difference) {
      result_.reasons.push_back("the reference has an older glint's noise, but more than that differs: " +
                                *difference);
    } else {
      result_.reasons = {fmt::format("the same up to noise: the reference is from an older glint{}",
                                     options_.update ? "" : ", and --update makes it exact again")};
    }
  }

  SeedRenders render_seeds(SceneDescription scene, Image first) const {
    SeedRenders renders{std::move(first)};
    for (std::size_t i = 1; i < renders.size() && !options_.stopped(); ++i) {
      ++scene.settings.seed;
      TileRenderer(scene, loader_.request().render.simd).render(renders[i], {.stop = options_.stop});
    }
    return renders;
  }

  TestResult& result_;
  const TestCase& test_;
  ShotLoader& loader_;
  TestOptions options_;
  OutputGuard& guard_;
  Image image_;
};

}  // namespace

TestRun run_scene_tests(const TestPlan& plan, const BatchRequest& request, const TestOptions& options,
                        OutputGuard& guard, const OnTestResult& on_result) {
  std::deque<ShotLoader> loaders;
  for (int lane = 0; lane < available_threads(); ++lane) loaders.emplace_back(request);
  const auto judge = [&](TestResult& result, std::size_t lane) {
    return SceneTrial(result, loaders[lane], options, guard).judge();
  };
  return run_tests(plan, options, judge, on_result);
}

}  // namespace glint
