#pragma once

#include "cli/command.hpp"
#include "suite/report_files.hpp"

namespace glint::cli {

/// How `test`, and `compare` on folders, tell their results.
struct SuiteOutput {
  /// What is tested, as the JSON names it.
  const char* subject_key;
  ReportFiles reports;
  OutputGuard guard;
  bool json = false;
  bool quiet = false;

  /// --report, --junit, --json and --quiet.
  std::vector<Option> options();

  void print_result(const TestResult& result) const;
  /// Writes the reports, even of an interrupted run, and prints the sum. Throws Error.
  ExitStatus finish(const TestRun& run, bool strict = false) const;

 private:
  void say(const std::string& line) const;
};

}  // namespace glint::cli
