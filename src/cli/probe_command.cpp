#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "batch/shot_loader.hpp"
#include "cli/commands.hpp"
#include "cli/common_options.hpp"
#include "cli/console.hpp"
#include "cli/pipes.hpp"

namespace glint::cli {
namespace {

class ProbeCommand : public Command {
 public:
  Usage usage() override {
    return {"probe",
            "Print the ray tree of one pixel, term by term",
            "The rays are those of the renderer itself, so the total is the pixel's linear colour.",
            {path_argument("INPUT", "A scene (JSON, NFF, Mitsuba or pbrt), a model, or - for standard input",
                           shot_.scene),
             integer_option("X", "", "The pixel's column, from 0 at the left", x_, 0, limits::image_side),
             integer_option("Y", "", "The pixel's row, from 0 at the top", y_, 0, limits::image_side)},
            {{"Input and output",
              {input_format_option(request_.load.format),
               integer_option("--trees", "N", "Print the trees of the first N samples (default 1)", trees_, 0,
                              limits::samples),
               option("--frames", "N", "Probe this frame of an animation",
                      [this](const std::string& text) {
                        shot_.frame =
                            static_cast<int>(parse_integer(text, 0, std::numeric_limits<int>::max()));
                      })}},
             scene_options(request_.load),
             {"Performance", {threads_option(request_.render), simd_option(request_.render)}}},
            {{"glint probe room.json 320 180 --spp 1", "Follow the ray through the centre of a pixel"}}};
  }

  ExitStatus run() override {
    request_.inputs = {shot_.scene};
    read_piped_input(request_);
    shot_.scene = request_.inputs.front();
    with_own_threads(request_.render.threads, [&] {
      request_.animate = shot_.frame.has_value();
      ShotLoader loader(request_);
      loader.set(shot_);
      print_lines(describe_pixel(loader.renderer().probe(x_, y_, trees_), loader.scene()));
    });
    return ExitStatus::success;
  }

 private:
  BatchRequest request_;
  Shot shot_;
  int x_ = 0;
  int y_ = 0;
  int trees_ = 1;
};

}  // namespace

std::unique_ptr<Command> make_probe_command() { return std::make_unique<ProbeCommand>(); }

}  // namespace glint::cli
