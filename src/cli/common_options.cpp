#include "cli/common_options.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"
#include "base/number_text.hpp"
#include "cli/console.hpp"
#include "cli/words.hpp"
#include "scene/named_views.hpp"
#include "settings/statements.hpp"
#include "simd/target.hpp"

namespace glint::cli {
namespace {

void override_pointer(LoadOptions& target, const std::string& text) {
  if (!text.starts_with('/') || text.find('=') == std::string::npos) {
    fail("expected /json/pointer=VALUE, such as /camera/fov=50, not \"{}\"", text);
  }
  // Removals and additions move the items of a list, so that one pointer may mean two things.
  const auto moves_items = [](std::string_view edit) {
    return edit.ends_with("=null") || edit.substr(0, edit.find('=') + 1).ends_with("/-=");
  };
  const std::string pointer = text.substr(0, text.find('='));
  for (auto edit = target.overrides.rbegin(); edit != target.overrides.rend() && !moves_items(*edit);
       ++edit) {
    if (*edit != text && is_within(edit->substr(0, edit->find('=')), pointer))
      print_warning(fmt::format("--set {}: has no effect, as --set {} follows it", *edit, text));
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

Option define_option(Definitions& target) {
  const auto add = [&target](const std::string& text) {
    const std::size_t sign = text.find('=');
    if (sign == 0 || sign == std::string::npos) fail("expected NAME=VALUE, such as spp=64, not \"{}\"", text);
    const std::string name = text.substr(0, sign), value = text.substr(sign + 1);
    const std::string& kept = target.try_emplace(name, value).first->second;
    if (kept != value) fail("{} is given twice, as \"{}\" and as \"{}\"", name, kept, value);
  };
  return option("--define", "NAME=VALUE", "Set $NAME in a Mitsuba scene; may be repeated", add)
      .with_letter('D')
      .repeating();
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
  OptionGroup group{"Scene", setting_options(target.settings)};
  group.options.insert(group.options.end(),
                       {option("--set", "/POINTER=VALUE", "Change any value of the scene; may be repeated",
                               std::bind_front(override_pointer, std::ref(target)))
                            .repeating(),
                        define_option(target.definitions), allow_option(target),
                        flag("--strict", "Treat warnings as errors", target.strict)});
  return group;
}

Option frames_option(BatchRequest& target, std::string help) {
  const auto set = [&target](const std::string& text) {
    target.frames = parse_frames(text);
    target.animate = true;
  };
  return option("--frames", "A-B|N|all", std::move(help), set).suggesting({"all"});
}

Option views_option(BatchRequest& target, std::string help) {
  const std::vector<std::string> names(view_names.begin(), view_names.end());
  const auto add_views = [&target, names](const std::string& list) {
    for (std::size_t start = 0; start <= list.size();) {
      const std::string name = lowercase(list.substr(start, list.find(',', start) - start));
      const auto view = static_cast<int>(std::ranges::find(names, name) - names.begin());
      if (view == std::ssize(names)) fail("expected {}, not \"{}\"", either_of(names), name);
      // The scene is loaded with the first.
      Settings& settings = target.load.settings;
      if (target.views.empty()) {
        if (target.sets("/camera/view")) fail("give --view or --views, not both");
        settings.insert(settings.begin(), {"camera.view", name});
      }
      if (std::ranges::count(target.views, view) == 0) target.views.push_back(view);
      start += name.size() + 1;
    }
  };
  return option("--views", "VIEW,...", std::move(help), add_views).repeating().suggesting(names);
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
