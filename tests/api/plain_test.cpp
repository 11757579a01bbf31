#include "api/pictures.hpp"

namespace glint::testing {

TEST_CASE("a scene in memory has the pixels of the file that says the same") {
  const Scratch folder;
  plain::Scene scene{.camera = plain::Camera{.eye = {1, 3, 8}, .fov = 40}};
  scene.settings = {{"width", 48}, {"samples", 4}, {"background", {0.2, 0.3, 0.5}}};
  scene.materials = {
      {.kd = {1, 1, 1}, .texture = Image(2, 2)},
      {.kd = {}, .ks = {1, 1, 1}, .kt = {0.9, 0.9, 1}, .phong_exponent = 90, .ior = 1.3, .fresnel = true},
      {.kd = {1, 0.5, 0}, .km = {0.2, 0.2, 0.2}, .ke = {0, 0, 0.1}, .roughness = 0.3, .metallic = 0.5}};
  scene.materials[0].texture.pixel(1, 0)[0] = scene.materials[0].texture.pixel(0, 1)[1] = 0.75F;
  write_image(scene.materials[0].texture, folder / "map.pfm");
  scene.lights = {plain::PointLight{{4, 6, 4}, {30, 30, 30}, {0, 0, 1}},
                  plain::DirectionalLight{{1, -2, 0}, {0.3, 0.2, 0.1}, 5},
                  plain::AreaLight{{-1, 5, -1}, {{{2, 0, 0}, {0, 0, 2}}}, {3, 3, 3}}};
  scene.meshes = {{.vertices = {{0, 0, 0}, {1, 0, 0}, {0, 2, 0}},
                   .faces = {{0, 1, 2}},
                   .normals = {{0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
                   .colors = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
  scene.objects = {{plain::Plane{{0, -1, 0}}, 0},
                   {plain::Sphere{}, 1},
                   {plain::Box{{1.5, -1, 0}, {2.5, 0, 1}}, 2},
                   {plain::Sphere{{0, 2, -2}, 0.5}},
                   {.shape = plain::Instance{0}, .transform = {2, 0, 0, -4, 0, 1, 0, 0, 0, 0, 1, 0}}};
  const auto file = folder.write("a.json", scene_text(R"(
    "camera": {"eye": [1, 3, 8], "look_at": [0, 0, 0], "fov": 40},
    "render": {"width": 48, "samples": 4}, "background": [0.2, 0.3, 0.5],
    "lights": [{"type": "point", "position": [4, 6, 4], "color": 30, "attenuation": [0, 0, 1]},
               {"type": "directional", "direction": [1, -2, 0], "color": [0.3, 0.2, 0.1], "angle": 5},
               {"type": "area", "corner": [-1, 5, -1], "edges": [[2, 0, 0], [0, 0, 2]], "color": 3}],
    "objects": [
      {"type": "plane", "point": [0, -1, 0], "normal": [0, 1, 0], "material": {"kd": {"file": "map.pfm"}}},
      {"type": "sphere", "center": [0, 0, 0], "radius": 1,
       "material": {"ks": 1, "kt": [0.9, 0.9, 1], "phong_exponent": 90, "ior": 1.3, "fresnel": true}},
      {"type": "box", "min": [1.5, -1, 0], "max": [2.5, 0, 1], "material":
       {"model": "ggx", "kd": [1, 0.5, 0], "km": 0.2, "ke": [0, 0, 0.1], "roughness": 0.3, "metallic": 0.5}},
      {"type": "sphere", "center": [0, 2, -2], "radius": 0.5},
      {"type": "triangle", "corners": [[0, 0, 0], [1, 0, 0], [0, 2, 0]], "normals": [[0, 0, 1], [1, 0, 1], [0, 1, 1]],
       "colors": [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "transform": [{"scale": [2, 1, 1]}, {"translate": [-4, 0, 0]}]}])"));
  CHECK(same_pixels(render(make_scene(scene)), render(load(file))));
}

TEST_CASE("a scene in memory with neither camera nor light is framed and lit") {
  const Settings settings{
      {"width", 32}, {"photo", GENERATE(false, true)}, {"samples", 2}, {"color", "#ff8000"}};
  const Scene file = scene_from(R"("objects": [{"type": "sphere", "center": [5, 0, 0], "radius": 2}])",
                                {.settings = settings});
  CHECK(same_pixels(render(make_scene({.settings = settings, .objects = {{plain::Sphere{{5, 0, 0}, 2}}}})),
                    render(file)));
}

TEST_CASE("a bad value in memory is refused by name") {
  const plain::Mesh triangle{.vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, .faces = {{0, 1, 2}}};
  const std::pair<plain::Scene, std::string> mistakes[] = {
      {{.objects = {{plain::Sphere{}}, {plain::Sphere{.radius = -1}}}},
       "objects[1]: radius must be more than 0"},
      {{.objects = {{plain::Sphere{{std::nan(""), 0, 0}}}}}, "center must be"},
      {{.objects = {{plain::Sphere{}, 0}}}, "there is no material 0"},
      {{.objects = {{plain::Sphere{}}, {plain::Sphere{}, 0}}}, "there is no material 0"},
      {{.objects = {{plain::Instance{0}}}}, "there is no mesh 0"},
      {{.objects = {{plain::Plane{.normal = {}}}}}, "normal cannot be"},
      {{.objects = {{plain::Box{.max = {1, 0, 1}}}}}, "on every axis"},
      {{.objects = {{.shape = plain::Sphere{}, .transform = {}}}}, "flattens space"},
      {{.meshes = {{.vertices = triangle.vertices, .faces = {{0, 1, 3}}}}}, "meshes[0]: vertex index 3"},
      {{.meshes = {{.vertices = triangle.vertices, .faces = triangle.faces, .uvs = {{0, 0}}}}}, "each of 3"},
      {{.materials = {{.ior = 0}}}, "materials[0]: ior must be at least 0.01"},
      {{.lights = {plain::AreaLight{}}}, "lights[0]: the edges span no area"},
      {{.camera = plain::Camera{.eye = {}}}, "cannot look at its own eye"},
      {{.settings = {{"variant", "red"}}}, "no model here has any"}};
  for (const auto& [scene, message] : mistakes) CHECK_THROWS_WITH(make_scene(scene), contains(message));
}

}  // namespace glint::testing
