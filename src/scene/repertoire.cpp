#include "scene/repertoire.hpp"

#include <algorithm>
#include <cmath>

namespace glint {
namespace {

/// A name wins over a number.
template <typename NameOf>
std::optional<std::size_t> find_by_name_or_number(const std::string& choice, std::size_t count,
                                                  NameOf name_of) {
  for (std::size_t i = 0; i < count; ++i) {
    if (name_of(i) == choice) return i;
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (std::to_string(i) == choice) return i;
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::size_t> Repertoire::find_clips(const std::string& choice) const {
  if (clips.empty()) return {};
  if (choice.empty()) return {0};
  if (const auto found = find_by_name_or_number(choice, clips.size(), [&](auto i) { return clips[i].name; }))
    return {*found};
  std::vector<std::size_t> all;
  for (std::size_t i = 0; choice == "all" && i < clips.size(); ++i) all.push_back(i);
  return all;
}

std::optional<std::size_t> Repertoire::find_variant(const std::string& choice) const {
  if (choice.empty()) return std::nullopt;
  return find_by_name_or_number(choice, variants.size(), [&](auto i) { return variants[i]; });
}

std::optional<std::size_t> Repertoire::find_camera(const std::string& choice) const {
  if (choice.empty()) return std::nullopt;
  return find_by_name_or_number(choice, cameras.size(), [&](auto i) { return cameras[i]; });
}

void add_repertoire(std::vector<Repertoire>& list, const Repertoire& repertoire) {
  if (repertoire.clips.empty() && repertoire.variants.empty() && repertoire.cameras.empty() &&
      repertoire.plates == 1)
    return;
  if (std::ranges::count(list, repertoire.file, &Repertoire::file) == 0) list.push_back(repertoire);
}

int last_frame_of(double seconds, double fps) {
  // Times are rounded in files, some to three decimals, which must not add a frame.
  return 1 + static_cast<int>(std::clamp(std::ceil(seconds * fps - 0.05), 0.0, 1e9));
}

}  // namespace glint
