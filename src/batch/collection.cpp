#include "batch/collection.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/number_text.hpp"
#include "base/version.hpp"
#include "batch/passes.hpp"
#include "batch/shoot.hpp"
#include "image/image_formats.hpp"
#include "image/sheet.hpp"
#include "image/text_tags.hpp"
#include "scene/keyframes.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

constexpr const char* source_tag = "glint:source";
constexpr const char* rate_tag = "glint:fps";

std::string source_of_part(const Shot& shot, const ShotLoader& loader) {
  Packer source;
  loader.fingerprint().pack(
      source.put_text(version()).put(shot.frame.value_or(0)).put(shot.view.value_or(0)));
  return fmt::format("{:08x}", checksum(source.bytes()));
}

fs::path parts_folder(const BatchRequest& request, const fs::path& output) {
  // Other options get another folder, so that a preview leaves the parts of a long render alone.
  if (!is_stream(output))
    return fmt::format("{}.{:08x}.parts", output.string(), checksum(options_text(request)));
  std::string folder = (fs::temp_directory_path() / "glint-parts-XXXXXX").string();
  if (mkdtemp(folder.data()) == nullptr) {
    fail("{}: cannot create the folder: {}", folder, lowercase(std::generic_category().message(errno)));
  }
  return folder;
}

std::string encode_frames(const Collection& collection, Pass pass, const fs::path& typed) {
  const auto frame = [&](std::size_t i) { return read_file(pass_file(collection.parts[i].file, pass)); };
  const double fps = number_from_text<double>(find_text_tag(frame(0), rate_tag).value_or("")).value_or(24);
  return encode_loop({collection.parts.size(), fps, frame}, typed);
}

std::string encode_cells(const Collection& collection, const BatchRequest& request, Pass pass,
                         const std::set<fs::path>& failed, const fs::path& typed) {
  std::vector<SheetCell> cells;
  for (const Collection::Part& part : collection.parts) {
    if (failed.contains(part.scene)) {
      cells.push_back({part.label + " (failed)"});
    } else {
      cells.push_back({part.label, [file = pass_file(part.file, pass)] { return read_bitmap(file); }});
    }
  }
  // With several views of several scenes, each scene has a row.
  const std::size_t views = request.views.size();
  return encode_bitmap(compose_sheet(cells, views > 1 && cells.size() > views ? views : 0), typed);
}

}  // namespace

Collection collect_shots(const BatchRequest& request, const fs::path& output, std::span<Shot> shots,
                         const std::vector<std::string>& labels) {
  Collection collection{output, parts_folder(request, output)};
  for (std::size_t i = 0; i < shots.size(); ++i) {
    Shot& shot = shots[i];
    shot.whole = output;
    shot.output = collection.folder / fmt::format("{:04}.png", shot.frame.value_or(static_cast<int>(i) + 1));
    collection.parts.push_back({shot.output, shot.scene, labels.empty() ? "" : labels[i]});
  }
  return collection;
}

std::string tagged_as_part(std::string png, const Shot& shot, const ShotLoader& loader) {
  if (const auto& animation = loader.scene().animation) {
    png = with_text_tag(std::move(png), rate_tag, fmt::format("{}", animation->fps));
  }
  return with_text_tag(std::move(png), source_tag, source_of_part(shot, loader));
}

bool is_finished_part(const Shot& shot, const ShotLoader& loader) {
  return std::ranges::all_of(with_color_pass(loader.request().extra_passes), [&](Pass pass) {
    const fs::path file = pass_file(shot.output, pass);
    std::error_code ignored;
    return fs::exists(file, ignored) &&
           find_text_tag(read_file(file, 1024), source_tag) == source_of_part(shot, loader);
  });
}

CollectionReport assemble(const Collection& collection, const BatchRequest& request) {
  std::error_code ignored;
  std::set<fs::path> failed;
  for (const Collection::Part& part : collection.parts) {
    if (!fs::exists(part.file, ignored)) failed.insert(part.scene);
  }
  const auto parts = static_cast<std::size_t>(std::ranges::count_if(
      collection.parts, [&](const Collection::Part& part) { return !failed.contains(part.scene); }));
  if (parts == 0) {
    // Their errors have been reported. Frames that did succeed are of use to --resume.
    is_stream(collection.output) ? remove_parts(collection)
                                 : static_cast<void>(fs::remove(collection.folder, ignored));
    return {};
  }
  CollectionReport report{.parts = parts};
  try {
    for (const Pass pass : with_color_pass(request.extra_passes)) {
      const fs::path file = pass_file(collection.output, pass), typed = typed_name(request, file);
      const std::string bytes = request.sheet ? encode_cells(collection, request, pass, failed, typed)
                                              : encode_frames(collection, pass, typed);
      write_file(file, bytes);
      if (pass == Pass::color) report.bytes = bytes.size();
    }
  } catch (const std::exception& error) {
    report = {failure_message(typed_name(request, collection.output), error)};
  }
  if (report.error.empty() || is_stream(collection.output)) remove_parts(collection);
  return report;
}

void remove_parts(const Collection& collection) {
  std::error_code ignored;
  fs::remove_all(collection.folder, ignored);
}

}  // namespace glint
