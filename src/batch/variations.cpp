#include "batch/variations.hpp"

#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/utf8.hpp"
#include "batch/plan.hpp"
#include "formats/scene_survey.hpp"
#include "scene/named_views.hpp"

namespace glint {
namespace {

/// Names from a model may be anything, and must not lead to another folder. Each result is new.
std::string as_file_word(const std::string& name, std::set<std::string>& taken) {
  constexpr std::size_t longest = 80;
  std::string word = valid_utf8(name.substr(0, longest));
  for (char& c : word) {
    if (static_cast<unsigned char>(c) <= ' ' ||
        std::string_view("/\\:*?\"<>|#\x7f").find(c) != std::string::npos)
      c = '_';
  }
  std::string result = word;
  for (int count = 2; !taken.insert(lowercase(result)).second; ++count)
    result = fmt::format("{}-{}", word, count);
  return result;
}

/// Replaces each shot by one for each name, which choose(shot, index) sets up.
void multiply_shots(std::vector<Shot>& shots, const std::vector<std::string>& names,
                    const std::function<void(Shot&, std::size_t)>& choose) {
  if (names.empty()) return;
  std::vector<Shot> more;
  for (const Shot& shot : shots) {
    std::set<std::string> taken;
    for (std::size_t i = 0; i < names.size(); ++i) {
      Shot& each = more.emplace_back(shot);
      const std::string name = names[i].empty() ? std::to_string(i) : names[i];
      each.label.append(each.label.empty() ? "" : ", ").append(name);
      if (each.output != standard_output)
        each.output.replace_extension('.' + as_file_word(name, taken) + shot.output.extension().string());
      choose(each, i);
    }
  }
  shots = std::move(more);
}

/// What picks that one: its name, unless an earlier one has it too.
std::string choice_of(const std::vector<std::string>& names, std::size_t i) {
  const bool is_first = !names[i].empty() &&
                        std::ranges::find(names, names[i]) == names.begin() + static_cast<std::ptrdiff_t>(i);
  return is_first ? names[i] : std::to_string(i);
}

}  // namespace

void expect_variations_of(const BatchRequest& request, const std::vector<SceneFile>& scenes,
                          Lookahead& lookahead) {
  const bool of_all = request.asks_for_all("variant") || request.asks_for_all("model_camera") ||
                      request.sets("/each_part") || request.sets("/same_scale");
  std::vector<std::filesystem::path> files;
  for (const SceneFile& scene : scenes) {
    const auto piped =
        request.is_piped(scene.file) ? std::optional<std::string_view>(request.piped->bytes) : std::nullopt;
    if (of_all || may_have_keys(scene.file, piped, {"each_part", "same_scale"})) files.push_back(scene.file);
  }
  lookahead.load(files);
}

std::vector<Shot> stills_of(const BatchRequest& request, const std::filesystem::path& scene,
                            const std::filesystem::path& output, const Lookahead& lookahead) {
  std::vector<Shot> stills{{scene, std::nullopt, output}};
  const Lookahead::Offers offers = lookahead.offers_of(scene);
  if (request.asks_for_all("variant"))
    multiply_shots(stills, offers.variants,
                   [&](Shot& shot, std::size_t i) { shot.showing.variant = choice_of(offers.variants, i); });
  if (request.asks_for_all("model_camera"))
    multiply_shots(stills, offers.cameras,
                   [&](Shot& shot, std::size_t i) { shot.showing.camera = choice_of(offers.cameras, i); });
  multiply_shots(stills, offers.parts,
                 [](Shot& shot, std::size_t i) { shot.showing.part = static_cast<int>(i); });
  std::vector<std::string> views;
  views.reserve(request.views.size());
  for (const int view : request.views) views.emplace_back(view_names.at(view));
  multiply_shots(stills, views, [&](Shot& shot, std::size_t i) { shot.view = request.views[i]; });
  for (Shot& still : stills) still.showing.window_height = offers.window_height;
  if (request.poses() == 0) return stills;
  const bool is_pattern =
      !request.animate && request.output.filename().native().find('#') != std::string::npos;
  std::vector<Shot> posed;
  for (const Shot& still : stills) {
    for (int pose = 0; pose < request.poses(); ++pose) {
      Shot& shot = posed.emplace_back(still);
      shot.showing.pose = pose;
      shot.label.append(shot.label.empty() ? "" : ", ").append(std::to_string(pose + 1));
      if (shot.output != standard_output) shot.output = numbered_file(still.output, pose + 1, is_pattern);
    }
  }
  return posed;
}

}  // namespace glint
