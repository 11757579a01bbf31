#include "base/fail.hpp"
#include "base/files.hpp"
#include "cli/common_options.hpp"
#include "cli/pipes.hpp"
#include "cli/render_command.hpp"
#include "cli/words.hpp"

namespace glint::cli {

OptionGroup RenderCommand::output_options() {
  const std::vector<std::string> extra_passes(pass_names().begin() + 1, pass_names().end());
  const auto add_passes = [this](const std::string& list) {
    for (const Pass pass : parse_passes(list)) request_.passes.extra.push_back(pass);
  };
  return {"Input and output",
          {output_option("--output", "FILE|DIR",
                         "An image, whose extension picks the format, a folder, or -. Without it, images go "
                         "to the current folder, and replace only glint's own",
                         request_.output)
               .with_letter('o'),
           choice_option("--format", "EXT", "The format, where the output's name does not give it",
                         {"png", "jpg", "webp", "gif", "apng", "ppm", "bmp", "tga", "hdr", "exr", "pfm"},
                         [this](const std::string& format) { request_.format = format; }),
           input_format_option(request_.load.format),
           option("--crop", "X,Y,WxH", "Render just this part of the image",
                  [this](const std::string& text) { request_.crop = PixelArea::parse(text); }),
           option("--pass", "NAME,...",
                  "Also write these, named like out.depth.png: " + joined(extra_passes, ", "), add_passes)
               .repeating()
               .suggesting(extra_passes),
           choice_option("--pass-format", "EXT", "The format of the passes, if not the image's",
                         {"png", "jpg", "webp", "ppm", "bmp", "tga", "hdr", "exr", "pfm"},
                         [this](const std::string& format) { request_.passes.format = format; }),
           flag("--layers", "Put the image and all its passes into one EXR", request_.passes.as_layers),
           path_option("--stats", "FILE", "Write times, ray counts and memory as JSON; - prints them",
                       statistics_file_),
           flag("--watch", "Render again whenever a file of the scene changes", request_.watch),
           flag("--quiet", "Print only warnings and errors", quiet_).with_letter('q')}};
}

OptionGroup RenderCommand::view_options() {
  return {"Several pictures",
          {views_option(request_, "Write each of these views, named like out.front.png"),
           path_option("--cameras", "FILE",
                       "Write a picture for each pose of a transforms.json, named like out.0001.png",
                       cameras_file_),
           integer_option("--orbit", "N", "Write N such pictures, from all over a hemisphere", request_.orbit,
                          1, 1'000'000),
           path_option("--write-cameras", "FILE",
                       "Write the pictures' transforms.json, with the names of ids", written_cameras_),
           flag("--sheet", "Put all views, parts and inputs into one labelled picture", request_.sheet)}};
}

OptionGroup RenderCommand::series_options() {
  const auto set_turntable = [this](const std::string& text) {
    request_.turntable = static_cast<int>(parse_integer(text, 1, 100'000));
    request_.animate = true;
  };
  return {
      "Animation and long jobs",
      {frames_option(
           request_,
           "Render these frames, named like out.0001.png or by -o 'out_###.png', or into one looping .gif, "
           ".apng or .webp"),
       option("--turntable", "N", "Circle the subject in N frames", set_turntable),
       number_option("--time-limit", "SECONDS", "Refine each image for this long, or until --spp is reached",
                     request_.time_limit, 0.001, 1e9),
       flag("--skip-existing", "Leave out images that are already there; with --resume, not previews",
            request_.skip_existing),
       flag("--skip-unchanged", "Leave out images that were made from the same files and options",
            request_.skip_unchanged),
       flag("--resume", "Continue from the checkpoint of an interrupted render", request_.resume),
       number_option("--checkpoint-every", "SECONDS",
                     "Save the progress this often (60); 0 only when interrupted",
                     request_.checkpoint_seconds, 0, 1e9),
       shard_option(request_.shard)}};
}

Usage RenderCommand::usage() {
  Usage usage{
      "render",
      "Render scenes and models to images",
      "A model is framed and lit automatically. An earlier image is only ever replaced by a complete one, "
      "and a bad scene does not stop the others.",
      {path_arguments(
          "INPUT", "A scene (JSON, NFF, Mitsuba or pbrt), a model, a folder of them, or - for standard input",
          request_.inputs)},
      {output_options(),
       scene_options(request_.load),
       view_options(),
       series_options(),
       {"Speed (the pixels stay the same)", {threads_option(request_.render), simd_option(request_.render)}}},
      {{"glint render room.json --size 1920x1080 --spp 64", "Write room.png"},
       {"glint cow.obj --view iso --transparent", "Picture a model, with alpha"},
       {"glint cow.obj --turntable 48 -o spin.gif", "Make a looping animation"},
       {"glint render scenes -o out --format exr", "Render a folder, keeping its subfolders"},
       {"glint render room.json --set /camera/fov=50", "Try a change without editing the file"}}};
  usage.put_first(scene_option_layout());
  return usage;
}

}  // namespace glint::cli
