#include "cli/suite_output.hpp"

#include "base/fail.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/json_output.hpp"
#include "cli/words.hpp"

namespace glint::cli {

std::vector<Option> SuiteOutput::options() {
  return {path_option("--report", "DIR",
                      "Write DIR/index.html, which shows each difference, and the failing images",
                      reports.folder),
          path_option("--junit", "FILE", "Write the results as JUnit XML", reports.junit),
          flag("--json", "Print JSON", json),
          flag("--quiet", "Print only what fails or changes", quiet).with_letter('q')};
}

void SuiteOutput::say(const std::string& line) const {
  if (!json) print_line(line);
}

void SuiteOutput::print_result(const TestResult& result) const {
  if (quiet && result.outcome == TestOutcome::passed) return;
  const bool wrote = result.outcome == TestOutcome::created || result.outcome == TestOutcome::updated;
  say(fmt::format("{:<8}{}", outcome_name(result.outcome),
                  wrote ? result.test.reference.string() : result.test.name()));
  for (const std::string& reason : result.reasons) {
    result.outcome == TestOutcome::error ? print_error(reason) : say("        " + reason);
  }
}

ExitStatus SuiteOutput::finish(const TestRun& run, bool strict) const {
  reports.write(run, guard);
  if (interrupt_flag()) return ExitStatus::interrupted;
  for (const auto& orphan : run.orphans) {
    const std::string message = orphan.string() + ": a reference without a scene";
    strict ? print_error(message) : print_warning(message);
  }
  const bool broken = run.count(TestOutcome::error) > 0 || (strict && !run.orphans.empty());
  const bool differs = run.count(TestOutcome::failed) > 0;
  if (json) print_lines(test_run_json(run, !broken && !differs, subject_key));
  if (!quiet) {
    say(fmt::format("{} in {}{}", run.summary(), duration_text(run.seconds),
                    reports.folder.empty() ? "" : "; see " + reports.page().string()));
  }
  return broken ? ExitStatus::failure : differs ? ExitStatus::images_differ : ExitStatus::success;
}

}  // namespace glint::cli
