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
  /// Creates the folders, and reports that say the same. Throws Error if the guard refuses one.
  void prepare(OutputGuard& guard) const;
  /// Removes the failing images of the run before, but for those that this one reads. Throws Error.
  void write(const TestRun& run, const OutputGuard& guard) const;
};

}  // namespace glint
