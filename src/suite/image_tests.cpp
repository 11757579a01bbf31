#include "suite/image_tests.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "compare/pictures.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

/// A link that leads nowhere is not missing, but unreadable.
bool is_missing(const fs::path& file) {
  std::error_code ignored;
  return fs::symlink_status(file, ignored).type() == fs::file_type::not_found;
}

void keep_picture(const fs::path& file, std::string& bytes, std::string& png) {
  if (is_missing(file)) return;
  bytes = read_file(file);
  png = preview_png(decode_bitmap(bytes, file.string()));
}

TestOutcome judge_images(TestResult& result, const TestOptions& options) {
  const TestCase& test = result.test;
  if (is_missing(test.subject)) {
    result.reasons = {
        fmt::format("the image is missing, but its reference {} is there", test.reference.string())};
  } else if (is_missing(test.reference)) {
    result.reasons = {fmt::format("the reference {} is missing", test.reference.string())};
  } else {
    const ImageFile image = ImageFile::read(test.subject);
    result.compare(image, ImageFile::read(test.reference), options);
    return result.reasons.empty() ? TestOutcome::passed : TestOutcome::failed;
  }
  if (options.keep_pictures) {
    keep_picture(test.subject, result.result_file, result.result_png);
    keep_picture(test.reference, result.reference_file, result.reference_png);
  }
  return TestOutcome::failed;
}

}  // namespace

// Those that glint cannot read are among them, since to pass over one would be to pass it.
bool has_image_extension(const fs::path& file) {
  constexpr std::string_view extensions[] = {
      ".apng", ".avif", ".bmp",  ".dds", ".dib", ".dpx",  ".exr",  ".gif", ".hdr",  ".heic", ".jfif",
      ".jp2",  ".jpe",  ".jpeg", ".jpg", ".jxl", ".ktx",  ".ktx2", ".pam", ".pbm",  ".pfm",  ".pgm",
      ".pic",  ".png",  ".pnm",  ".ppm", ".qoi", ".rgbe", ".tga",  ".tif", ".tiff", ".webp"};
  return std::ranges::count(extensions, lowercase_extension(file)) > 0;
}

TestPlan plan_image_tests(const fs::path& images, const fs::path& references,
                          const std::vector<fs::path>& outputs) {
  std::array<std::set<fs::path>, 2> names;
  for (const fs::path& folder : {images, references}) {
    // Such as out/ against out/references/.
    std::vector<fs::path> left_out = outputs;
    left_out.push_back(folder == images ? references : images);
    std::erase_if(left_out, [&](const fs::path& other) { return other.empty() || lies_in(folder, other); });
    for (const fs::path& file : visible_files_below(folder, LinkedFolders::entered)) {
      if (!has_image_extension(file)) continue;
      if (std::ranges::any_of(left_out, std::bind_front(lies_in, file))) continue;
      names[folder == images ? 0 : 1].insert(file.lexically_relative(folder));
    }
  }
  auto& [ours, theirs] = names;
  if (ours.empty() && theirs.empty())
    fail("there are no images in {} or {}", images.string(), references.string());
  TestPlan plan;
  // What has no partner of its own name takes one that differs only in its format.
  std::multimap<fs::path, fs::path> unpaired;
  for (const fs::path& name : theirs) {
    if (!ours.contains(name) && is_missing(images / name))
      unpaired.emplace(fs::path(name).replace_extension(), name);
  }
  std::map<fs::path, fs::path> pairs;
  for (const fs::path& name : ours) {
    const auto twin = is_missing(references / name) ? unpaired.extract(fs::path(name).replace_extension())
                                                    : decltype(unpaired)::node_type();
    theirs.erase(pairs[name] = twin ? twin.mapped() : name);
  }
  for (const fs::path& name : theirs) pairs[name] = name;
  for (const auto& [name, partner] : pairs)
    plan.tests.push_back({images / name, std::nullopt, references / partner});
  return plan;
}

TestRun run_image_tests(const TestPlan& plan, const TestOptions& options, const OnTestResult& on_result) {
  const auto judge = [&](TestResult& result, std::size_t /*lane*/) { return judge_images(result, options); };
  return run_tests(plan, options, judge, on_result);
}

}  // namespace glint
