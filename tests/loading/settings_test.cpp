#include <fmt/core.h>

#include "image/bitmap.hpp"
#include "loading/scenes.hpp"
#include "settings/table.hpp"
#include "stage/stage.hpp"

namespace glint::testing {
namespace {

const std::string one_ball = R"("objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1}])";

std::vector<std::string> warnings_of(const std::string& text, LoadOptions options = {}) {
  std::vector<std::string> warnings;
  options.on_warning = [&](const std::string& warning) { warnings.push_back(warning); };
  load_json(text, "a.json", options);
  return warnings;
}

std::string sole_warning(const std::string& members, const LoadOptions& options = {}) {
  const std::vector<std::string> warnings = warnings_of(scene_text(members), options);
  REQUIRE(warnings.size() == 1);
  return warnings[0];
}

SceneDescription with_settings(const std::string& members, const Settings& settings,
                               const std::vector<std::string>& overrides = {}) {
  return load_json(scene_text(members), "a.json", {.overrides = overrides, .settings = settings});
}

}  // namespace

TEST_CASE("a setting is spelt as the flags of release 0.2 were, which checkpoints hold") {
  const std::pair<Setting, std::string> spellings[] = {
      {{"samples", 4}, "/render/samples=4"},
      {{"seed", 4'294'967'295U}, "/render/seed=4294967295"},
      {{"noise_target", 0.00001}, "/render/noise_target=1e-05"},
      {{"integrator", "path"}, R"(/render/integrator="path")"},
      {{"camera.view", {30, -12.5}}, "/camera/view=[30, -12.5]"},
      {{"variant", "a \"b\" é"}, R"(/variant="a \"b\" é")"},
      {{"photo", true}, "/photo=true"},
      {{"color", "#008080"}, R"(/color="#008080")"},
      {{"background", "/maps/sky.hdr"}, R"(/background={"file": "/maps/sky.hdr"})"}};
  for (const auto& [setting, text] : spellings) CHECK(as_override(setting) == text);
}

TEST_CASE("each setting has a name of its own, and a default of its own type") {
  for (const SettingRow& row : setting_table()) {
    INFO(row.pointer);
    CHECK(&setting_row(row.name()) == &row);
    if (const auto value = row.default_value()) CHECK(row.type.checked(*value, row.key()) == *value);
  }
}

TEST_CASE("typed settings lie over the file, and under the overrides") {
  const std::string file = R"("render": {"samples": 2, "seed": 5, "max_depth": 3, "edges": {"width": 4}})";
  const SceneDescription scene = with_settings(
      file, {{"samples", 7}, {"seed", 8}, {"edges", true}, {"tone_map", "Filmic"}, {"depth_cue.far", 9}},
      {"/render/seed=9"});
  CHECK(scene.settings.samples == 7);
  CHECK(scene.settings.seed == 9);
  CHECK(scene.settings.max_depth == 3);
  CHECK(scene.settings.edges.value().width == EdgeStyle{}.width);
  CHECK(scene.settings.display.tone_map == ToneMap::filmic);
  CHECK(scene.depth_cue.value().far == 9);
  CHECK(with_settings("", {{"samples", 7}}, {R"(/render={"seed": 1})"}).settings.samples == 7);
  CHECK(with_settings("", {{"samples", 7}}, {"/render/samples=null"}).settings.samples == 16);
}

TEST_CASE("an override reaches into a typed panorama") {
  const Scratch folder;
  const Settings sky{{"background", folder.write("sky.ppm", counting_image(4, 2)).string()}};
  CHECK(with_settings("", sky).environment.bitmaps[0]->width == 4);
  CHECK(with_settings("", sky).source_files.size() == 2);
  CHECK(with_settings("", sky, {"/background/strength=3"}).environment.strength == 3);
}

TEST_CASE("a bad typed setting is refused by name") {
  const std::pair<Settings, std::string> mistakes[] = {
      {{{"sampels", 1}}, R"(did you mean "samples")"},
      {{{"samples", 0}}, "a.json: samples: must be at least 1"},
      {{{"samples", 1.5}}, "expected a whole number"},
      {{{"exposure", std::nan("")}}, "but is nan"},
      {{{"filter", "tnet"}}, R"(did you mean "tent")"},
      {{{"camera.eye", {1, 2}}}, "expected a list of 3 numbers"},
      {{{"camera.view", {0, 91}}}, "the elevation must be at most 90"},
      {{{"camera.oblique", {1, 1}}}, "only an orthographic camera"},
      {{{"camera.view", "top"}, {"camera.eye", {1, 2, 3}}}, "not both"},
      {{{"depth_cue.near", 1}}, R"(missing key "far")"},
      {{{"seed", 1}, {"seed", 2}}, "seed is given twice"}};
  for (const auto& [settings, message] : mistakes)
    CHECK_THROWS_WITH(with_settings("", settings), contains(message));
}

TEST_CASE("an override cannot remove what is not there") {
  const Scratch folder;
  const std::string edit = GENERATE("/objects/99", "/objects/1", "/objects/-", "/depth_cue", "/camera/fov");
  CAPTURE(edit);
  for (const auto& file : {folder.write("a.stl", one_triangle_stl), folder.write("a.nff", "s 0 0 0 1"),
                           folder.write("a.json", scene_text(one_ball))}) {
    CHECK_THROWS_WITH(load(file, {.overrides = {edit + "=null"}}),
                      contains("nothing to remove") || contains("not an index"));
  }
}

TEST_CASE("framing keeps an orthographic height, unless a view replaces the eye that came with it") {
  const std::string camera = one_ball + R"(, "camera": {"type": "orthographic", "height": 7)";
  const double fitted = 2 / 0.9;
  CHECK(scene_with(camera + "}").camera.window_height == 7);
  CHECK(turntable(scene_with(camera + "}"), 4).camera.window_height == 7);
  CHECK(with_settings(camera + "}", {{"camera.view", "top"}}).camera.window_height == 7);
  CHECK(scene_with(camera + "}", {"/camera/height=null"}).camera.window_height == Approx(fitted));
  const std::string placed = camera + R"(, "eye": [0, 0, 9]})";
  CHECK(with_settings(placed, {{"camera.view", "top"}}).camera.window_height == Approx(fitted));
  CHECK(with_settings(placed, {{"camera.view", "top"}}, {"/camera/height=3"}).camera.window_height == 3);
}

TEST_CASE("a key that cannot be obeyed is a warning in a file, and an error in an override") {
  struct Case {
    std::string members, key, value, message;
  };
  // The key goes where the % is.
  const Case cases[] = {
      {R"("camera": {"keyframes": [{"frame": 1, "fov": 20}]%})", "/camera/fov", "30", "keyframes overrule"},
      {R"("camera": {"eye": [0, 0, 1], "keyframes": [{"frame": 1, "look_at": [0, 0, 0]}]%})", "/camera/look",
       "[1, 0, 0]", "keyframes overrule"},
      {R"("camera": {"view": "top"%})", "/camera/keyframes", R"([{"frame": 1, "fov": 20}])", "does not move"},
      {R"("camera": {"type": "cube"%})", "/camera/keyframes", R"([{"frame": 1, "aperture": 1}])", "no lens"},
      {R"("comment": ""%)", "/animation", "true", "no animation to play"},
      {R"("background": {"type": "color", "color": 1%})", "/background/rotation", "9", "plain colour"},
      {R"("lights": [{"type": "directional", "direction": [0, 0, 1]%}])", "/lights/0/samples", "9", "angle"},
      {R"("materials": [{"name": "a", "kd": {"type": "gradient"%}}])", "/materials/0/kd/border", "1", "wrap"},
      {R"("materials": [{"name": "a", "kd": {"type": "wood"%}}])", "/materials/0/kd/center", "[1, 0, 0]",
       "spherical"},
      {R"("materials": [{"name": "a"%}])", "/materials/0/roughness", "1", "on this model"},
      {R"("materials": [{"name": "a", "model": "ggx"%}])", "/materials/0/phong_exponent", "9",
       "on this model"},
      {R"("materials": [{"name": "a", "model": "ggx"%}])", "/materials/0/roughness_v", "1", "ward"},
      {R"("materials": [{"name": "a"%}])", "/materials/0/subdivisions", "2", "displacement"},
      {R"("materials": [{"name": "a"%}])", "/materials/0/alpha_cutoff", "1", "alpha"},
      {R"("materials": [{"name": "a"%}])", "/materials/0/anisotropy", "0.5", "scattering"},
      {R"("materials": [{"name": "a", "shadow_catcher": true%}])", "/materials/0/kd", "1", "shadow catcher"},
      {R"("objects": [{"type": "mesh", "vertices": [[0, 0, 0]], "faces": [[0, 0, 0]]%}])",
       "/objects/0/crease_angle", "9", "flat shading"}};
  for (const Case& each : cases) {
    CAPTURE(each.key);
    const auto filled = [&](const std::string& text) {
      return std::string(each.members).replace(each.members.find('%'), 1, text);
    };
    const std::string member =
        fmt::format(R"(, "{}": {})", each.key.substr(each.key.rfind('/') + 1), each.value);
    CHECK(warnings_of(scene_text(filled(""))).empty());
    CHECK_THAT(sole_warning(filled(member)), contains(each.message));
    CHECK_THROWS_WITH(scene_with(filled(""), {each.key + "=" + each.value}), contains(each.message));
  }
}

TEST_CASE("a setting that is overruled, or that this render has no use for, gets a warning") {
  CHECK_THAT(sole_warning("", {.overrides = {"/render/samples=3"}, .settings = {{"samples", 2}}}),
             contains("--spp: has no effect"));
  CHECK_THAT(sole_warning("", {.overrides = {"/camera/eye=[0,0,1]"}, .settings = {{"camera.view", "top"}}}),
             contains("--view: has no effect"));
  CHECK_THAT(sole_warning("", {.overrides = {"/camera/look=[1,0,0]", "/camera/view=top"}}),
             contains("/camera/look: has no effect"));
  CHECK_THAT(sole_warning("", {.settings = {{"color", 1}}}), contains("every surface has a material"));
  CHECK_THAT(sole_warning("", {.settings = {{"samples", 1}, {"filter", "tent"}}}), contains("one sample"));
  CHECK_THAT(sole_warning("", {.settings = {{"integrator", "path"}, {"ambient", 1}}}), contains("whitted"));
  CHECK_THAT(sole_warning(R"("render": {"clamp": 1})"), contains("path"));
  // A file may serve both integrators, and an option may replace what it says.
  const std::string both = scene_text(R"("ambient": 1, "render": {"integrator": "path", "clamp": 1})");
  CHECK(warnings_of(both).empty());
  CHECK(warnings_of(both, {.settings = {{"integrator", "whitted"}}}).empty());
}

TEST_CASE("a scene with no version has the course's defaults only with nothing but the course's keys") {
  const std::string course = R"({
    "camera": {"type": "perspective", "focal_length": 3, "eye": [0, 0, 5], "up": [0, 1, 0], "look": [0, 0, -1],
               "height": 1, "width": 2 C},
    "materials": [{"name": "m", "ka": [1, 1, 1], "kd": KD, "ks": [0, 0, 0], "km": [0, 0, 0], "phong_exponent": 9 M}],
    "lights": [{"type": "point", "position": [0, 0, 9], "color": [1, 1, 1] L}],
    "objects": [{"type": "plane", "material": "m", "point": [0, 0, 0], "normal": [0, 0, 1] O}] T})";
  const auto is_of_course = [&](const std::string& where, const std::string& what,
                                const LoadOptions& options = {}) {
    std::string text = course;
    for (const std::string mark : {" C", "KD", " M", " L", " O", " T"})
      text.replace(text.find(mark), 2, mark == where ? what : mark == "KD" ? "[1, 1, 1]" : "");
    const RenderSettings settings = load_json(text, "a.json", options).settings;
    CHECK(settings.display.gamma == (settings.samples == 1 ? 1 : Display::srgb));
    return settings.samples == 1;
  };
  CHECK(is_of_course("", ""));
  CHECK(is_of_course(" T", R"(, "comment": "mine", "render": {"width": 8}, "test": {"max_diff": 1})"));
  CHECK(is_of_course("", "",
                     {.overrides = {"/materials/0/kt=1", "/ambient=1"}, .settings = {{"floor", true}}}));
  CHECK_FALSE(is_of_course("", "", {.overrides = {"/version=1"}}));
  CHECK_FALSE(is_of_course(" C", R"(, "aperture": 1)"));
  CHECK_FALSE(is_of_course(" M", R"(, "kt": 1)"));
  CHECK_FALSE(is_of_course("KD", R"({"type": "checker"})"));
  CHECK_FALSE(is_of_course(" L", R"(, "strength": 2)"));
  CHECK_FALSE(is_of_course(" O", R"(, "transform": [{"scale": 2}])"));
  CHECK_FALSE(
      is_of_course(" O", R"(}, {"type": "disc", "center": [0, 0, 0], "normal": [0, 0, 1], "radius": 1)"));
  CHECK_FALSE(is_of_course(" T", R"(, "background": 1)"));
  CHECK_FALSE(is_of_course(" T", R"(, "render": {"seed": 1})"));
}

}  // namespace glint::testing
