#include <fmt/core.h>

#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/parallel.hpp"
#include "cli/commands.hpp"
#include "cli/common_options.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/tolerance_options.hpp"
#include "cli/words.hpp"
#include "compare/test_reports.hpp"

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
        {path_arguments("DIR|SCENE", "Folders of scenes, or single scenes", inputs_)},
        {{"Testing",
          {path_option("--references", "DIR", "Where the references are", references_),
           flag("--update", "Write the references that are missing or fail, and list them", options_.update),
           path_option("--report", "DIR", "Write DIR/index.html, a page that shows each difference", report_),
           path_option("--junit", "FILE", "Write the results as JUnit XML", junit_), shard_option(shard_)}},
         tolerance_options(options_.tolerances),
         scene_options(options_.load),
         {"Running",
          {threads_option(running_), simd_option(running_),
           flag("--quiet", "Print only what fails or changes", quiet_).with_letter('q')}}},
        {{"glint test scenes --update", "Make the first references"},
         {"glint test scenes --report report --junit results.xml", "Check every scene in CI"},
         {"glint test scenes --shard 2/4", "Do the second quarter of them"}}};
  }

  ExitStatus run() override {
    TestPlan plan = plan_tests(inputs_, references_);
    for (const SceneTest& test : plan.tests) require_not_an_input(junit_, {test.scene, test.reference});
    plan.tests = shard_.share_of(std::move(plan.tests));
    const std::filesystem::path page = report_.empty() ? "" : report_ / "index.html";
    for (const std::filesystem::path& output : {page, junit_}) {
      if (output.empty()) continue;
      create_folder_above(output);
      require_writable(output);
    }
    options_.simd = running_.simd;
    options_.keep_pictures = !page.empty();
    options_.stop = &interrupt_flag();

    const GracefulStop finish_the_files;
    TestRun run;
    with_threads(running_.threads, [&] {
      run = run_tests(plan, options_, [this](const TestResult& result) { print_result(result); });
    });
    if (interrupt_flag()) return ExitStatus::interrupted;
    const bool strict = options_.load.strict;
    for (const auto& orphan : run.orphans) {
      const std::string message = orphan.string() + ": a reference without a scene";
      strict ? print_error(message) : print_warning(message);
    }
    if (!junit_.empty()) write_file(junit_, junit_xml(run));
    if (!page.empty()) write_file(page, html_report(run));
    if (!quiet_) {
      print_line(fmt::format("{} in {}{}", run.summary(), duration_text(run.seconds),
                             page.empty() ? "" : "; see " + page.string()));
    }
    if (run.count(TestOutcome::error) > 0 || (strict && !run.orphans.empty())) return ExitStatus::failure;
    return run.count(TestOutcome::failed) > 0 ? ExitStatus::images_differ : ExitStatus::success;
  }

 private:
  void print_result(const TestResult& result) const {
    if (quiet_ && result.outcome == TestOutcome::passed) return;
    const bool wrote = result.outcome == TestOutcome::created || result.outcome == TestOutcome::updated;
    print_line(fmt::format("{:<8}{}", outcome_name(result.outcome),
                           (wrote ? result.test.reference : result.test.scene).string()));
    for (const std::string& reason : result.reasons) {
      result.outcome == TestOutcome::error ? print_error(reason) : print_line("        " + reason);
    }
  }

  std::vector<std::filesystem::path> inputs_;
  std::filesystem::path references_, report_, junit_;
  Shard shard_;
  TestOptions options_;
  RenderOptions running_;
  bool quiet_ = false;
};

}  // namespace

std::unique_ptr<Command> make_test_command() { return std::make_unique<TestCommand>(); }

}  // namespace glint::cli
