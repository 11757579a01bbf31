#include "models/gltf_files.hpp"

namespace glint::testing {

TEST_CASE("glTF: a primitive without normals is flat, and has a plain material") {
  const Model model = GltfFile().load();
  CHECK(area_towards_z(mesh_of(model)) == 4);
  CHECK(mesh_of(model).normals.empty());
  CHECK(material_of(model).name == "default");
}

TEST_CASE("glTF: buffers are found by encoded, untidy and data URIs") {
  GltfFile file;
  file.write("sub/a b+c é%.bin", file.buffer);
  for (const std::string uri :
       {"sub/a%20b%2Bc%20%C3%A9%25.bin", "sub/a b+c é%25.bin", R"(SUB\\A%20b+c%20%c3%a9%25.BIN)"}) {
    const Model model = file.read("a.gltf", file.json(uri));
    CHECK(area_of(mesh_of(model)) == 4);
    CHECK(model.files.size() == 2);
  }
  file.buffer = packed<std::uint8_t>({0, 0, 0, 2, 0, 0, 0, 3, 0});
  file.views = {R"({"buffer":0,"byteLength":9})"};
  file.accessors = {R"({"bufferView":0,"componentType":5121,"type":"VEC3","count":3})"};
  file.set_primitives(R"({"attributes":{"POSITION":0}})");
  for (const std::string& text :
       saved_forms(file.json("data:application/octet-stream;base64,AAAAAgAAAAMA"))) {
    CHECK(area_of(read_mesh("a.gltf", text)) == 3);
  }
}

TEST_CASE("glTF: a buffer's file may be longer than the buffer, and a skin needs no bind matrices") {
  GltfFile file;
  file.write("long.bin", file.buffer + "padding");
  file.members["skins"] = R"([{"joints":[0]},{"joints":[0]}])";
  CHECK(area_of(mesh_of(file.read("a.gltf", file.json("long.bin")))) == 4);
  CHECK(file.warnings.empty());
}

TEST_CASE("glTF: integers may have a point or an exponent, and a GLB file's URIs a plus") {
  GltfFile file;
  file.add_accessor(packed<std::uint8_t>({0, 1, 3}),
                    R"("componentType":5.121e3,"type":"SCALAR","count":3.0)");
  file.accessors.insert(file.accessors.end(), 998, file.accessors.back());
  file.set_primitives(R"({"attributes":{"POSITION":0.0},"indices":1e3,"material":0E0})");
  file.members["nodes"] = R"([{"mesh":0.0,"name":"2.0 \" 1e3","translation":[-2.0,0.5,4e9]}])";
  file.members["materials"] = R"([{"pbrMetallicRoughness":{"baseColorTexture":{"index":0.0}}}])";
  file.members["textures"] = R"([{"source":0}])";
  file.members["images"] = R"([{"uri":"a+b%20c.png"}])";
  file.write("a+b c.png", png_of({{1, 0, 0, 1}}));
  const Model model = file.load();
  CHECK(area_of(mesh_of(model)) == 2);
  CHECK(model.objects[0].name == "2.0 \" 1e3");
  CHECK(model.objects[0].transform->offset == Vec3{-2, 0.5, 4e9});
  CHECK(material_of(model).kd.texture == 0);
  CHECK(file.warnings.empty());
}

TEST_CASE("glTF: strips and fans wind like triangles, and lines are skipped") {
  GltfFile file;
  file.add_accessor(packed<std::uint8_t>({0, 1, 3, 2}), R"("componentType":5121,"type":"SCALAR","count":4)");
  const std::string keys = GENERATE(R"("mode":5,"indices":2)", R"("mode":6)");
  file.set_primitives(R"({"attributes":{"POSITION":0},"mode":1},{"attributes":{"POSITION":0},)" + keys + "}");
  CHECK(area_towards_z(mesh_of(file.load())) == 4);
}

TEST_CASE("glTF: sparse, interleaved and normalised accessors") {
  GltfFile file;
  const std::string sparse = fmt::format(
      R"("componentType":5126,"type":"VEC3","count":4,"sparse":{{"count":2,"indices":{{"bufferView":{},"componentType":5121}},"values":{{"bufferView":{}}}}}}})",
      2, 3);
  file.add_view(packed<std::uint8_t>({1, 3}));
  file.add_view(packed<float>({5, 0, 0, 0, 7, 0}));
  file.add_view(
      packed<std::uint8_t>({0, 0, 0, 0, 0, 0, 0, 0, 255, 51, 0, 0, 0, 129, 0, 0}) + std::string(16, '\0'),
      R"(,"byteStride":8)");
  file.accessors.insert(
      file.accessors.end(),
      {R"({"bufferView":0,)" + sparse, "{" + sparse,
       R"({"bufferView":4,"componentType":5121,"normalized":true,"type":"VEC4","count":4})",
       R"({"bufferView":4,"byteOffset":4,"componentType":5120,"normalized":true,"type":"VEC3","count":4})"});
  file.set_primitives(
      R"({"attributes":{"POSITION":2,"COLOR_0":4,"TEXCOORD_0":4,"NORMAL":5},"indices":1},{"attributes":{"POSITION":3},"indices":1})");
  const Mesh mesh = mesh_of(file.load());
  CHECK(mesh.positions ==
        std::vector<Vec3>{{}, {5, 0, 0}, {2, 2, 0}, {0, 7, 0}, {}, {5, 0, 0}, {}, {0, 7, 0}});
  CHECK(mesh.colors.at(1) == Color{1, 0.2F, 0});  // They are linear already.
  CHECK(mesh.colors.at(7) == Color::all(1));
  CHECK(mesh.uvs.at(1) == Vec2f{1, 0.8F});
  CHECK(mesh.normals.at(1) == Vec3f{0, -1, 0});
}

TEST_CASE("glTF: nodes compose, mirror and share their mesh") {
  GltfFile file;
  file.members["nodes"] =
      R"([{"translation":[10,0,0],"rotation":[0,0,0.7071,0.7071],"scale":[2,1,1],"children":[1,2,3,4]},
      {"mesh":0,"name":"moved","matrix":[1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,5,1]}, {"mesh":0,"scale":[-1,1,1]},
      {"mesh":0,"scale":[1,1,0]}, {"mesh":0,"scale":[0,0,0]}, {"mesh":0,"name":"in no scene"}])";
  const Model model = file.load();
  REQUIRE(model.objects.size() == 3);
  CHECK(model.objects[0].name == "moved");
  CHECK(close_to(model.objects[0].transform->point({1, 0, 0}), {10, 2, 5}));
  CHECK(close_to(model.objects[1].transform->point({1, 1, 0}), {9, -2, 0}));
  CHECK(close_to(model.objects[1].transform->for_normals().vector({0, 0, 1}), {0, 0, 1}));
  CHECK(model.objects[2].transform->determinant() != 0);
  CHECK(&mesh_of(model, 0) == &mesh_of(model, 1));
}

TEST_CASE("glTF: pointer animations and unknown or empty chunks are passed over") {
  GltfFile file;
  file.members["extensionsRequired"] = R"(["KHR_animation_pointer"])";
  file.members["animations"] =
      R"([{"channels":[{"sampler":0,"target":{"path":"pointer"}}],"samplers":[{"input":0,"output":0}]}])";
  file.write("a.bin", file.buffer);
  std::string text = file.json("a.bin");
  text.resize((text.size() + 3) / 4 * 4, ' ');
  const auto word = [](std::size_t value) { return packed({static_cast<std::uint32_t>(value)}); };
  for (const std::string& chunk : {word(4) + "NOTEabcd", word(0) + std::string("BIN\0", 4)}) {
    std::string glb = "glTF" + word(2) + word(20 + text.size() + chunk.size()) + word(text.size()) + "JSON";
    CHECK(area_of(mesh_of(file.read("a.glb", glb.append(text).append(chunk)))) == 4);
  }
  CHECK(file.warnings.empty());
}

TEST_CASE("glTF: a node that is not visible hides its descendants and their lights, but not a camera") {
  GltfFile file;
  file.members["cameras"] = R"([{"type":"perspective","perspective":{"yfov":1,"znear":0.5}}])";
  file.members["extensions"] = R"({"KHR_lights_punctual":{"lights":[{"type":"point"}]}})";
  file.members["nodes"] = R"([{"mesh":0,"name":"shown","children":[1]},
      {"mesh":0,"children":[2],"extensions":{"KHR_node_visibility":{"visible":false}}},
      {"mesh":0,"camera":0,"extensions":{"KHR_node_visibility":{"visible":true},"KHR_lights_punctual":{"light":0}}}])";
  const Model model = file.load();
  REQUIRE(model.objects.size() == 1);
  CHECK(model.objects[0].name == "shown");
  CHECK(model.lights.empty());
  CHECK(model.camera.has_value());
}

TEST_CASE("glTF: a required extension that only refines a material is a warning") {
  GltfFile file;
  file.members["extensionsRequired"] = R"(["KHR_materials_sheen","ACME_materials_glitter"])";
  CHECK(area_of(mesh_of(file.load())) == 4);
  CHECK_THAT(file.warnings, contains("ACME_materials_glitter") && !contains("sheen"));
}

TEST_CASE("glTF: instancing, morph weights and skins") {
  GltfFile file;
  file.add_accessor(packed<float>({1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}),
                    R"("componentType":5126,"type":"VEC4","count":4)");
  SECTION("instances") {
    file.members["nodes"] =
        R"([{"mesh":0,"scale":[3,3,3],"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":0}}}}])";
    const Model model = file.load();
    REQUIRE(model.objects.size() == 4);
    CHECK(model.objects[2].transform->offset == Vec3{6, 6, 0});
  }
  SECTION("morph") {
    file.members["meshes"] =
        R"([{"weights":[0.5],"primitives":[{"attributes":{"POSITION":0},"indices":1,"targets":[{"POSITION":0}]}]}])";
    CHECK(area_of(mesh_of(file.load())) == 9);
  }
  SECTION("morphed normals") {
    for (const Vec3f& v : {Vec3f{0, 0, 1}, Vec3f{1, 0, 0}, Vec3f{0, 1, 0}}) {
      const std::string one = packed<float>({v.x, v.y, v.z});
      file.add_accessor(fmt::format("{0}{0}{0}{0}", one), R"("componentType":5126,"type":"VEC3","count":4)");
    }
    file.members["meshes"] =
        R"([{"weights":[2,2],"primitives":[{"attributes":{"POSITION":0,"NORMAL":3},"indices":1,"targets":[{"NORMAL":4},{"NORMAL":5}]}]}])";
    CHECK(close_to(mesh_of(file.load()).normals.at(0), Vec3{2, 2, 1} / 3));
  }
  SECTION("skin") {
    file.add_accessor(std::string(16, '\0'), R"("componentType":5121,"type":"VEC4","count":4)");
    file.add_accessor(packed<float>({1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 1}),
                      R"("componentType":5126,"type":"MAT4","count":1)");
    file.set_primitives(R"({"attributes":{"POSITION":0,"WEIGHTS_0":2,"JOINTS_0":3},"indices":1})");
    file.members["skins"] = R"([{"joints":[1],"inverseBindMatrices":4}])";
    file.members["nodes"] = R"([{"mesh":0,"skin":0,"translation":[5,0,0],"children":[1]},{"scale":[2,2,2]}])";
    const Model model = file.load();
    CHECK(model.objects[0].transform->point(mesh_of(model).positions[0]) == Vec3{5, 0, 2});
  }
}

TEST_CASE("glTF: the first camera and the lights take their nodes' places") {
  GltfFile file;
  file.members["cameras"] = R"([{"type":"perspective","perspective":{"yfov":1.5707963268,"znear":0.5}},
      {"type":"orthographic","orthographic":{"xmag":1,"ymag":3,"znear":0,"zfar":9}}])";
  file.members["nodes"] = R"([{"mesh":0,"children":[1,2]},
      {"camera":0,"translation":[1,1,10],"rotation":[0,0.7071,0,0.7071],"extensions":{"KHR_lights_punctual":{"light":0}}},{"camera":1}])";
  const auto with_light = [&](const std::string& keys) {
    file.members["extensions"] = R"({"KHR_lights_punctual":{"lights":[{)" + keys + "}]}}";
    return file.load();
  };
  const Model model = with_light(
      R"("type":"spot","color":[1,0.5,0],"intensity":314.15927,"range":7,"spot":{"innerConeAngle":0.17453293})");
  const Camera camera = model.camera.value_or(Camera());
  CHECK(close_to(camera.look, {-1, 0, 0}));
  CHECK(camera.eye == Vec3{1, 1, 10});
  CHECK(camera.window_height == Approx(2));
  CHECK(camera.near == 0.5);
  const Light& light = model.lights.at(0);
  CHECK(close_to(light.color, {100, 50, 0}, 1e-3));
  CHECK(close_to(light.direction, {-1, 0, 0}));
  CHECK(light.attenuation == Vec3{0, 0, 1});
  CHECK(light.cutoff == Approx(45));
  CHECK(light.softness == Approx(35));
  CHECK(light.ramp == Light::Ramp::squared);
  CHECK(light.range == 7);
  // Daylight, and a studio lamp 10 away, are dimmed to just white.
  CHECK(close_to(with_light(R"("type":"directional","intensity":100000)").lights.at(0).color, {1, 1, 1}));
  CHECK(
      close_to(with_light(R"("type":"point","intensity":54000)").lights.at(0).color, {100, 100, 100}, 1e-3));
  file.members["nodes"] = R"([{"mesh":0,"camera":1}])";
  CHECK(file.load().camera.value_or(Camera()).window_height == 6);
}

TEST_CASE("glTF: errors give the place and the cause") {
  const auto [key, value, message] = GENERATE(table<std::string, std::string, std::string>({
      {"extensionsRequired", R"(["KHR_materials_unlit","ACME_mesh_packing"])",
       "requires the extension \"ACME_mesh_packing\""},
      {"asset", R"({"version":"1.0"})", "only version 2"},
      {"nodes", R"([{"children":[1]},{"children":[0]}])",
       "/nodes/1: node 0 has two parents, or is its own ancestor"},
      {"nodes", R"([{"children":[1,1]},{"children":[2,2]},{"mesh":0}])", "two parents"},
      {"nodes", R"([{"children":[7]}])", "/nodes/0: there is no node 7"},
      {"nodes", R"([{"mesh":1}])", "/nodes/0: there is no mesh 1"},
      {"nodes", R"([{"mesh":0,"rotation":[1,0]}])", "\"rotation\" needs 4 numbers"},
      {"nodes", R"([{"mesh":0,"scale":[1e300,1,1]}])", "too large"},
      {"meshes", R"([{"primitives":[{"attributes":{"POSITION":9}}]}])",
       "/meshes/0/primitives/0: there is no accessor 9"},
      {"meshes", R"([{"primitives":[{"attributes":{"POSITION":0},"indices":1,"material":0}]}])",
       "there is no material 0"},
      {"buffers", R"([{"uri":"data:text/plain,abc","byteLength":3}])",
       "/buffers/0: its data URI is not in base 64"},
      {"buffers", R"([{}])", "/buffers/0: it needs a whole number, 0 or more, as \"byteLength\""},
      {"accessors", R"([{"componentType":5126,"type":"VEC3","count":-4}])",
       "/accessors/0: it needs a whole number"},
      {"accessors", R"([{"componentType":5127,"type":"VEC3","count":4}])", "unknown component type 5127"},
  }));
  GltfFile file;
  file.members[key] = value;
  CHECK_THROWS_WITH(file.load(), contains("a.glb: ") && contains(message));
}

TEST_CASE("glTF: bad JSON has its line and column") {
  GltfFile file;
  file.members["nodes"] = R"([{"mesh":0},])";
  CHECK_THROWS_WITH(file.load(), contains("a.glb:4:20: /nodes: trailing comma"));
  file.members["extras"] = std::string(100'000, '[') + std::string(100'000, ']');
  CHECK_THROWS_WITH(file.load(), contains("a.glb:3:") && contains("nest more than 128 deep"));
}

TEST_CASE("glTF: data that the file does not hold is refused") {
  GltfFile file;
  const std::string whole = file.glb();
  for (std::size_t size = 4; size < whole.size(); size += 13)
    CHECK_THROWS_WITH(file.read("a.glb", whole.substr(0, size)), contains("cut short"));
  CHECK_THROWS_WITH(file.read("a.gltf", file.json("gone.bin")), contains("gone.bin"));
  file.write("cut.bin", file.buffer.substr(4));
  CHECK_THROWS_WITH(file.read("a.gltf", file.json("cut.bin")), contains("cut short"));
  const auto positions = [&](const std::string& keys) {
    file.accessors[0] = R"({"componentType":5126,"type":"VEC3",)" + keys + "}";
    return file.load();
  };
  CHECK_THROWS_WITH(positions(R"("bufferView":0,"count":3)"), contains("there is no vertex 3"));
  CHECK_THROWS_WITH(positions(R"("bufferView":0,"count":5)"),
                    contains("/accessors/0: its 5 elements reach beyond"));
  CHECK_THROWS_WITH(positions(R"("bufferView":0,"count":4611686018427387904)"), contains("reach beyond"));
  CHECK_THROWS_WITH(positions(R"("count":300000000)"), contains("has no data"));
  file.views[0] = R"({"buffer":0,"byteOffset":40,"byteLength":48})";
  CHECK_THROWS_WITH(positions(R"("bufferView":0,"count":4)"), contains("/bufferViews/0: it reaches beyond"));
}

}  // namespace glint::testing
