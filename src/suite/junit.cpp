#include <fmt/core.h>

#include "compare/comparison.hpp"
#include "suite/test_reports.hpp"

namespace glint {
namespace {

std::string junit_problem(const TestResult& result) {
  std::string message, details;
  for (const std::string& reason : result.reasons) {
    message += (message.empty() ? "" : "; ") + escape_markup(reason);
    details += escape_markup(reason) + '\n';
  }
  if (result.metrics) {
    for (const MetricText& metric : describe_metrics(*result.metrics)) {
      details += fmt::format("{}: {}\n", metric.label, metric.value);
    }
  }
  const bool failed = result.outcome == TestOutcome::failed;
  return fmt::format(R"(<{0} type="{1}" message="{2}">{3}</{0}>)", failed ? "failure" : "error",
                     failed ? "mismatch" : "input", message, details);
}

std::string junit_case(const TestResult& result) {
  std::string content;
  if (result.went_wrong()) {
    content = junit_problem(result);
  } else if (result.outcome != TestOutcome::passed) {
    content = fmt::format("<system-out>{} {}</system-out>", outcome_name(result.outcome),
                          escape_markup(result.test.reference.string()));
  } else if (result.same_up_to_noise) {
    content = fmt::format("<system-out>{}</system-out>", escape_markup(result.reasons.front()));
  }
  return fmt::format("    <testcase classname=\"glint\" name=\"{}\" time=\"{:.3f}\">{}</testcase>\n",
                     escape_markup(result.test.name()), result.seconds, content);
}

}  // namespace

std::string junit_xml(const TestRun& run) {
  const std::string totals =
      fmt::format(R"(name="glint" tests="{}" failures="{}" errors="{}" time="{:.3f}")", run.results.size(),
                  run.count(TestOutcome::failed), run.count(TestOutcome::error), run.seconds);
  std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  xml += fmt::format("<testsuites {0}>\n  <testsuite {0} skipped=\"0\">\n", totals);
  for (const TestResult& result : run.results) xml += junit_case(result);
  std::string notes;
  for (const std::filesystem::path& orphan : run.orphans) {
    notes += escape_markup(orphan.string()) + ": a reference without a scene\n";
  }
  if (!notes.empty()) xml += fmt::format("    <system-err>{}</system-err>\n", notes);
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace glint
