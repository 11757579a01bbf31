#include "base/parallel.hpp"
#include "batch/shot_loader.hpp"
#include "cli/commands.hpp"
#include "cli/common_options.hpp"
#include "cli/interrupt.hpp"
#include "cli/suite_output.hpp"
#include "cli/tolerance_options.hpp"
#include "suite/scene_tests.hpp"

namespace glint::cli {
namespace {

class TestCommand : public Command {
 public:
  Usage usage() override {
    return {
        "test",
        "Render scenes and compare them with their references",
        "The reference of DIR/a/b.json is DIR/references/a/b.png. Thresholds come from the options, else "
        "from the scene's \"test\" block; with none, the pixels must be equal. The exit status is 0 if every "
        "scene passes, 1 if one differs or has no reference, and 2 if something cannot be read or there are "
        "no scenes.",
        {path_arguments("DIR|SCENE", "Folders of scenes, or single scenes", request_.inputs)},
        {{"Testing",
          {flag("--update", "Write the references that are missing or fail, and list them", options_.update),
           flag("--allow-missing", "Only warn of a texture or material library that is missing",
                allow_missing_),
           path_option("--references", "DIR", "Where the references are", references_),
           choice_option("--format", "EXT", "The format of the references", {"png", "exr"},
                         [this](const std::string& format) { request_.format = format; }),
           frames_option(request_, "Test these frames, against references named like a.0001.png"),
           views_option(request_, "Test these views, against references named like a.front.png"),
           shard_option(request_.shard)}},
         {"Output", output_.options()},
         tolerance_options(options_),
         scene_options(request_.load),
         {"Running", {threads_option(request_.render), simd_option(request_.render)}}},
        {{"glint test scenes --update", "Make the first references"},
         {"glint test scenes --report report --junit results.xml", "Check every scene in CI"},
         {"glint test scenes --shard 2/4", "Do the second quarter of them"}}};
  }

  ExitStatus run() override {
    output_.reports.withdraw();
    options_.keep_pictures = !output_.reports.folder.empty();
    request_.load.allow_missing = allow_missing_;
    options_.stop = &interrupt_flag();
    ExitStatus status = ExitStatus::failure;
    with_own_threads(request_.render.threads, [&] {
      const TestPlan plan = make_plan();
      const GracefulStop finish_the_files;
      const auto print = std::bind_front(&SuiteOutput::print_result, &output_);
      status = output_.finish(run_scene_tests(plan, request_, options_, output_.guard, print),
                              request_.load.strict);
    });
    return status;
  }

 private:
  TestPlan make_plan() {
    BatchRequest silent = request_;
    silent.load.on_warning = nullptr;  // The tests give them.
    ShotLoader loader(silent);
    Lookahead lookahead(loader);
    TestPlan plan = plan_tests(request_, references_, lookahead);
    plan.tests = request_.shard.share_of(std::move(plan.tests));
    std::vector<Shot> shots;
    for (const TestCase& test : plan.tests) {
      shots.push_back({test.subject});
      if (!options_.update) output_.guard.add_inputs({}, {test.reference});
    }
    // One scene's reference may be another's texture.
    if (options_.update && scenes_of(shots).size() > 1) lookahead.add_inputs(shots, output_.guard);
    output_.reports.prepare(output_.guard);
    return plan;
  }

  BatchRequest request_;
  std::filesystem::path references_;
  bool allow_missing_ = false;
  TestOptions options_;
  SuiteOutput output_{"scene"};
};

}  // namespace

std::unique_ptr<Command> make_test_command() { return std::make_unique<TestCommand>(); }

}  // namespace glint::cli
