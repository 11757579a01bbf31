#include "cli/common_options.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"
#include "base/number_text.hpp"
#include "cli/color_text.hpp"
#include "cli/console.hpp"
#include "cli/json_output.hpp"
#include "simd/target.hpp"

namespace glint::cli {
namespace {

/// Turns an option's text into a JSON value. Throws Error.
using ToJson = std::function<std::string(const std::string&)>;

ToJson integer_between(std::int64_t low, std::int64_t high) {
  return [=](const std::string& text) { return std::to_string(parse_integer(text, low, high)); };
}

ToJson number_between(double low, double high) {
  return [=](const std::string& text) { return fmt::format("{}", parse_number(text, low, high)); };
}

std::string gamma_to_json(const std::string& text) {
  if (lowercase(text) == "srgb") return json_string("srgb");
  if (number_from_text<double>(text).value_or(0) <= 0) {
    fail("expected srgb or a number above 0, not \"{}\"", text);
  }
  return fmt::format("{}", parse_number(text));
}

std::string view_to_json(const std::string& text) {
  const std::size_t comma = text.find(',');
  if (comma == std::string::npos) return json_string(lowercase(text));
  return fmt::format("[{}, {}]", parse_number(text.substr(0, comma)), parse_number(text.substr(comma + 1)));
}

void override_size(LoadOptions& target, const std::string& text) {
  const auto size = integer_pair_from_text(text, "xX");
  if (!size || size->first < 1 || size->second < 1) {
    fail("expected a width and a height, such as 1280x720, not \"{}\"", text);
  }
  const auto [width, height] = *size;
  if (std::max(width, height) > limits::image_side || std::int64_t{width} * height > limits::image_pixels) {
    fail("{} is too large: the limits are {} a side and {} pixels", text, limits::image_side,
         limits::image_pixels);
  }
  target.overrides.push_back(fmt::format("/render/width={}", width));
  target.overrides.push_back(fmt::format("/render/height={}", height));
}

void override_pointer(LoadOptions& target, const std::string& text) {
  if (!text.starts_with('/') || text.find('=') == std::string::npos) {
    fail("expected /json/pointer=VALUE, such as /camera/fov=50, not \"{}\"", text);
  }
  target.overrides.push_back(text);
}

Option allow_option(LoadOptions& target) {
  const auto add = [&target](const std::string& folder) {
    std::error_code ignored;
    if (!std::filesystem::is_directory(folder, ignored)) fail("there is no folder \"{}\"", folder);
    target.allow.emplace_back(folder);
  };
  Option result =
      option("--allow", "DIR", "Let models read files in and below this folder; may be repeated", add);
  result.completion = Option::Completion::folders;
  return std::move(result).repeating();
}

/// Nothing for "all".
std::optional<FrameRange> parse_frames(const std::string& text) {
  if (text == "all") return std::nullopt;
  const bool single = text.find('-') == std::string::npos;
  const auto range = integer_pair_from_text(single ? text + '-' + text : text, "-");
  if (!range || range->first > range->second) {
    fail("expected a range such as 1-48, one frame, or all, not \"{}\"", text);
  }
  return FrameRange{range->first, range->second};
}

}  // namespace

OptionGroup scene_options(LoadOptions& target) {
  target.on_warning = print_warning;
  const auto sets = [&target](const char* pointer, const ToJson& to_json) -> Option::Setter {
    return [&target, pointer, to_json](const std::string& text) {
      target.overrides.push_back(fmt::format("{}={}", pointer, to_json(text)));
    };
  };
  const auto turns_on = [&sets](const char* pointer) {
    return sets(pointer, [](const std::string&) { return "true"; });
  };
  return {
      "Scene",
      {option("--size", "WxH", "The image's size in pixels",
              std::bind_front(override_size, std::ref(target))),
       option("--spp", "N", "Samples a pixel", sets("/render/samples", integer_between(1, limits::samples))),
       option("--max-depth", "N", "Bounces after the camera ray",
              sets("/render/max_depth", integer_between(0, limits::max_depth))),
       choice_option("--integrator", "NAME", "How light is followed", {"whitted", "path"},
                     sets("/render/integrator", json_string)),
       option("--noise", "TARGET",
              "Stop sampling a pixel once its relative error is below this, such as 0.01",
              sets("/render/noise_target", number_between(0, 1))),
       option("--seed", "N", "Choose another set of random numbers",
              sets("/render/seed", integer_between(0, std::numeric_limits<std::uint32_t>::max()))),
       choice_option("--filter", "NAME", "The pixel filter", {"box", "tent", "gaussian", "blackman_harris"},
                     sets("/render/filter", json_string)),
       option(
           "--view", "VIEW",
           "Frame the scene from front, back, left, right, top, bottom, iso, or AZIMUTH,ELEVATION in degrees",
           sets("/camera/view", view_to_json))
           .suggesting({"front", "back", "left", "right", "top", "bottom", "iso"}),
       choice_option("--up", "AXIS",
                     "The axis that points up in a framed view; auto tells y from z by how a model stands",
                     {"auto", "x", "y", "z", "-x", "-y", "-z"}, sets("/camera/up_axis", json_string)),
       option("--variant", "NAME", "Give a glTF model the materials of this variant",
              sets("/variant", json_string)),
       option("--animation", "NAME|N", "Play this animation of a glTF model; `glint check` lists them",
              sets("/animation", json_string)),
       option("--fps", "N", "Frames for each second of a model's animation (default 24)",
              sets("/fps", number_between(0.001, 10'000))),
       option("--transparent", "", "Leave the background clear", turns_on("/render/transparent")),
       option("--denoise", "", "Filter the noise out of the finished image", turns_on("/render/denoise")),
       option("--photo", "", "A product shot: path traced in a softbox studio, and denoised",
              turns_on("/photo")),
       option("--floor", "", "Add a floor that shows only the shadow", turns_on("/floor")),
       option("--edges", "", "Draw silhouettes and creases as thin lines", turns_on("/render/edges")),
       option("--color", "COLOUR", "For surfaces that have no material: a name, '#rrggbb' or R,G,B",
              sets("/color", color_to_json)),
       option("--background", "COLOUR|FILE", "A plain background, or a panorama",
              sets("/background", background_to_json)),
       option("--gamma", "srgb|NUMBER", "The display encoding", sets("/render/gamma", gamma_to_json))
           .suggesting({"srgb"}),
       option("--exposure", "STOPS", "Brighten the displayed image, or darken it if negative",
              sets("/render/exposure", number_between(-unbounded, unbounded))),
       choice_option("--tone-map", "NAME", "How bright light is displayed",
                     {"clamp", "reinhard", "filmic", "neutral"}, sets("/render/tone_map", json_string)),
       choice_option("--bits", "N", "Bits a channel in PNG and PPM", {"8", "16"},
                     sets("/render/bits", integer_between(8, 16))),
       // Last, so that it wins over the options above.
       option("--set", "/POINTER=VALUE", "Change any value of the scene; may be repeated",
              std::bind_front(override_pointer, std::ref(target)))
           .repeating(),
       allow_option(target), flag("--strict", "Treat warnings as errors", target.strict)}};
}

std::vector<GroupLayout> scene_option_layout() {
  return {{"Common",
           {"--output", "--size", "--spp", "--integrator", "--view", "--photo", "--transparent", "--watch",
            "--quiet"}},
          {"Quality", {"--denoise", "--time-limit", "--noise", "--max-depth", "--filter", "--seed"}},
          {"Look", {"--floor", "--edges", "--color", "--background"}},
          {"Display", {"--exposure", "--tone-map", "--gamma", "--bits"}}};
}

Option frames_option(BatchRequest& target, std::string help) {
  const auto set = [&target](const std::string& text) {
    target.frames = parse_frames(text);
    target.animate = true;
  };
  return option("--frames", "A-B|N|all", std::move(help), set).suggesting({"all"});
}

Option threads_option(RenderOptions& target) {
  return integer_option("--threads", "N",
                        "Threads to use; 0, the default, is one for each core that it may use",
                        target.threads, 0, limits::threads);
}

Option simd_option(RenderOptions& target) {
  return choice_option("--simd", "TARGET", "The instruction set",
                       {"auto", "scalar", "sse4", "avx2", "avx512", "neon"},
                       [&target](const std::string& name) { target.simd = choose_simd_target(name); });
}

Option shard_option(Shard& target) {
  return option("--shard", "I/N", "Do only the Ith of N shares of the work, counting from 1",
                [&target](const std::string& text) { target = Shard::parse(text); });
}

}  // namespace glint::cli
