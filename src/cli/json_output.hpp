#pragma once

#include <string>
#include <string_view>

#include "batch/statistics.hpp"
#include "suite/test_run.hpp"

// All the JSON that glint writes, each without a final newline. Scripts rely on it: keys are only ever added.
namespace glint::cli {

/// The memory is this process's.
std::string statistics_json(const RenderStatistics& statistics, double total_seconds, const std::string& simd,
                            int threads);

std::string comparison_json(const TestCase& files, const ImagePair& pair, const Comparison& comparison);

/// `subject_key` names what was tested: "scene" or "image".
std::string test_run_json(const TestRun& run, bool all_passed, const char* subject_key);

/// What `check --json` prints. It keeps no scene, as a folder of them may not fit in memory.
class CheckJson {
 public:
  CheckJson();
  ~CheckJson();

  /// `scene` is null if there is an error.
  void add(const std::filesystem::path& file, const SceneDescription* scene, const std::string& error,
           const std::vector<std::string>& warnings);
  std::string text() const;

 private:
  struct Document;
  std::unique_ptr<Document> document_;
};

}  // namespace glint::cli
