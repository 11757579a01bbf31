#include "suite/report_files.hpp"

#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "suite/image_tests.hpp"
#include "suite/test_reports.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

bool is_earlier_report(const fs::path& file, std::string_view mark) {
  std::error_code ignored;
  return !is_stream(file) && fs::is_regular_file(file, ignored) &&
         read_file(file, 1024).find(mark) != std::string::npos;
}

/// Only what write_failing_images makes, since the folder is the user's.
void remove_failing_images(const fs::path& folder) {
  std::error_code ignored;
  if (!fs::is_directory(folder, ignored)) return;
  for (const fs::path& file : visible_files_below(folder)) {
    const fs::path role = file.stem().extension();
    if (role != ".result" && role != ".reference" && role != ".diff") continue;
    // A folder goes only once it is empty.
    for (fs::path gone = file; lies_in(gone, folder) && fs::remove(gone, ignored);) gone = gone.parent_path();
  }
}

/// The subject's path, made to stay inside any folder, and without its extension.
std::string failing_image_stem(const TestCase& test) {
  std::error_code ignored;
  fs::path stem;
  const fs::path subject = test.subject.lexically_proximate(fs::current_path(ignored)).lexically_normal();
  for (const fs::path& part : subject.relative_path()) {
    if (part != "..") stem /= part.native().starts_with('.') ? "_" + part.string() : part.string();
  }
  return stem.replace_extension().string() + (test.frame ? fmt::format(".{:04}", *test.frame) : "");
}

void write_failing_images(const TestRun& run, const fs::path& folder) {
  std::set<std::string> stems;
  for (const TestResult& result : run.results) {
    if (result.outcome != TestOutcome::failed) continue;
    std::string stem = failing_image_stem(result.test);
    while (!stems.insert(stem).second) stem += '+';
    const auto write = [&](const std::string& ending, const std::string& bytes) {
      if (bytes.empty()) return;
      create_folder_above(folder / stem);
      write_file(folder / (stem + ending), bytes);
    };
    const std::string extension = result.test.reference.extension().string();
    const bool is_render = !has_image_extension(result.test.subject);
    write(".result" + (is_render ? extension : result.test.subject.extension().string()), result.result_file);
    write(".reference" + extension, result.reference_file);
    write(".diff.png", result.heat_map_png);
  }
}

}  // namespace

void ReportFiles::withdraw() const {
  const TestRun unfinished{{{.test = {"glint"}, .reasons = {"the run did not finish"}}}};
  if (is_earlier_report(junit, R"(<testsuites name="glint")")) write_file(junit, junit_xml(unfinished));
  if (is_earlier_report(page(), "<title>glint")) {
    write_file(page(), html_report(unfinished));
    remove_failing_images(folder / "failed");
  }
}

void ReportFiles::prepare(const TestPlan& plan) const {
  for (const fs::path& output : {page(), junit}) {
    if (output.empty()) continue;
    for (const TestCase& test : plan.tests) require_not_an_input(output, {test.subject, test.reference});
    create_folder_above(output);
    require_writable(output);
  }
}

void ReportFiles::write(const TestRun& run) const {
  if (!junit.empty()) write_file(junit, junit_xml(run));
  if (folder.empty()) return;
  write_file(page(), html_report(run));
  write_failing_images(run, folder / "failed");
}

}  // namespace glint
