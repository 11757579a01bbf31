#include "suite/report_files.hpp"

#include <algorithm>
#include <map>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "suite/image_tests.hpp"
#include "suite/test_reports.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

/// By these a page lists the failing images that came with it, since their folder is the user's.
std::string image_mark(const fs::path& name, std::string_view bytes) {
  return fmt::format("{:08x}{:08x} ", checksum(name.native()), checksum(bytes));
}

std::string listed_images(const fs::path& page) {
  if (!is_earlier_output(page, OutputKind::report_page)) return "";
  const std::string head = read_file(page, std::size_t{16} << 20);
  const std::size_t mark = head.find(report_images_mark), start = mark + report_images_mark.size();
  return mark == std::string::npos ? "" : head.substr(start, head.find('"', start) - start);
}

/// Returns the marks of those that it has to leave.
std::string remove_failing_images(const fs::path& folder, const std::string& listed,
                                  const OutputGuard& guard) {
  std::error_code ignored;
  std::string left;
  if (listed.empty() || !fs::is_directory(folder, ignored)) return left;
  for (const fs::path& file : visible_files_below(folder)) {
    if (!fs::is_regular_file(file, ignored)) continue;
    const std::string mark = image_mark(file.lexically_relative(folder), read_file(file));
    if (listed.find(mark) == std::string::npos) continue;
    if (guard.is_read(file)) {
      left += mark;
      continue;
    }
    // A folder goes only once it is empty.
    for (fs::path gone = file; lies_in(gone, folder) && fs::remove(gone, ignored);) gone = gone.parent_path();
  }
  return left;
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

/// By their names in `folder`, none of which is taken.
std::map<fs::path, std::string_view> failing_images(const TestRun& run, const fs::path& folder) {
  std::map<fs::path, std::string_view> images;
  for (const TestResult& result : run.results) {
    if (result.outcome != TestOutcome::failed) continue;
    const std::string extension = result.test.reference.extension().string();
    const bool is_render = !has_image_extension(result.test.subject);
    const std::pair<std::string, std::string_view> files[] = {
        {".result" + (is_render ? extension : result.test.subject.extension().string()), result.result_file},
        {".reference" + extension, result.reference_file},
        {".diff.png", result.heat_map_png}};
    std::string stem = failing_image_stem(result.test);
    const auto is_taken = [&](const auto& file) {
      std::error_code ignored;
      return images.contains(stem + file.first) ||
             fs::exists(fs::symlink_status(folder / (stem + file.first), ignored));
    };
    while (std::ranges::any_of(files, is_taken)) stem += '+';
    for (const auto& [ending, bytes] : files) {
      if (!bytes.empty()) images.emplace(stem + ending, bytes);
    }
  }
  return images;
}

void write_unfinished(const fs::path& file, OutputKind kind) {
  const TestRun unfinished{{{.test = {"glint"}, .reasons = {"the run did not finish"}}}};
  write_file(
      file, kind == OutputKind::junit ? junit_xml(unfinished) : html_report(unfinished, listed_images(file)));
}

}  // namespace

void ReportFiles::withdraw() const {
  if (is_earlier_output(junit, OutputKind::junit)) write_unfinished(junit, OutputKind::junit);
  if (is_earlier_output(page(), OutputKind::report_page)) write_unfinished(page(), OutputKind::report_page);
}

void ReportFiles::prepare(OutputGuard& guard) const {
  std::vector files{std::pair(page(), OutputKind::report_page), std::pair(junit, OutputKind::junit)};
  std::erase_if(files, [](const auto& file) { return file.first.empty() || is_stream(file.first); });
  for (const auto& [file, kind] : files) {
    create_folder_above(file);
    guard.add_output(file, kind);
  }
  for (const auto& [file, kind] : files) {
    if (!is_earlier_output(file, kind)) write_unfinished(file, kind);
  }
}

void ReportFiles::write(const TestRun& run, const OutputGuard& guard) const {
  if (!junit.empty()) write_file(junit, junit_xml(run));
  if (folder.empty()) return;
  const fs::path failed = folder / "failed";
  std::string listed = remove_failing_images(failed, listed_images(page()), guard);
  const std::map<fs::path, std::string_view> images = failing_images(run, failed);
  for (const auto& [name, bytes] : images) listed += image_mark(name, bytes);
  write_file(page(), html_report(run, listed));
  for (const auto& [name, bytes] : images) {
    create_folder_above(failed / name);
    write_file(failed / name, bytes);
  }
}

}  // namespace glint
