#include "formats/grids/sequence.hpp"

#include <map>
#include <mutex>
#include <set>

#include "base/fail.hpp"
#include "settings/key.hpp"

namespace glint {
namespace {

using NumberedFiles = std::map<int, std::filesystem::path>;

NumberedFiles list_numbered(const std::filesystem::path& pattern) {
  if (!is_grid_sequence(pattern)) return {{0, pattern}};
  const std::string name = pattern.filename().string();
  const std::size_t end = name.rfind('#') + 1, start = name.find_last_not_of('#', end - 1) + 1;
  const std::filesystem::path folder = pattern.parent_path();
  NumberedFiles files;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    const std::string own = entry.path().filename().string();
    if (own.size() < name.size() || !own.starts_with(name.substr(0, start)) ||
        !own.ends_with(name.substr(end)))
      continue;
    const char* stop = &own[own.size() - (name.size() - end)];
    int number = -1;
    if (std::from_chars(&own[start], stop, number).ptr != stop || !ranges::frame.holds(number)) continue;
    // Of 7 and 07, the same one wins in any order of listing.
    files[number] = std::max(files[number], folder / own);
  }
  if (files.empty()) fail("{}: no file has this name, with a number in place of #", pattern.string());
  return files;
}

/// A frame that has no file holds the one before it.
const std::filesystem::path& file_at(const NumberedFiles& files, double frame) {
  const auto after = files.upper_bound(static_cast<int>(std::clamp(frame, 0.0, ranges::frame.max)));
  return (after == files.begin() ? after : std::prev(after))->second;
}

class GridSequence {
 public:
  explicit GridSequence(const VolumeFiles& files)
      : densities(list_numbered(files.density)),
        temperatures(list_numbered(files.temperature)),
        files_(files) {}

  /// Any thread may ask.
  GridFile at(double frame) {
    const std::lock_guard lock(mutex_);
    const std::pair wanted(file_at(densities, frame), file_at(temperatures, frame));
    if (wanted == held_) return contents_;
    held_ = {};
    contents_ = {};
    contents_ = read_grid_file(wanted.first, files_.choice, files_.access, read);
    if (!wanted.second.empty()) {
      const VolumeGrids hot = read_grid_file(wanted.second, {}, files_.access, read).grids;
      contents_.grids.temperature = hot.temperature ? hot.temperature : hot.density;
      contents_.is_scan = false;
    }
    held_ = wanted;
    return contents_;
  }

  const NumberedFiles densities, temperatures;
  std::vector<std::filesystem::path> read;

 private:
  VolumeFiles files_;
  std::mutex mutex_;
  std::pair<std::filesystem::path, std::filesystem::path> held_;
  GridFile contents_;
};

}  // namespace

bool is_grid_sequence(const std::filesystem::path& file) {
  std::error_code ignored;
  return is_grid_file(file) && file.filename().string().find('#') != std::string::npos &&
         !std::filesystem::exists(file, ignored);
}

Model read_volume_files(const VolumeFiles& files, bool upright) {
  const auto sequence = std::make_shared<GridSequence>(files);
  const NumberedFiles& numbered =
      is_grid_sequence(files.density) ? sequence->densities : sequence->temperatures;
  const int first = numbered.begin()->first, last = numbered.rbegin()->first;
  // The middle frame gives the look, unless it is empty, and with the two ends the room for all.
  Model model;
  Bounds room;
  for (const int frame : std::set{first, (first + last) / 2, last}) {
    const GridFile file = sequence->at(frame);
    const bool is_empty = file.grids.is_empty();
    if (room.empty() || (!is_empty && frame != last)) model = model_of_grids(file);
    if (!is_empty) room.include(file.grids.bounds());
    if (upright) model.objects[0].transform = file.upright;
  }
  auto& volume = std::get<Volume>(model.objects[0].shape);
  if (!room.empty()) volume.box = room;
  Volume::Content& content = volume.edit();
  content.grids_at = [sequence](double frame) { return sequence->at(frame).grids; };
  if (is_grid_sequence(files.density) || is_grid_sequence(files.temperature)) content.frames = {first, last};
  content.is_hot = !files.temperature.empty() || !files.choice.temperature.empty();
  model.objects[0].name = files.density.filename().string();
  std::set<std::filesystem::path> all(sequence->read.begin(), sequence->read.end());
  for (const NumberedFiles* list : {&sequence->densities, &sequence->temperatures}) {
    for (const auto& entry : *list) all.insert(entry.second);
  }
  all.erase("");
  model.up = UpHabit::stated;
  model.files = {all.begin(), all.end()};
  return model;
}

}  // namespace glint
