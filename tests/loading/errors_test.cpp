#include <random>

#include "loading/scenes.hpp"

namespace glint::testing {
namespace {

struct Mistake {
  std::string text, message;
};

std::string repeated(const std::string& text, int count) {
  std::string result;
  for (int i = 0; i < count; ++i) result += text;
  return result;
}

}  // namespace

TEST_CASE("Another program's JSON is an error, whatever the overrides add") {
  CHECK_THROWS_WITH(
      load_json(R"({"name": "app", "dependencies": {}})", "package.json", {.overrides = {"/render/width=8"}}),
      contains("package.json: not a glint scene") && contains("dependencies"));
  CHECK_THROWS_WITH(load_json(R"({"object": []})", "a.json"), contains(R"(did you mean "objects")"));
  CHECK(load_json(R"({"comment": "empty"})", "a.json").objects.empty());
  CHECK(load_json(R"({"author": "x", "objects": []})", "a.json").objects.empty());
}

TEST_CASE("Only a course scene may give a vector a fourth number") {
  const std::string members =
      R"("lights": [{"type": "point", "position": [1, 2, 3, 1], "color": [1, 0.5, 0, 9]}])";
  const Light light = load_json("{" + members + "}", "a.json", {.strict = true}).lights.at(0);
  CHECK(light.position == Vec3{1, 2, 3});
  CHECK(light.color == Color{1, 0.5F, 0});
  CHECK_THROWS_WITH(scene_with(members), contains("but found a list of 4"));
}

TEST_CASE("an error gives the file, line, column, pointer and nearest key") {
  const std::string text = R"({"version": 1, // "é" [
  "objects": [/* } */ {"type": "plane", "point": [0,0,-1e0], "normal": [0, 1, 0]},
    {"name": "é\"", "type": "sphere", "center": [0, 0, 0], "raduis": 1}]})";
  CHECK_THROWS_WITH(load_json(text, "room.json"),
                    R"(room.json:3:60: /objects/1: unknown key "raduis"; did you mean "radius"?)");
  CHECK_THROWS_WITH(load_json("{\r\n\r\"ambient\": [1, true, 1]}", "a.json"),
                    "a.json:3:16: /ambient/1: expected a number, but found true");
}

TEST_CASE("syntax errors are named") {
  const Mistake mistakes[] = {
      {"", "a:1:1: the file is empty"},
      {R"({"ambient": 1,})", "a:1:14: trailing comma before }"},
      {"{\"ambient\": [1, 1, 1, // blue\n]}", "a:1:21: /ambient: trailing comma before ]"},
      {R"({"ambient": 1 "lights": []})", "a:1:15: expected a comma or }, but found a string"},
      {R"({"ambient" 1})", "a:1:12: expected a colon"},
      {R"({ambient: 1})", R"(a:1:2: expected a key in double quotes, but found "ambient")"},
      {R"({'ambient': 1})", "straight double quotes"},
      {R"({“ambient”: 1})", "straight double quotes"},
      {R"({"ambient": NaN})", R"(a:1:13: "NaN" is not a finite number)"},
      {R"({"ambient": -Infinity})", "is not a finite number"},
      {R"({"ambient": 1e999})", "is not a finite number"},
      {R"({"ambient": .5})", R"(".5" is not a JSON number)"},
      {R"({"ambient": 05})", R"(a:1:13: "05" is not a JSON number)"},
      {R"({"ambient": 0.5f})", R"(a:1:13: "0.5f" is not a JSON number)"},
      {R"({"ambient": truex})", R"(a:1:13: expected a value, but found "truex")"},
      {R"({"ambient": })", R"(expected a value, but found "}")"},
      {R"({"lights": [{}})", R"(/lights: expected a comma or ], but found "}")"},
      {R"({"lights": [)", "the text ends before the closing ]"},
      {"{\"name\": \"a,\n\"b\": 1}", "a:1:10: this string is not closed"},
      {"{\"name\": \"caf\xE9\"}", "save the file as UTF-8"},
      {"{} /* open", "this comment is not closed"},
      {"{}}", R"(a:1:3: found "}" after the end)"},
      {"[]", "expected a scene, which is an object"},
      {repeated("[", 100'000), "a:1:129: lists and objects nest more than 128 deep"}};
  for (const auto& [text, message] : mistakes) CHECK_THROWS_WITH(load_json(text, "a"), contains(message));
}

TEST_CASE("impossible values are refused at their place") {
  const Mistake mistakes[] = {
      {R"("version": 2)", "reads version 1, not version 2"},
      {R"("ambient": 1, "ambient": 2)", R"(the key "ambient" is given twice)"},
      {R"("ambient": "#12345")", "/ambient: expected a colour"},
      {R"("ambient": [1, -1, 1])", "/ambient/1: must be at least 0, but is -1"},
      {R"("materails": [], "objects": [{"material": "a"}])", R"(did you mean "materials"?)"},
      {R"("render": {"samples": 1.5})", "/render/samples: expected a whole number"},
      {R"("render": {"samples": 1e300})", "/render/samples: must be at most 1048576"},
      {R"("render": {"width": 32768, "height": 32768})", "more than the limit of 268435456 pixels"},
      {R"("render": {"gamma": 0})", "/render/gamma: must be at least"},
      {R"("camera": {"type": "ortographic"})", R"(unknown type "ortographic"; did you mean "orthographic"?)"},
      {R"("camera": {"eye": [1, 1, 1], "look_at": [1, 1, 1]})", "cannot look at its own eye"},
      {R"("camera": {"look": [1, 0, 0], "look_at": [1, 1, 1]})", R"(give "look" or "look_at", not both)"},
      {R"("camera": {"fov": 30, "focal_length": 1})", "not both"},
      {R"("camera": {"look_at": [1, 1, 1]})", R"(/camera: missing key "eye")"},
      {R"("camera": {"look": [0, 0, 0]})", "a direction cannot be [0, 0, 0]"},
      {R"("camera": {"near": 2, "far": 1})", "/camera/far: must be more than 2"},
      {R"("camera": {"type": "orthographic", "eye": [0, 0, 0]})", R"(missing key "height")"},
      {R"("camera": {"view": "10,up"})", "AZIMUTH,ELEVATION"},
      {R"("camera": {"type": "cube"}, "render": {"width": 100})", "needs an image of shape 6:1"},
      {R"("materials": [{"name": "a"}, {"name": "a"}])", R"(there is already a material named "a")"},
      {R"("materials": [{"name": "a", "ior": {"type": "noise"}}])", "must be at least 0.01"},
      {R"("materials": [{"name": "a", "bump": 1}])", "expected a texture"},
      {R"("materials": [{"name": "a", "lobes": []}])", "lafortune"},
      {R"("lights": [{"type": "point", "position": [0, 0, 0], "attenuation": [0, 0, 0]}])",
       "at least one term"},
      {R"("lights": [{"type": "area", "corner": [0, 0, 0], "edges": [[1, 0, 0], [2, 0, 0]]}])",
       "span no area"},
      {R"("materials": [{"name": "glass"}], "objects": [{"type": "group", "objects": [], "material": "glas"}])",
       R"(/objects/0/material: unknown material "glas"; did you mean "glass"?)"}};
  for (const auto& [text, message] : mistakes) CHECK_THROWS_WITH(scene_with(text), contains(message));
}

TEST_CASE("impossible objects are refused at their place") {
  const std::string ball = R"({"type": "sphere", "center": [0, 0, 0], "radius": 1e20, "transform": )";
  const Mistake mistakes[] = {
      {R"({"type": "mesh", "file": "gone.obj"})", R"(/objects/0/file: cannot find the file "gone.obj")"},
      {R"({"type": "mesh", "vertices": [[0, 0, 0]], "faces": [[0, 0, 1]]})",
       "/objects/0/faces/0/2: vertex index 1 is out of range"},
      {R"({"type": "mesh", "vertices": [[0, 0, 0]], "faces": [[0, -1, 0]]})", "index -1 is out of range"},
      {R"({"type": "mesh", "vertices": [[0, 0, 0]], "faces": [[0, 0, 0]], "uvs": []})",
       "one for each vertex"},
      {R"({"type": "box", "min": [0, 0, 0], "max": [1, 0, 1]})", "on every axis"},
      {R"({"type": "cone", "base": [0, 0, 0], "top": [0, 0, 0], "radius": 1})", "must differ"},
      {ball + R"([{"scale": [1, 0, 1]}]})", "a scale factor cannot be 0"},
      {ball + R"([{"scale": 1e20}]})", "beyond the limit"},
      {ball + R"([{"rotate": [0, 0, 0, 9]}]})", "the axis cannot be"},
      {ball + R"({"scale": 2, "translate": [1, 0, 0]}})", "a step does one thing"},
      {ball + R"({"matrix": [1,2,3,0, 2,4,6,0, 0,0,1,0, 0,0,0,1]}})", "flattens space"},
      {ball + R"({"matrix": [1,0,0,0, 0,1,0,0, 0,0,1,0, 5,0,0,1]}})", "the last row must be"}};
  for (const auto& [text, message] : mistakes) CHECK_THROWS_WITH(scene_of_objects(text), contains(message));
}

TEST_CASE("without a version an unknown key is one warning, or an error when strict") {
  const std::string light = R"({"type": "point", "position": [0, 0, 0], "colour": 2})";
  const std::string text = R"({"lights": [)" + light + "," + light + "]}";
  std::vector<std::string> warnings;
  const auto scene =
      load_json(text, "a", {.on_warning = [&](const std::string& w) { warnings.push_back(w); }});
  CHECK(scene.lights.size() == 2);
  CHECK(warnings ==
        std::vector<std::string>{R"(a:1:54: /lights/0: unknown key "colour"; did you mean "color"?)"});
  CHECK_THROWS_WITH(load_json(text, "a", {.strict = true}), warnings.at(0));
  CHECK_THROWS_WITH(load_json("{}", "a", {.overrides = {"/ambeint=1"}}), contains("did you mean"));
}

TEST_CASE("errors in overrides name the override") {
  const Mistake mistakes[] = {
      {"render/samples=1", "expected /json/pointer=VALUE"},
      {"/render//samples=1", "the pointer has an empty step"},
      {"/render/samples=many", R"(/render/samples: expected a whole number, but found the string "many")"},
      {"/ambient=[1,1", "the text ends before the closing ]"},
      {"/version/x=1", R"(there is no "x" here)"},
      {"/lights/1/color=1", R"("1" is not an index into a list of 0)"}};
  for (const auto& [text, message] : mistakes) {
    CHECK_THROWS_WITH(scene_with("", {text}),
                      contains("room.json: --set " + text + ": ") && contains(message));
  }
}

TEST_CASE("groups that multiply or nest without bound are refused before they are expanded") {
  const auto chain = [](int levels, int copies) {
    std::string groups = R"({"name": "0", "objects": []})";
    for (int i = 1; i <= levels; ++i) {
      const std::string instance = R"({"type": "instance", "group": ")" + std::to_string(i - 1) + "\"}";
      groups +=
          R"(, {"name": ")" + std::to_string(i) + R"(", "objects": [)" + repeated(instance + ",", copies - 1);
      groups += instance + "]}";
    }
    return R"("groups": [)" + groups + "]";
  };
  CHECK_THROWS_WITH(scene_with(chain(40, 10)),
                    contains("/groups/7/objects/5: with this, groups and instances multiply"));
  CHECK_THROWS_WITH(scene_with(chain(200, 1)), contains("nest more than 128 deep"));
  CHECK_THROWS_WITH(scene_with(chain(2, 1), {R"(/groups/0/objects/-={"type": "instance", "group": "2"})"}),
                    contains(R"(the group "0" contains itself)"));
}

TEST_CASE("a damaged scene loads or gives an error with its place") {
  const std::string clean = scene_text(R"("camera": {"eye": [0, 1, 5], "fov": 35}, /* c */ "objects": [
    {"type": "polygon", "corners": [[0, 0, 0], [1, 0, 0], [1, 1e0, 0], [0, 1, 0]], "material": {"kd": "#ff0000"}}])");
  const std::string_view noise = "{}[],:\"\\/*-0.e \n\xC3";
  std::mt19937 random(1);
  int refused = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::string text = clean;
    const std::size_t at = random() % text.size();
    const std::size_t removed = random() % 3;
    text.replace(at, removed, 1, noise[random() % noise.size()]);
    try {
      load_json(text, "a");
    } catch (const Error& error) {
      ++refused;
      const std::string_view message = error.what();
      if (!message.starts_with("a:1:") && !message.starts_with("a:2:") && !message.starts_with("a:3:"))
        FAIL(message);
    }
  }
  CHECK(refused > 500);
}

}  // namespace glint::testing
