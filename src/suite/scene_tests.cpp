#include "suite/scene_tests.hpp"

#include <deque>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/parallel.hpp"
#include "batch/dropped_rays.hpp"
#include "batch/revision_tag.hpp"
#include "batch/shot_loader.hpp"
#include "compare/noise.hpp"
#include "compare/pictures.hpp"
#include "formats/scene_survey.hpp"
#include "image/image_formats.hpp"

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

class SceneTrial {
 public:
  SceneTrial(TestResult& result, ShotLoader& loader, const TestOptions& options)
      : result_(result), test_(result.test), loader_(loader), options_(options) {}

  TestOutcome judge() {
    loader_.set({test_.subject, test_.frame, test_.reference});
    options_ = with_test_block(options_, survey_scene(test_.subject, loader_.request().load.overrides));
    const RayCounts rays = loader_.renderer().render(image_, {.stop = options_.stop});
    if (options_.stopped()) return TestOutcome::error;
    warn_of_dropped_rays(test_.subject, rays.dropped, loader_.request().load);
    // The very file that `glint render` would write.
    const RenderSettings& settings = loader_.scene().settings;
    const std::string file = with_revision(encode_image(image_, test_.reference, settings.display), settings);
    Bitmap rendered = decode_bitmap(file, test_.name());
    if (options_.keep_pictures) result_.result_png = preview_png(rendered);

    std::error_code error;
    const bool missing = !std::filesystem::exists(test_.reference, error) && !error;
    if (!missing) {
      compare_with_reference(std::move(rendered));
      if (result_.reasons.empty()) return TestOutcome::passed;
      if (options_.stopped()) return TestOutcome::error;
    } else if (!options_.update) {
      result_.reasons = {
          fmt::format("the reference {} is missing; --update writes it", test_.reference.string())};
    }
    if (options_.update) {
      create_folder_above(test_.reference);
      write_file(test_.reference, file);
      return missing ? TestOutcome::created : TestOutcome::updated;
    }
    if (result_.same_up_to_noise) return TestOutcome::passed;
    if (options_.keep_pictures) result_.result_file = file;
    return TestOutcome::failed;
  }

 private:
  void compare_with_reference(Bitmap rendered) {
    std::string file;
    Bitmap reference;
    try {
      file = read_file(test_.reference);
      reference = decode_bitmap(file, test_.reference.string());
    } catch (const Error& error) {
      if (!options_.update) throw;
      result_.reasons = {error.what()};
      return;
    }
    result_.compare({std::move(rendered), reference}, options_);
    if (!result_.heat_map_png.empty()) result_.reference_png = preview_png(reference);
    if (result_.reasons.empty()) return;
    if (result_.metrics && loader_.scene().settings.integrator == Integrator::path) {
      allow_for_other_sampling(reference, recorded_revision(file));
    }
    if (options_.keep_pictures && !result_.same_up_to_noise) result_.reference_file = std::move(file);
  }

  void allow_for_other_sampling(const Bitmap& reference, std::optional<int> revision) {
    if (revision > sampling_revision) {
      result_.reasons.emplace_back("the reference is from a later glint, whose noise differs");
    }
    if (revision >= sampling_revision) return;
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

  SeedRenders render_seeds(SceneDescription scene, std::optional<Image> first) const {
    SeedRenders renders;
    for (std::size_t i = 0; i < renders.size() && !options_.stopped(); ++i, ++scene.settings.seed) {
      if (i == 0 && first) {
        renders[0] = std::move(*first);
      } else {
        TileRenderer(scene, loader_.request().render.simd).render(renders[i], {.stop = options_.stop});
      }
    }
    return renders;
  }

  TestResult& result_;
  const TestCase& test_;
  ShotLoader& loader_;
  TestOptions options_;
  Image image_;
};

}  // namespace

TestRun run_scene_tests(const TestPlan& plan, const BatchRequest& request, const TestOptions& options,
                        const OnTestResult& on_result) {
  std::deque<ShotLoader> loaders;
  for (int lane = 0; lane < available_threads(); ++lane) loaders.emplace_back(request);
  const auto judge = [&](TestResult& result, std::size_t lane) {
    return SceneTrial(result, loaders[lane], options).judge();
  };
  return run_tests(plan, options, judge, on_result);
}

}  // namespace glint
