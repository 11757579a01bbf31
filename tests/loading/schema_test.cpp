#include <map>
#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/json/parse.hpp"
#include "loading/scenes.hpp"

// The reader's own messages list the keys and names that it knows. These tests ask it about each kind of
// object in one scene, and hold its answers against the schema.
namespace glint::testing {
namespace {

using NameSet = std::set<std::string>;

constexpr std::string_view every_kind_of_object = R"({"version": 1,
  "camera": {"eye": [0, 0, 1], "keyframes": [{"frame": 1}]},
  "render": {}, "test": {}, "ambient_occlusion": {}, "depth_cue": {"far": 9},
  "background": {"type": "cube", "faces":
    {"right": "a.ppm", "left": "a.ppm", "top": "a.ppm", "bottom": "a.ppm", "front": "a.ppm", "back": "a.ppm"}},
  "materials": [{"name": "m", "model": "lafortune", "lobes": [{}], "kd": {"file": "a.ppm"}, "ks": {"type": "wood"}}],
  "lights": [
    {"type": "directional", "direction": [0, 0, 1]},
    {"type": "point", "position": [0, 0, 0]},
    {"type": "spot", "position": [0, 0, 0], "direction": [0, 0, 1]},
    {"type": "area", "corner": [0, 0, 0], "edges": [[1, 0, 0], [0, 1, 0]]},
    {"type": "sphere", "position": [0, 0, 0], "radius": 1}],
  "groups": [{"name": "g", "objects": []}],
  "objects": [
    {"type": "sphere", "center": [0, 0, 0], "radius": 1, "keyframes": [{"frame": 1, "transform": [{"scale": 2}]}]},
    {"type": "plane", "point": [0, 0, 0], "normal": [0, 0, 1]},
    {"type": "triangle", "corners": [[0, 0, 0], [1, 0, 0], [0, 1, 0]]},
    {"type": "polygon", "corners": [[0, 0, 0], [1, 0, 0], [0, 1, 0]]},
    {"type": "disc", "center": [0, 0, 0], "normal": [0, 0, 1], "radius": 1},
    {"type": "box", "min": [0, 0, 0], "max": [1, 1, 1]},
    {"type": "cylinder", "base": [0, 0, 0], "top": [0, 1, 0], "radius": 1},
    {"type": "cone", "base": [0, 0, 0], "top": [0, 1, 0], "radius": 1, "top_radius": 1},
    {"type": "mesh", "vertices": [[0, 0, 0]], "faces": [[0, 0, 0]]},
    {"type": "soup", "stl": "a.stl"},
    {"type": "group", "objects": []},
    {"type": "instance", "group": "g"},
    {"type": "torus", "center": [0, 0, 0], "radius": 1, "tube_radius": 1},
    {"type": "implicit", "function": "x", "min": [-1, 0, 0], "max": [1, 1, 1]},
    {"type": "csg", "operation": "union", "objects": [{"type": "group", "objects": []}]}]})";

/// Where the scene has an example of one of the schema's definitions, after an optional edit.
struct SchemaExample {
  std::string pointer, edit;
};

const std::string orthographic_camera = R"(/camera={"type": "orthographic", "keyframes": [{"frame": 1}]})";

const std::map<std::string, std::vector<SchemaExample>> schema_examples = {
    {"scene", {{""}}},
    {"camera", {{"/camera"}, {"/camera", orthographic_camera}, {"/camera", "/camera/type=cube"}}},
    {"camera_keyframe", {{"/camera/keyframes/0"}, {"/camera/keyframes/0", orthographic_camera}}},
    {"intrinsics", {{"/camera/intrinsics", R"(/camera/intrinsics={"fx": 1})"}}},
    {"render", {{"/render"}}},
    {"edges", {{"/render/edges", "/render/edges={}"}}},
    {"subsurface", {{"/materials/0/subsurface", R"(/materials/0/subsurface={"color": 1, "radius": 1})"}}},
    {"conductor",
     {{"/materials/0/conductor", R"(/materials/0={"name": "m", "conductor": {"eta": 1, "k": 1}})"}}},
    {"test", {{"/test"}}},
    {"ambient_occlusion", {{"/ambient_occlusion"}}},
    {"depth_cue", {{"/depth_cue"}}},
    {"environment",
     {{"/background"},
      {"/background", R"(/background={"type": "color", "color": 1})"},
      {"/background", R"(/background={"type": "gradient", "zenith": 1, "horizon": 1})"},
      {"/background", R"(/background={"file": "a.ppm"})"},
      {"/background", R"(/background={"type": "sum", "parts": []})"},
      {"/background", R"(/background={"type": "sky", "sun": [0, 1, 0]})"}}},
    {"sun_clock", {{"/background/sun", R"(/background={"type": "sky", "sun": {"latitude": 0}})"}}},
    {"cube_faces", {{"/background/faces"}}},
    {"material", {{"/materials/0"}}},
    {"volume",
     {{"/objects/0", R"(/objects/0={"type": "volume", "min": [0, 0, 0], "max": [1, 1, 1]})"},
      {"/objects/0", R"(/objects/0={"type": "volume", "file": "a.nrrd"})"}}},
    {"field_source",
     {{"/materials/0/density", R"(/materials/0/density={"function": "x"})"},
      {"/materials/0/density", R"(/materials/0/density={"file": "a.nrrd"})"}}},
    {"transfer_stop", {{"/materials/0/transfer/0", R"(/materials/0/transfer=[{"value": 0, "density": 1}])"}}},
    {"lobe", {{"/materials/0/lobes/0"}}},
    {"texture",
     {{"/materials/0/kd"},
      {"/materials/0/ks"},
      {"/materials/0/km", R"(/materials/0/km={"type": "mix", "amount": 1})"},
      {"/materials/0/km", R"(/materials/0/km={"type": "attribute"})"}}},
    {"mesh_attribute",
     {{"/objects/8/attributes/0", R"(/objects/8/attributes=[{"name": "a", "faces": [1]}])"}}},
    {"light", {{"/lights/0"}}},
    {"directional_light", {{"/lights/0"}}},
    {"point_light", {{"/lights/1", "/lights/1/image=a.ppm"}}},
    {"spot_light", {{"/lights/2", "/lights/2/image=a.ppm"}}},
    {"area_light", {{"/lights/3"}}},
    {"sphere_light", {{"/lights/4"}}},
    {"named_group", {{"/groups/0"}}},
    {"transform_keyframe", {{"/objects/0/keyframes/0"}}},
    {"step", {{"/objects/0/keyframes/0/transform/0"}}},
    {"object", {{"/objects/0"}}},
    {"sphere", {{"/objects/0"}}},
    {"particles",
     {{"/objects/1",
       R"(/objects/1={"type": "particles", "count": 1, "velocity": [0, 1, 0], "drag": 1, "floor": 0})"}}},
    {"particle_emitter",
     {{"/objects/1/emitter", R"(/objects/1={"type": "particles", "emitter": {"type": "disc", "radius": 1}})"},
      {"/objects/1/emitter",
       R"(/objects/1={"type": "particles", "emitter": {"type": "box", "min": [0, 0, 0], "max": [1, 1, 1]}})"}}},
    {"plane", {{"/objects/1"}}},
    {"triangle", {{"/objects/2"}}},
    {"polygon", {{"/objects/3"}}},
    {"disc", {{"/objects/4"}}},
    {"box", {{"/objects/5"}}},
    {"cylinder", {{"/objects/6"}}},
    {"cone", {{"/objects/7"}}},
    {"mesh", {{"/objects/8"}, {"/objects/8", R"(/objects/8={"type": "mesh", "file": "a.stl"})"}}},
    {"soup", {{"/objects/9"}}},
    {"group", {{"/objects/10"}}},
    {"instance", {{"/objects/11"}}},
    {"torus", {{"/objects/12"}}},
    {"implicit", {{"/objects/13"}}},
    {"curves", {{"/objects/0", R"(/objects/0={"type": "curves", "strands": [], "radius": 1})"}}},
    {"fur", {{"/objects/0/fur", R"(/objects/0/fur={"length": 1})"}}},
    {"csg", {{"/objects/14"}}}};

class SchemaCheck {
 public:
  SchemaCheck() : source_{.text = read_file(GLINT_SCHEMA)}, root_(parse_json(source_)) {
    folder_.write("a.ppm", counting_image(1, 1));
    folder_.write("a.nrrd", "NRRD0004\ntype: float\ndimension: 3\nsizes: 1 1 1\nencoding: text\n\n1");
    folder_.write("a.stl", one_triangle_stl);
  }

  /// Those that describe an object.
  std::map<std::string, const Json*> definitions() const {
    std::map<std::string, const Json*> found{{"scene", &root_}};
    for (const Json& definition : root_.member("definitions")->children) {
      if (definition.member("properties") != nullptr) found[*definition.key] = &definition;
    }
    return found;
  }

  /// The reader's error once `key` has `value`; empty if there is none.
  std::string error_for(const SchemaExample& example, const std::string& key,
                        const std::string& value) const {
    LoadOptions options{.overrides = {example.pointer + "/" + key + "=" + value}};
    if (!example.edit.empty()) options.overrides.insert(options.overrides.begin(), example.edit);
    try {
      load_json(std::string(every_kind_of_object), folder_ / "a.json", options);
    } catch (const Error& error) {
      return error.what();
    }
    return "";
  }

  NameSet names_listed_for(const SchemaExample& example, const std::string& key) const {
    const std::string error = error_for(example, key, "qqqqqqqq");
    NameSet names;
    for (std::size_t at = error.find('"', error.find("expected one of")); at != std::string::npos;) {
      const std::size_t end = error.find('"', at + 1);
      names.insert(error.substr(at + 1, end - at - 1));
      at = error.find('"', end + 1);
    }
    return names;
  }

  /// Follows references and alternatives to the strings of an `enum`.
  NameSet names_in(const Json& schema) const {
    if (const Json* reference = schema.member("$ref")) {
      const std::string& path = *reference->string;
      const Json* list = root_.member(path.starts_with("#/properties/") ? "properties" : "definitions");
      return names_in(*list->member(path.substr(path.rfind('/') + 1)));
    }
    NameSet names;
    for (const char* key : {"enum", "anyOf"}) {
      if (schema.member(key) == nullptr) continue;
      for (const Json& item : schema.member(key)->children) {
        if (item.is(Json::Kind::string)) names.insert(*item.string);
        if (item.is(Json::Kind::object)) names.merge(names_in(item));
      }
    }
    return names;
  }

 private:
  Scratch folder_;
  JsonSource source_;
  Json root_;
};

void check_limits(const SchemaCheck& check, const SchemaExample& example, const Json& property) {
  const std::string refusal = "/" + *property.key + ": must be";
  for (const auto& [keyword, outwards] :
       {std::pair("minimum", -1), {"maximum", 1}, {"exclusiveMinimum", 0}, {"exclusiveMaximum", 0}}) {
    const Json* limit = property.member(keyword);
    if (limit == nullptr) continue;
    CHECK_THAT(check.error_for(example, *property.key, fmt::format("{}", limit->number + outwards)),
               contains(refusal));
    if (outwards == 0) continue;
    CHECK_THAT(check.error_for(example, *property.key, fmt::format("{}", limit->number)), !contains(refusal));
  }
}

}  // namespace

TEST_CASE("the schema and the reader have the same keys, names, limits and required keys") {
  const SchemaCheck check;
  const auto definitions = check.definitions();
  REQUIRE(check.error_for({}, "comment", "fine").empty());
  REQUIRE(definitions.size() == schema_examples.size());
  for (const auto& [name, definition] : definitions) {
    INFO(name);
    NameSet reader_keys;
    for (const SchemaExample& example : schema_examples.at(name)) {
      NameSet keys = check.names_listed_for(example, "qqqqqqqq");
      for (const Json& property : definition->member("properties")->children) {
        if (!keys.contains(*property.key)) continue;
        INFO(*property.key);
        const bool named_by_scene = NameSet{"material", "group", "atmosphere"}.contains(*property.key);
        if (property.member("const") == nullptr && !named_by_scene) {
          CHECK(check.names_listed_for(example, *property.key) == check.names_in(property));
        }
        check_limits(check, example, property);
      }
      if (const Json* required = definition->member("required")) {
        for (const Json& key : required->children) {
          CHECK_THAT(check.error_for(example, *key.string, "null"), contains("missing key \"" + *key.string));
        }
      }
      reader_keys.merge(keys);
    }
    // "light" and "object" only choose another definition by its type.
    if (definition->member("additionalProperties") == nullptr) continue;
    NameSet schema_keys;
    for (const Json& property : definition->member("properties")->children) schema_keys.insert(*property.key);
    reader_keys.erase("name");
    CHECK(reader_keys == schema_keys);
  }
}

}  // namespace glint::testing
