#include <fmt/core.h>

#include "batch/scene_files.hpp"
#include "batch/shoot.hpp"
#include "cli/commands.hpp"
#include "cli/common_options.hpp"
#include "cli/console.hpp"
#include "cli/scene_summary.hpp"
#include "cli/words.hpp"

namespace glint::cli {
namespace {

class CheckCommand : public Command {
 public:
  Usage usage() override {
    return {"check",
            "Validate scenes and print what they hold",
            "Everything is loaded as for rendering, but nothing is rendered or written.",
            {path_arguments("INPUT", "A JSON or NFF scene, a model, or a folder of them", inputs_)},
            {{"Output", {flag("--quiet", "Print only warnings and errors", quiet_).with_letter('q')}},
             scene_options(load_options_)},
            {{"glint check cow.obj", "Print the counts, bounds, materials and textures"},
             {"glint check scenes --strict --quiet", "Fail if any scene has an error or a warning"}}};
  }

  ExitStatus run() override {
    const std::vector<SceneFile> scenes = find_scenes(inputs_);
    std::size_t failures = 0;
    for (const SceneFile& scene : scenes) failures += is_valid(scene.file) ? 0 : 1;
    if (!quiet_ && scenes.size() > 1) {
      print_line(fmt::format("{} checked, {} with errors", counted(scenes.size(), "scene"), failures));
    }
    return failures > 0 ? ExitStatus::failure : ExitStatus::success;
  }

 private:
  bool is_valid(const std::filesystem::path& file) const {
    try {
      const Scene scene = load(file, load_options_);
      if (!quiet_) print_line(file.string() + scene_summary(scene.description()));
      return true;
    } catch (const std::exception& error) {
      print_error(failure_message(file, error));
      return false;
    }
  }

  std::vector<std::filesystem::path> inputs_;
  LoadOptions load_options_;
  bool quiet_ = false;
};

}  // namespace

std::unique_ptr<Command> make_check_command() { return std::make_unique<CheckCommand>(); }

}  // namespace glint::cli
