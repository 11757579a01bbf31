#include <fmt/core.h>

#include <mutex>

#include "base/parallel.hpp"
#include "base/utf8.hpp"
#include "batch/scene_files.hpp"
#include "batch/shoot.hpp"
#include "cli/commands.hpp"
#include "cli/common_options.hpp"
#include "cli/console.hpp"
#include "cli/json_output.hpp"
#include "cli/pipes.hpp"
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
            {path_arguments(
                "INPUT",
                "A scene (JSON, NFF, Mitsuba or pbrt), a model, a folder of them, or - for standard input",
                request_.inputs)},
            {{"Input and output",
              {flag("--json", "Print JSON", json_),
               flag("--quiet", "Print only warnings and errors", quiet_).with_letter('q'),
               input_format_option(request_.load.format)}},
             scene_options(request_.load)},
            {{"glint check cow.obj", "Print the counts, bounds, materials and textures"},
             {"glint check scenes --strict --quiet", "Fail if any scene has an error or a warning"}}};
  }

  ExitStatus run() override {
    read_piped_input(request_);
    const std::vector<SceneFile> scenes = find_scenes(request_.inputs, request_.load);
    std::size_t failures = 0;
    with_own_threads(0, [&] {
      for (const SceneFile& scene : scenes) failures += is_valid(scene.file) ? 0 : 1;
    });
    if (json_) {
      print_lines(results_.text());
    } else if (!quiet_ && scenes.size() > 1) {
      print_line(fmt::format("{} checked, {} with errors", counted(scenes.size(), "scene"), failures));
    }
    return failures > 0 ? ExitStatus::failure : ExitStatus::success;
  }

 private:
  bool is_valid(const std::filesystem::path& file) {
    std::vector<std::string> warnings;
    std::mutex mutex;
    LoadOptions options = request_.load;
    options.on_warning = [&](const std::string& warning) {
      const std::lock_guard lock(mutex);
      print_warning(warnings.emplace_back(warning));
    };
    try {
      const Scene scene = load_input(request_, file, options);
      if (json_) {
        results_.add(file, &scene.description(), "", warnings);
      } else if (!quiet_) {
        print_lines(printable(file.string()) + scene_summary(scene.description()));
      }
      return true;
    } catch (const std::exception& error) {
      print_error(failure_message(file, error));
      if (json_) results_.add(file, nullptr, failure_message(file, error), warnings);
      return false;
    }
  }

  BatchRequest request_;
  CheckJson results_;
  bool json_ = false;
  bool quiet_ = false;
};

}  // namespace

std::unique_ptr<Command> make_check_command() { return std::make_unique<CheckCommand>(); }

}  // namespace glint::cli
