#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "cli/commands.hpp"
#include "cli/common_options.hpp"
#include "cli/console.hpp"
#include "render/renderer.hpp"

namespace glint::cli {
namespace {

class ProbeCommand : public Command {
 public:
  Usage usage() override {
    return {"probe",
            "Print the ray tree of one pixel, term by term",
            "The rays are those of the renderer itself, so the total is the pixel's linear colour.",
            {path_argument("INPUT", "A JSON or NFF scene, or a model", input_),
             integer_option("X", "", "The pixel's column, from 0 at the left", x_, 0, limits::image_side),
             integer_option("Y", "", "The pixel's row, from 0 at the top", y_, 0, limits::image_side)},
            {{"Output",
              {integer_option("--trees", "N", "Print the trees of the first N samples (default 1)", trees_, 0,
                              limits::samples)}},
             scene_options(load_options_),
             {"Performance", {threads_option(render_options_), simd_option(render_options_)}}},
            {{"glint probe room.json 320 180 --spp 1", "Follow the ray through the centre of a pixel"}}};
  }

  ExitStatus run() override {
    const Scene scene = load(input_, load_options_);
    ProbedPixel pixel;
    with_threads(render_options_.threads,
                 [&] { pixel = Renderer(scene.description(), render_options_.simd).probe(x_, y_, trees_); });
    print_line(describe_pixel(pixel, scene.description()));
    return ExitStatus::success;
  }

 private:
  std::filesystem::path input_;
  int x_ = 0;
  int y_ = 0;
  int trees_ = 1;
  LoadOptions load_options_;
  RenderOptions render_options_;
};

}  // namespace

std::unique_ptr<Command> make_probe_command() { return std::make_unique<ProbeCommand>(); }

}  // namespace glint::cli
