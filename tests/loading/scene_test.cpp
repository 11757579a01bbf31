#include "formats/models/model.hpp"
#include "formats/scene_survey.hpp"
#include "image/bitmap.hpp"
#include "loading/scenes.hpp"

namespace glint::testing {
namespace {

std::pair<int, int> image_size(const SceneDescription& scene) {
  return {scene.settings.width, scene.settings.height};
}

const std::string course_camera =
    R"("camera": {"eye": [0, 0, 5], "look": [0, 0, -2], "focal_length": 4, "width": 3, "height": 2})";

}  // namespace

TEST_CASE("the version sets the default samples and gamma") {
  CHECK(scene_with("").settings.samples == 16);
  CHECK(scene_with("").settings.display.gamma == Display::srgb);
  CHECK(load_json("{}", "a").settings.samples == 1);
  CHECK(load_json("{}", "a").settings.display.gamma == 1);
}

TEST_CASE("a window gives the field of view, the near plane and the image's shape") {
  const auto scene = scene_with(course_camera);
  CHECK(scene.camera.look == Vec3{0, 0, -1});
  CHECK(scene.camera.window_height == 0.5);
  CHECK(scene.camera.near == 4);
  CHECK(scene.ambient == Color::all(0.1F));
  CHECK(image_size(scene) == std::pair(640, 427));
  CHECK(image_size(scene_with(course_camera, {"/render/height=100"})) == std::pair(150, 100));
  CHECK(image_size(scene_with(R"("render": {"width": 160})")) == std::pair(160, 90));
  CHECK(image_size(scene_with(R"("camera": {"type": "equirectangular"})")) == std::pair(640, 320));
  CHECK(image_size(scene_with(R"("camera": {"type": "cube"}, "render": {"height": 8})")) == std::pair(48, 8));
}

TEST_CASE("a camera focuses on what it looks at") {
  const Camera camera = scene_with(R"("camera": {"eye": [0, 3, 4], "look_at": [0, 0, 0], "fov": 90})").camera;
  CHECK(close_to(camera.look, {0, -0.6, -0.8}));
  CHECK(camera.window_height == Approx(2));
  CHECK(camera.focus_distance == 5);
  CHECK(camera.near == 0);
}

TEST_CASE("overrides replace, create, append, remove, and win over rival keys") {
  const auto scene = scene_with(
      course_camera + R"(, "lights": [{"type": "point", "position": [0, 0, 0]}], "depth_cue": {"far": 1})",
      {"/camera/fov=90", "/camera/look_at=[5,0,5]", "/render/integrator=path", "/render/samples=2",
       "/render/samples=3", "/lights/0/position/1=7",
       R"(/lights/-={"type": "directional", "direction": [0, -3, 0]})", "/depth_cue=null",
       "/background=#ffffff"});
  CHECK(scene.camera.window_height == Approx(2));
  CHECK(scene.camera.near == 0);
  CHECK(scene.camera.look == Vec3{1, 0, 0});
  CHECK(scene.settings.integrator == Integrator::path);
  CHECK(scene.settings.samples == 3);
  CHECK(scene.lights.at(0).position == Vec3{0, 7, 0});
  CHECK(scene.lights.at(1).direction == Vec3{0, -1, 0});
  CHECK(!scene.depth_cue);
  CHECK(scene.environment.color == Color::all(1));
}

TEST_CASE("materials have their defaults, colours and named indices") {
  const auto materials = scene_with(R"("materials": [
    {"name": "a", "kd": "#ff8000", "ior": "Diamond", "model": "Blinn-Phong", "roughness": 0.25},
    {"name": "b", "kd": 0.5, "ka": [1, 2, 3], "model": "lafortune", "lobes": [{"c": [1, 1, 0], "weight": 2}]}])")
                             .materials;
  const MaterialDraft a = materials.at(0).draft(), b = materials.at(1).draft();
  CHECK(close_to(a.kd.value.as<double>(), {1, 0.2158605, 0}, 1e-6));
  CHECK(a.ka.value_or(a.kd) == a.kd);
  CHECK(a.ior.value == 2.42F);
  CHECK(a.roughness_v.value_or(a.roughness).value == 0.25F);
  CHECK(b.ka == Textured<Color>{{1, 2, 3}});
  CHECK((b.lobes.size == 1 && b.lobes.all()[0].weight == 2));
}

TEST_CASE("an image is read once, and decoded as colour or kept as data") {
  const Scratch folder;
  folder.write("map.ppm", counting_image(2, 2));
  const auto scene = scene_with(R"("materials": [{"name": "a",
    "kd": {"file": "map.ppm", "wrap": ["mirror", "clamp"], "scale": [2, 3], "transform": {"translate": [1, 0, 0]}},
    "bump": {"file": "./map.ppm", "strength": 0.25},
    "roughness": {"type": "marble", "low": 0.125, "high": 0.5}}])",
                                {}, folder / "a.json");
  const MaterialDraft material = scene.materials.at(0).draft();
  const Texture& color = scene.textures.at(material.kd.texture);
  const Texture& bump = scene.textures.at(material.bump.texture);
  const Texture& roughness = scene.textures.at(material.roughness.texture);
  CHECK(material.ka.value_or(material.kd).texture == material.kd.texture);
  CHECK(material.kd.value == Color::all(1));
  CHECK(material.bump.value == 0.25F);
  CHECK(color.bitmap == bump.bitmap);
  CHECK((color.srgb && !bump.srgb));
  CHECK((color.wrap_u == Texture::Wrap::mirror && color.wrap_v == Texture::Wrap::clamp));
  CHECK(color.transform.point({1, 1, 0}) == Vec3{3, 3, 0});
  CHECK(roughness.projection == Texture::Projection::solid);
  CHECK(roughness.low == Color::all(0.125F));
  CHECK(scene.source_files.size() == 2);
}

TEST_CASE("a strip is cut into the six faces of a cube map") {
  const Scratch folder;
  folder.write("strip.ppm", counting_image(12, 2));
  folder.write("wide.ppm", counting_image(8, 2));
  const std::string background = R"("background": {"type": "cube", "file": "strip.ppm", "rotation": 90})";
  const Environment environment = scene_with(background, {}, folder / "a.json").environment;
  for (int face = 0; face < 6; ++face) {
    REQUIRE(environment.bitmaps[face]->bytes.size() == 16);
    CHECK(environment.bitmaps[face]->bytes[12] == (12 + 2 * face + 1) * 3);  // Red, at the lower right.
  }
  CHECK(environment.rotation.vector({0, 0, 1}) == Vec3{1, 0, 0});
  CHECK_THROWS_WITH(scene_with(background, {"/background/file=wide.ppm"}, folder / "a.json"),
                    contains("is 8x2"));
}

TEST_CASE("included files join once, with their own paths, and the includer wins") {
  const Scratch folder;
  folder.write("lib/tri.stl", one_triangle_stl);
  const auto base = folder.write("lib/base.json", R"({"materials": [{"name": "m", "kd": 1}],
    "render": {"samples": 2, "seed": 9}, "test": {"max_diff": 2}, "objects": [{"type": "mesh", "file": "tri.stl", "material": "m"}]})");
  const auto part = folder.write("lib/part.json", R"({"include": "base.json"})");
  const auto file = folder.write("a.json", scene_text(R"("include": ["lib/part.json", "lib/base.json"],
    "materials": [{"name": "m", "kd": 0.5}], "render": {"samples": 3}, "test": {"max_pixels": "0.5%"})"));
  const SceneDescription scene = load(file).description();
  REQUIRE(scene.objects.size() == 1);
  CHECK(scene.materials.at(scene.objects[0].material).draft().kd.value == Color::all(0.5F));
  CHECK(scene.settings.samples == 3);
  CHECK(scene.settings.seed == 9);
  CHECK(scene.source_files.size() == 4);

  std::filesystem::remove(folder / "lib/tri.stl");
  const SceneSurvey survey = survey_scene(file);
  CHECK(survey.includes == std::vector{canonical(part), canonical(base)});
  CHECK(survey.tolerances.max_diff == 2.0);
  CHECK((survey.tolerances.max_pixels == 0.5 && survey.tolerances.max_pixels_is_percent));
  CHECK(!survey.tolerances.min_psnr);

  folder.write("lib/base.json", R"({"ambeint": 1})");
  CHECK_THROWS_WITH(load(file), contains("base.json:1:2: unknown key"));
  folder.write("lib/base.json", R"({"include": "../a.json"})");
  CHECK_THROWS_WITH(load(file), contains("include cycle: a.json -> part.json -> base.json -> a.json"));
}

TEST_CASE("a model gets the studio, and overrides lie over it") {
  const Scratch folder;
  const auto file = folder.write("tri.STL", one_triangle_stl);
  const SceneDescription scene = load(file).description();
  CHECK(scene.settings.samples == 16);
  CHECK(scene.ambient_occlusion);
  REQUIRE(scene.lights.size() == 3);
  CHECK(dot(scene.lights[0].direction, scene.camera.look) > 0);

  const SceneDescription changed =
      load(file, {.overrides = {"/lights=[]", "/background=1", "/camera/view=front"}}).description();
  CHECK(changed.lights.empty());
  CHECK(changed.environment.color == Color::all(1));
  CHECK(close_to(changed.camera.look, {0, 1, 0}));  // An STL file has z up.
  for (const std::string view : {"top", "bottom"}) {
    const SceneDescription seen = load(file, {.overrides = {"/camera/view=" + view}}).description();
    CHECK(close_to(seen.environment.rotation.vector({0, -1, 0}), seen.camera.look));  // At the dark side.
  }
  CHECK_THROWS_WITH(load(folder.write("a.blend", "BLENDER")), contains(".stl") && contains(".json, .nff"));
}

TEST_CASE("an override replaces a model's material of the same name") {
  const Scratch folder;
  const auto file = folder.write("tri.stl", one_triangle_stl);
  const auto diffuse = [&](const std::string& name) {
    const Scene scene = load(file, {.overrides = {R"(/materials/-={"kd": 0.25, "name": ")" + name + "\"}"}});
    return scene.description().materials.at(scene.description().objects.at(0).material).draft().kd.value;
  };
  CHECK(diffuse("default") == Color::all(0.25F));
  CHECK(diffuse("other") == Color::all(0.6F));
}

TEST_CASE("what a model lacks is an error when strict, also within a scene") {
  const Scratch folder;
  const std::string library = GENERATE("gone.mtl", "a.mtl");
  folder.write("a.mtl", "newmtl m\nmap_Kd gone.png\n");
  const auto model =
      folder.write("a.obj", "mtllib " + library + "\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  const auto scene = folder.write("a.json", scene_text(R"("objects": [{"type": "mesh", "file": "a.obj"}])"));
  for (const auto& file : {model, scene}) {
    CHECK(load(file).description().objects.size() == 1);
    CHECK_THROWS_WITH(load(file, {.strict = true}), contains("cannot find") && contains("gone."));
  }
}

TEST_CASE("the fuzzer's seeds are sound, so that it starts past every check") {
  int count = 0;
  for (const std::filesystem::path& seed : std::filesystem::directory_iterator(GLINT_FUZZ_SEEDS)) {
    // The model and the scene use the library and the images.
    if (!is_model_file(seed) && seed.extension() != ".json" && seed.extension() != ".nff") continue;
    CHECK_FALSE(load(seed, {.strict = true}).description().objects.empty());
    ++count;
  }
  CHECK(count > 10);
}

TEST_CASE("only a scene with neither camera nor light gets the studio unasked") {
  CHECK(scene_with("").lights.size() == 3);
  CHECK(scene_with(course_camera).lights.empty());
  CHECK(scene_with(R"("ambient": 1)").lights.empty());
  CHECK(scene_with(R"("materials": [{"name": "lamp", "ke": 1}])").lights.empty());
  CHECK(scene_with(course_camera + R"(, "lights": "studio")").lights.size() == 3);
}

}  // namespace glint::testing
