#pragma once

#include "suite/test_run.hpp"

namespace glint {

/// Where a run's reports go. Either may be empty.
struct ReportFiles {
  std::filesystem::path junit;
  /// Gets index.html, and the failing images below failed/.
  std::filesystem::path folder;

  std::filesystem::path page() const { return folder.empty() ? "" : folder / "index.html"; }

  /// Replaces the reports of an earlier run by ones that say that this run did not finish. However it ends,
  /// nobody then takes old results for new. Throws Error.
  void withdraw() const;
  /// Creates the folders. Throws Error if a report cannot be written, or would replace a file of `plan`.
  void prepare(const TestPlan& plan) const;
  /// Throws Error.
  void write(const TestRun& run) const;
};

}  // namespace glint
