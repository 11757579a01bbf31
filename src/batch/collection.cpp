#include "batch/collection.hpp"

#include <algorithm>
#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "batch/shoot.hpp"
#include "image/image_formats.hpp"
#include "image/sheet.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

std::string encode_frames(const Collection& collection, Pass pass, const fs::path& typed,
                          const Stamp& stamp) {
  const auto frame = [&](std::size_t i) {
    return read_file(PassFiles().file_of(collection.parts[i].file, pass));
  };
  const double fps = find_stamp(frame(0)).value_or(Stamp{}).fps;
  return encode_loop({collection.parts.size(), fps > 0 ? fps : Loop().fps, frame}, typed, stamp);
}

std::string encode_cells(const Collection& collection, const BatchRequest& request, Pass pass,
                         const std::set<fs::path>& failed, const fs::path& typed, const Stamp& stamp) {
  std::vector<SheetCell> cells;
  for (const Collection::Part& part : collection.parts) {
    if (failed.contains(part.scene)) {
      cells.push_back({part.label + " (failed)"});
    } else {
      cells.push_back(
          {part.label, [file = PassFiles().file_of(part.file, pass)] { return read_bitmap(file); }});
    }
  }
  // With several views of several scenes, each scene has a row.
  const std::size_t views = request.views.size();
  return encode_bitmap(compose_sheet(cells, views > 1 && cells.size() > views ? views : 0), typed, stamp);
}

}  // namespace

Collection collect_shots(const BatchRequest& request, const fs::path& output, const Stamp& whole,
                         std::span<Shot> shots) {
  Collection collection{output,
                        is_stream(output) ? make_temporary_folder() : parts_folder(request, output, whole)};
  for (std::size_t i = 0; i < shots.size(); ++i) {
    Shot& shot = shots[i];
    shot.whole = output;
    shot.output = collection.folder / fmt::format("{:04}.png", shot.frame.value_or(static_cast<int>(i) + 1));
    collection.parts.push_back({shot.output, shot.scene, shot.label});
  }
  return collection;
}

fs::path parts_folder(const BatchRequest& request, const fs::path& output, const Stamp& whole) {
  const std::string key =
      fmt::format("{} {} {} {}", options_text(request), whole.text(), whole.sampling, request.watch);
  return fmt::format("{}.{:08x}.parts", output.string(), checksum(key));
}

bool is_finished_part(const Shot& shot, const BatchRequest& request, const Stamp& stamp) {
  return std::ranges::all_of(request.passes.all(), [&](Pass pass) {
    return read_stamp(PassFiles().file_of(shot.output, pass)).value_or(Stamp{}).fingerprint ==
           stamp.fingerprint;
  });
}

CollectionReport assemble(const Collection& collection, const BatchRequest& request) {
  std::error_code ignored;
  std::set<fs::path> failed;
  std::vector<Stamp> stamps;
  for (const Collection::Part& part : collection.parts) {
    const std::optional<Stamp> stamp = read_stamp(part.file);
    if (!stamp) failed.insert(part.scene);
    stamps.push_back(stamp.value_or(Stamp{}));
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
    for (const Pass pass : request.passes.all()) {
      const fs::path file = PassFiles().file_of(collection.output, pass), typed = typed_name(request, file);
      const std::string bytes =
          request.sheet ? encode_cells(collection, request, pass, failed, typed, joint_stamp(stamps))
                        : encode_frames(collection, pass, typed, joint_stamp(stamps));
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
