#include <fmt/core.h>

#include <random>

#include "formats/nff.hpp"
#include "loading/scenes.hpp"

namespace glint::testing {
namespace {

const std::string nff_view = "v\nfrom 0 -5 0\nat 0 0 0\nup 0 0 1\nangle 90\nhither 0.5\nresolution 40 20\n";

}  // namespace

TEST_CASE("NFF maps to the scene's values") {
  const auto scene = load_nff(nff_view + R"(b 0.25 0.5 1 # sky
    l 1 2 3
    l 0 0 0 0.25 0.25 1
    l 0 0 1
    l 0 1 0
    f 1 0.5 0 0.5 0.25 12 0 0
    s 1 2 3 -4
    f 1 1 1 0 0 1 0.75 1.25
    c
    0 0 0 1
    0 0 2 0.5
    f 1 0.5 0 0.5 0.25 12 0 1
    pp 3
    0 0 0 0 0 2
    1 0 0 0 0 2
    0 1 0 0 0 2)",
                              "a.nff");
  CHECK(scene.camera.look == Vec3{0, 1, 0});
  CHECK(scene.camera.window_height == Approx(2));
  CHECK(scene.camera.window_spans_centers);
  CHECK(scene.camera.near == 0.5);
  const RenderSettings& settings = scene.settings;
  CHECK(std::tuple(settings.width, settings.height, settings.samples, settings.max_depth) ==
        std::tuple(40, 20, 1, 4));
  CHECK((settings.min_weight == 0 && settings.display.gamma == 1 && !settings.nested_media));
  CHECK(scene.environment.color == Color{0.25F, 0.5F, 1});
  CHECK(scene.lights.at(0).color == Color::all(0.5F));
  CHECK(scene.lights.at(1).color == Color{0.25F, 0.25F, 1});

  REQUIRE(scene.materials.size() == 2);
  const MaterialDraft opaque = scene.materials[0].draft(), clear = scene.materials[1].draft();
  CHECK(opaque.model == ReflectionModel::phong);
  CHECK((opaque.kd.value == Color{0.5F, 0.25F, 0} && !opaque.ka));
  CHECK((opaque.ks.value == Color::all(0.25F) && opaque.km.value == opaque.ks.value));
  CHECK(opaque.phong_exponent.value == 12);
  CHECK((clear.kt.value == Color::all(0.75F) && clear.ior.value == 1.25F));

  REQUIRE(scene.objects.size() == 3);
  CHECK(std::get<Sphere>(scene.objects[0].shape).radius == 4);
  CHECK(std::get<Cone>(scene.objects[1].shape).apex_radius == 0.5);
  CHECK(scene.objects[1].material == 1);
  CHECK(mesh_in(scene.objects[2]).normals.at(0) == Vec3f{0, 0, 1});
}

TEST_CASE("NFF polygons keep their corners and materials however their lines are laid out") {
  std::mt19937 random(2);
  const char* gaps[] = {"\n", "\n", "\n", "\r\n", " \n", " ", " # note\n", "\r"};
  std::string text;
  std::vector<Vec3> corners;
  std::vector<float> reds;
  for (int triangle = 0; triangle < 500; ++triangle) {
    const int red = triangle < 9 ? 1 : static_cast<int>(random() % 3);
    reds.push_back(static_cast<float>(red));
    text += "f " + std::to_string(red) + " 0 0 1 0 1 0 1\np 3\n";
    for (int i = 0; i < 9; ++i) {
      if (i % 3 == 0) corners.emplace_back();
      const int value = random() % 2 == 0 ? 1 : 11;
      corners.back()[i % 3] = value;
      text +=
          std::to_string(value) + (i % 3 == 2 || random() % 9 == 0 ? gaps[random() % std::size(gaps)] : " ");
    }
  }
  const auto scene = load_nff(nff_view + "f 7 7 7 1 0 1 0 1\n" + text, "a.nff");
  const Mesh& mesh = mesh_in(scene.objects.at(0));
  std::vector<Vec3> read_corners;
  std::vector<float> read_reds;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    for (const std::uint32_t vertex : mesh.triangles[i]) read_corners.push_back(mesh.positions.at(vertex));
    read_reds.push_back(
        scene.materials.at(scene.objects[0].material + mesh.material_offsets.at(i)).draft().kd.value.x);
  }
  CHECK(read_corners == corners);
  CHECK(read_reds == reds);
  CHECK(mesh.positions.size() < corners.size());
}

TEST_CASE("NFF that is streamed gives what it gives whole, or nothing") {
  std::string text = nff_view;
  for (int i = 0; i < 60; ++i) {
    const std::string n = std::to_string(i % 7);
    text += fmt::format(
        "l 1 2 {0}\n0.5 0.5 0.5\nf {0} 0 0 1 0 1 0 1\np 3\n{0} 0 0\n0 1 0\n0 0 11\ns 0 0 0\n1{0}\n", n);
  }
  text.pop_back();
  const Scratch scratch;
  const auto file = scratch.write("a.nff", text);
  const SceneDescription whole = read_nff(text, "a.nff").scene;
  const Mesh& mesh = mesh_in(whole.objects.back());
  const auto color_of = [](const Light& light) { return light.color; };
  int streamed = 0;
  for (std::size_t window = 4; window < 400; ++window) {
    const auto nff = stream_nff(file, window);
    if (!nff) continue;
    ++streamed;
    REQUIRE(nff->scene.objects.size() == whole.objects.size());
    CHECK(nff->scene.settings.width == 40);
    CHECK(std::ranges::equal(nff->scene.lights, whole.lights, {}, color_of, color_of));
    CHECK(std::get<Sphere>(nff->scene.objects[59].shape).radius == 13);
    const Mesh& other = mesh_in(nff->scene.objects.back());
    CHECK((other.positions == mesh.positions && other.triangles == mesh.triangles &&
           other.material_offsets == mesh.material_offsets));
  }
  CHECK((streamed > 100 && streamed < 390));
}

TEST_CASE("NFF files that cannot be streamed are read whole") {
  const Scratch scratch;
  const auto radius_in = [&](const std::string& text) {
    return std::get<Sphere>(load(scratch.write("a.nff", text)).description().objects.at(0).shape).radius;
  };
  std::string utf16;
  for (const char c : std::string("s 0 0 0 1\n")) utf16 += {c, '\0'};
  CHECK(radius_in(utf16) == 1);
  CHECK_FALSE(stream_nff(scratch / "a.nff"));
  CHECK(radius_in("s 0 0 0" + std::string(1 << 20, ' ') + "2") == 2);
  CHECK_THROWS_WITH(radius_in(std::string(1 << 20, '\n') + " q"),
                    contains("a.nff:1048577:2: expected an NFF entity"));
}

TEST_CASE("overrides lie over an NFF scene") {
  const auto scene = load_nff(nff_view + "l 0 0 9\ns 0 0 0 1", "a.nff",
                              {.overrides = {"/render/width=100", "/camera/view=top"}});
  CHECK(scene.settings.height == 50);
  CHECK(scene.settings.max_depth == 4);
  CHECK(scene.camera.look == Vec3{0, 0, -1});
  CHECK(scene.lights.size() == 1);
}

TEST_CASE("NFF errors give the place and the cause") {
  const std::pair<std::string, std::string> mistakes[] = {
      {" # nothing", "a.nff: the file is empty"},
      {"s 0 0 0 1\n  q", "a.nff:2:3: expected an NFF entity"},
      {"s 0 0 0", "expected a radius, found the end of the file"},
      {"s 0 nan 0 1", "a.nff:1:5: expected a finite number"},
      {"s 0 1e99 0 1", "beyond the limit"},
      {"p 2 0 0 0 1 1 1", "at least 3 vertices"},
      {"p 4000000000 0 0 0", "claims 4000000000 vertices"},
      {"f 1 1 1 1 0 1 0.5 0", "an index of refraction from 0.01"},
      {"v from 0 0 0 at 0 0 0", "must differ"},
      {"v from 0 0 0 at 0 0 1 up 0 1 0 angle 180", "between 0 and 180"},
      {"v from 0 0 0 at 0 0 1 up 0 1 0 angle 9 resolution 99999 1", "from 1 to 32768"}};
  for (const auto& [text, message] : mistakes) CHECK_THROWS_WITH(load_nff(text, "a.nff"), contains(message));
}

}  // namespace glint::testing
