#include "settings/table.hpp"

#include <nlohmann/json.hpp>

#include "base/fail.hpp"
#include "base/spelling.hpp"
#include "scene/length_units.hpp"
#include "settings/targets.hpp"

namespace glint {
namespace {

/// Flags reach a fingerprint in the order of their rows, so those that there are must keep theirs.
std::vector<SettingRow> make_setting_table() {
  using namespace types;
  using enum Needs;
  using Render = RenderSettings;
  const ValueType side = integer({1, limits::image_side}),
                  name_or_number = of(Form::text) | integer({0, 1e9});
  const ValueType share = number(ranges::unit), amount = number(ranges::not_negative);
  const ValueType size = number(ranges::positive), offset = of(Form::pair, {-1e6, 1e6});
  const auto list = [](const auto& names) { return choice({names.begin(), names.end()}); };
  // clang-format off
  return {
      {"/render", structure("render"), {}, "The image, and how it is traced"},
      {"/render/width", side, into<&Render::width>(), "In pixels"},
      {"/render/height", side, into<&Render::height>(), "In pixels"},
      {"/render/samples", integer({1, limits::samples}), into<&Render::samples>(antialiased_samples),
       "Samples a pixel", {"--spp", "N", "Common"}},
      {"/render/integrator", choice({"whitted", "path"}), into<&Render::integrator>(),
       "How light is followed", {"--integrator", "NAME", "Common"}},
      {"/camera/view", list(view_names) | of(Form::angles), {},
       "Frame the scene from a side, or from AZIMUTH,ELEVATION in degrees", {"--view", "VIEW", "Common"}},
      {"/photo", boolean(), {.fallback = false},
       "A product shot: path traced in a softbox studio, and denoised", {"--photo", "", "Common"}},
      {"/render/transparent", boolean(), into<&Render::transparent>(),
       "Leave the background clear", {"--transparent", "", "Common"}},
      {"/render/denoise", boolean(), into<&Render::denoise>(),
       "Filter the noise out of the finished image", {"--denoise", "", "Quality"}},
      {"/render/noise_target", share, into<&Render::noise_target>(),
       "Stop sampling a pixel once its relative error is below this, such as 0.01",
       {"--noise", "TARGET", "Quality"}, several_samples},
      {"/render/max_depth", integer({0, limits::max_depth}), into<&Render::max_depth>(),
       "The most bounces after the camera ray; without it, light is followed until it fades", {"--max-depth", "N", "Quality"}},
      {"/render/filter", choice({"box", "tent", "gaussian", "blackman_harris", "mitchell", "lanczos"}),
       into<&Render::filter>(),
       "The pixel filter", {"--filter", "NAME", "Quality"}, several_samples},
      {"/render/seed", integer({0, std::numeric_limits<std::uint32_t>::max()}), into<&Render::seed>(),
       "Choose another set of random numbers", {"--seed", "N", "Quality"}},
      {"/floor", boolean(), {}, "Add a floor that shows only the shadow", {"--floor", "", "Look"}},
      {"/render/edges", boolean() | structure("edges"), into<&Render::edges>(),
       "Draw silhouettes and creases as thin lines", {"--edges", "", "Look"}},
      {"/color", color(), {},
       "For surfaces that have no material: a name, '#rrggbb' or R,G,B", {"--color", "COLOUR", "Look"}},
      {"/background", color() | of(Form::file) | structure("environment"), {},
       "A plain background, or a panorama", {"--background", "COLOUR|FILE", "Look"}},
      {"/render/exposure", number({-100, 100}), into<&Display::exposure>(),
       "Brighten the displayed image, or darken it if negative", {"--exposure", "STOPS", "Display"}},
      {"/render/tone_map", choice({"clamp", "reinhard", "filmic", "neutral"}), into<&Display::tone_map>(),
       "How bright light is displayed", {"--tone-map", "NAME", "Display"}},
      {"/render/gamma", choice({"srgb"}) | number({0.01, 100}), into<&Display::gamma>("srgb"),
       "The display encoding", {"--gamma", "srgb|NUMBER", "Display"}},
      {"/render/bits", of(Form::either_end, {8, 16}), into<&Display::bits>(),
       "Bits a channel in PNG and PPM", {"--bits", "8|16", "Display"}},
      {"/render/depth_unit", size, into<&Display::depth_unit>(std::nullopt),
       "The length of one level of depth in a 16-bit PNG; by default 0.001, if that suits", {"--depth-unit", "LENGTH", "Display"}},
      {"/camera/up_axis", choice({"auto", "x", "y", "z", "-x", "-y", "-z"}), {},
       "The axis that points up in a framed view; auto tells y from z by how a model stands", {"--up", "AXIS"}},
      {"/variant", name_or_number, {},
       "Give a glTF model the materials of this variant; all makes a picture of each", {"--variant", "NAME|all"}},
      {"/plate", integer({1, 1e9}), {}, "Show this plate of a slicer's project, and not the first", {"--plate", "N"}},
      {"/animation", name_or_number | boolean(), {},
       "Play this animation of a model; `glint check` lists them", {"--animation", "NAME|N"}},
      {"/fps", number({0.001, 10'000}), {.fallback = Animation{}.fps},
       "Frames for each second of a model's animation", {"--fps", "N"}},
      {"/model_camera", name_or_number, {},
       "Look through this camera of a model; all makes a picture with each", {"--camera", "NAME|N|all"}},
      {"/only", of(Form::texts), {},
       "Show only the parts of this name or path; `glint check` lists them", {"--only", "GLOB", "Parts"}},
      {"/hide", of(Form::texts), {}, "Leave these parts out", {"--hide", "GLOB", "Parts"}},
      {"/ghost", of(Form::texts), {}, "Make these parts see-through", {"--ghost", "GLOB", "Parts"}},
      {"/paint", of(Form::texts) | structure("paints"), {},
       "Give these parts a colour", {"--paint", "GLOB=COLOUR", "Parts"}},
      {"/explode", number({0, 1000}), {},
       "Move the parts away from the centre, by this many times their distance", {"--explode", "F", "Parts"}},
      {"/section", of(Form::text), {},
       "Remove what lies above this value, by default the middle, and cap the cut",
       {"--section", "x|y|z[=VALUE]", "Parts"}},
      {"/each_part", boolean(), {.fallback = false},
       "Make a picture of each distinct part, named like out.screw.png", {"--each-part", "", "Parts"}},
      {"/same_scale", boolean(), {.fallback = false},
       "Give all inputs, parts and views one scale, in parallel projection", {"--same-scale", "", "Parts"}},
      {"/dimensions", boolean(), into<&Render::dimensions>(),
       "Draw the overall sizes", {"--dimensions", "", "Parts"}},
      {"/unit", list(length_unit_names), {},
       "What a length of 1 means, if the format does not say", {"--unit", "NAME", "Parts"}},

      {"/render/min_weight", share, into<&Render::min_weight>(), "Weaker rays are not traced", {}, whitted},
      {"/render/filter_radius", number({0.01, 16}) | of(Form::pair, {0.01, 16}), into<&FilterShape::radius>(),
       "In pixels, or one for x and one for y", {}, several_samples},
      {"/render/filter_sigma", number({0.01, 16}), into<&FilterShape::sigma>(),
       "The standard deviation of gaussian, in pixels", {}, several_samples},
      {"/render/filter_b", number({-2, 2}), into<&FilterShape::b>(), "The blur of mitchell", {}, several_samples},
      {"/render/filter_c", number({-2, 2}), into<&FilterShape::c>(), "Its ringing", {}, several_samples},
      {"/render/filter_lobes", number({1, 16}), into<&FilterShape::lobes>(),
       "The width of the window of lanczos", {}, several_samples},
      {"/render/depth_counting", choice({"rays", "scatterings"}), into<&Render::depth_counting>(),
       "What max_depth counts", {}, path},
      {"/render/hide_emitters", boolean(), into<&Render::hide_emitters>(),
       "The camera sees neither the background nor any glow directly", {}, path},
      {"/render/nested_media", boolean(), into<&Render::nested_media>(),
       "Whether rays know the solids that they are in"},
      {"/render/strategy", choice({"both", "lights", "materials"}), into<&Render::strategy>(),
       "How light is found", {}, path},
      {"/render/caustics", choice({"automatic|auto", "photons", "paths"}), into<&Render::caustics>(),
       "Which lights send photons", {}, path},
      {"/render/clamp", amount, into<&Render::clamp>(),
       "The most indirect light that a bounce may add; 0 is off", {}, path},
      {"/render/photons", integer({1, limits::photons}), into<&Render::photons>(), "For caustics", {}, path},
      {"/render/photon_radius", amount, into<&Render::photon_radius>(), "0 is automatic", {}, path},
      {"/render/edges/color", color(), into<&EdgeStyle::color>(), "Of the lines"},
      {"/render/edges/width", number({0.25, 8}), into<&EdgeStyle::width>(), "In pixels"},
      {"/render/edges/angle", number({1, 180}), into<&EdgeStyle::angle>(),
       "A crease turns by more than this many degrees"},

      {"/camera", structure("camera"), {}, "Without an eye it frames the objects"},
      {"/camera/type", choice({"perspective", "orthographic", "equirectangular", "cube"}),
       into<&Camera::type>(), "The projection"},
      {"/camera/eye", of(Form::vector), {}, "Without it the camera frames the objects"},
      {"/camera/look", of(Form::direction), {}, "A direction"},
      {"/camera/look_at", of(Form::vector), {}, "A point"},
      {"/camera/up", of(Form::direction), {}, "Need not be square to the line of sight"},
      {"/camera/matrix", of(Form::matrix), {}, "From the camera, which looks down -z, to the world; by rows"},
      {"/camera/intrinsics", structure("intrinsics"), {}, "In pixels, from the image's top left corner", {}, perspective},
      {"/camera/intrinsics/fx", number({1e-6, 1e12}), {}, "The focal length across", {}, perspective},
      {"/camera/intrinsics/fy", number({1e-6, 1e12}), {}, "The focal length down; fx by default", {}, perspective},
      {"/camera/intrinsics/cx", number({-1e9, 1e9}), {}, "Where the axis meets the image; by default its middle", {}, perspective},
      {"/camera/intrinsics/cy", number({-1e9, 1e9}), {}, "Likewise", {}, perspective},
      {"/camera/fov", number(ranges::field_of_view), {.fallback = 35}, "In degrees, along fov_axis", {}, perspective},
      {"/camera/fov_axis", choice({"vertical", "horizontal", "diagonal", "smaller", "larger"}),
       into<&Camera::fov_axis>(), "Along which fov, height and shift are measured", {}, window},
      {"/camera/mirrored", boolean(), into<&Camera::mirrored>(), "Flips the image left to right"},
      {"/camera/pixel_aspect", number({1e-3, 1e3}), into<&Camera::pixel_aspect>(),
       "A pixel's width over its height", {}, window},
      {"/camera/crop_offset", of(Form::pair, ranges::unit), into<&Camera::crop_offset>(),
       "Where in the window the image starts, in shares of it from the top left", {}, window},
      {"/camera/crop_size", of(Form::pair, {1e-6, 1}), into<&Camera::crop_size>(),
       "The shares of the window's width and height that the image shows", {}, window},
      {"/camera/focal_length", size, {}, "The distance to the window", {}, perspective},
      {"/camera/width", size, {}, "Of the window", {}, window},
      {"/camera/height", size, {}, "Of the window", {}, window},
      {"/camera/shift", offset, {}, "Moves the window right and up, in window heights", {}, window},
      {"/camera/oblique", offset, {}, "The offset right and up for each unit of depth", {}, orthographic},
      {"/camera/aperture", amount, into<&Camera::aperture>(), "The diameter of the lens", {}, window},
      {"/camera/focus_distance", size, {}, "The depth that is sharp", {}, window},
      {"/camera/face", list(cube_face_names), into<&Camera::cube_face>(), "One face instead of all six", {}, cube},
      {"/camera/shutter", number({0, 1e6}), into<&Camera::shutter>(), "How many frames the exposure lasts"},
      {"/camera/near", amount, into<&Camera::near>(), "Nothing nearer is seen"},
      {"/camera/far", size, into<&Camera::far>(), "Nothing farther is seen"},
      {"/camera/cull_backfaces", boolean(), into<&Camera::cull_backfaces>(),
       "Camera rays pass through the inner side of surfaces"},
      {"/camera/keyframes", structure("camera_keyframes"), {}, "How it moves"},

      {"/ambient", color(), into<&SceneDescription::ambient>(), "Light that reaches everything", {}, whitted},
      {"/ambient_occlusion", boolean() | structure("ambient_occlusion"),
       into<&SceneDescription::ambient_occlusion>(), "Dims the ambient light in corners", {}, whitted},
      {"/ambient_occlusion/samples", integer({1, limits::light_samples}), into<&AmbientOcclusion::samples>(),
       "Rays a hit"},
      {"/ambient_occlusion/distance", size, into<&AmbientOcclusion::distance>(),
       "Anything farther does not occlude"},
      {"/depth_cue", structure("depth_cue"), into<&SceneDescription::depth_cue>(), "Fades what is far away"},
      {"/depth_cue/color", color(), into<&DepthCue::color>(), "That things fade to"},
      {"/depth_cue/near", number(), into<&DepthCue::near>(), "Where the fading starts"},
      {"/depth_cue/far", number(), into<&DepthCue::far>(std::nullopt), "Where it ends"},
      {"/depth_cue/min", share, into<&DepthCue::min>(), "The surface's share at far"},
      {"/depth_cue/max", share, into<&DepthCue::max>(), "The surface's share at near"}};
  // clang-format on
}

}  // namespace

std::string SettingRow::name() const {
  constexpr std::string_view implied = "/render/";
  std::string name(pointer.substr(pointer.starts_with(implied) ? implied.size() : 1));
  std::ranges::replace(name, '/', '.');
  return name;
}

std::optional<SettingValue> SettingRow::default_value() const {
  const double* number = target.fallback ? std::get_if<double>(&*target.fallback) : nullptr;
  if (number != nullptr && !type.range.holds(*number)) return std::nullopt;
  if (number == nullptr || !type.has(Form::choice)) return target.fallback;
  const std::string_view choice = type.choices.at(static_cast<std::size_t>(*number));
  return std::string(choice.substr(0, choice.find('|')));
}

std::span<const SettingRow> setting_table() {
  static const std::vector<SettingRow> table = make_setting_table();
  return table;
}

const SettingRow& setting_row(std::string_view name) {
  std::vector<std::string> names;
  for (const SettingRow& row : setting_table()) {
    if (name == (name.starts_with('/') ? row.pointer : names.emplace_back(row.name()))) return row;
  }
  fail("unknown setting {}{}", in_quotes(name),
       suggest(name, std::vector<std::string_view>(names.begin(), names.end())));
}

std::string as_override(const Setting& setting) {
  const SettingRow& row = setting_row(setting.name);
  const auto dumped = [](const nlohmann::json& value) {
    return value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  };
  std::string json;
  if (const auto* texts = std::get_if<std::vector<std::string>>(&setting.value)) {
    json = dumped(*texts);
  } else if (const auto* text = std::get_if<std::string>(&setting.value)) {
    json = dumped(*text);
    if (row.type.has(Form::file) && !text->starts_with('#')) json = R"({"file": )" + json + '}';
  } else if (const auto* numbers = std::get_if<std::vector<double>>(&setting.value)) {
    for (const double number : *numbers) json += fmt::format("{}{}", json.empty() ? "" : ", ", number);
    json = '[' + json + ']';
  } else {
    const auto* number = std::get_if<double>(&setting.value);
    json = number != nullptr ? fmt::format("{}", *number) : describe(setting.value);
  }
  return fmt::format("{}={}", row.pointer, json);
}

std::vector<std::string> as_overrides(const LoadOptions& options) {
  std::vector<std::string> all;
  std::ranges::transform(options.settings, std::back_inserter(all), as_override);
  all.insert(all.end(), options.overrides.begin(), options.overrides.end());
  return all;
}

}  // namespace glint
