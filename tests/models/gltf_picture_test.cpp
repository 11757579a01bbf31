#include "models/gltf_scenes.hpp"

// What the materials of a glTF file look like.
namespace glint::testing {
namespace {

/// Squares that fill the view of an orthographic camera, which looks down z.
struct GltfSquares : GltfScene {
  GltfSquares() { members.erase("scenes"); }

  /// `node` and `attributes` start with a comma.
  void add_square(const std::string& material, const std::string& node = "",
                  const std::string& attributes = "") {
    const int index = count_++;
    append("materials", "{" + material + "}");
    append("meshes",
           fmt::format(R"({{"primitives":[{{"attributes":{{"POSITION":0{}}},"indices":1,"material":{}}}]}})",
                       attributes, index));
    append("nodes", fmt::format(R"({{"mesh":{}{}}})", index, node));
  }
  void add_texture(std::initializer_list<std::array<float, 4>> pixels) {
    append("textures", fmt::format(R"({{"source":{}}})", textures_++));
    append("images", fmt::format(R"({{"bufferView":{}}})", add_view(png_of(pixels))));
  }
  /// The same value at each corner.
  std::string attribute(const std::string& name, const std::vector<float>& value) {
    std::vector<float> values;
    for (int corner = 0; corner < 4; ++corner) values.insert(values.end(), value.begin(), value.end());
    return fmt::format(R"(,"{}":{})", name, add_floats(values, static_cast<int>(value.size())));
  }

  Image picture(std::vector<std::string> overrides, const std::string& simd = "auto") {
    overrides.insert(overrides.begin(), {R"(/camera={"type":"orthographic","eye":[1,1,50],"height":1})",
                                         "/lights=[]", "/ambient=0", "/ambient_occlusion=false",
                                         "/background=0", R"(/render={"width":1,"height":1,"samples":1})"});
    return render(scene(overrides), {.threads = 1, .simd = simd});
  }
  /// With one sample, the ray runs through the edge between a square's triangles.
  Vec3 color(const std::vector<std::string>& overrides = {}) {
    const Image image = picture(overrides);
    return {image.pixel(0, 0)[0], image.pixel(0, 0)[1], image.pixel(0, 0)[2]};
  }

 private:
  void append(const std::string& key, const std::string& item) {
    std::string& list = lists_[key];
    list += (list.empty() ? "" : ",") + item;
    members[key] = "[" + list + "]";
  }

  std::map<std::string, std::string> lists_;
  int count_ = 0, textures_ = 0;
};

std::string unlit(const std::string& rgba, const std::string& mode = "OPAQUE", const std::string& more = "") {
  return fmt::format(
      R"("pbrMetallicRoughness":{{"baseColorFactor":[{}]{}}},"alphaMode":"{}","extensions":{{"KHR_materials_unlit":{{}}}})",
      rgba, more, mode);
}

std::string at_height(double z) { return fmt::format(R"(,"translation":[0,0,{}])", z); }

const std::string turned_away = R"(,"rotation":[0,1,0,0],"translation":[2,0,0])";
const std::string matte =
    R"("extensions":{"KHR_materials_specular":{"specularFactor":0}},"pbrMetallicRoughness":{"metallicFactor":0})";
const std::vector<std::string> by_paths{"/render/integrator=path", "/render/samples=1024"};

}  // namespace

TEST_CASE("glTF picture: smooth plastic mirrors Fresnel's share") {
  GltfSquares file;
  file.add_square(
      R"("pbrMetallicRoughness":{"baseColorFactor":[0,0,0,1],"metallicFactor":0,"roughnessFactor":0})");
  CHECK(file.color({"/background=1"}).x() == Approx(0.04));
  CHECK(file.color({"/background=1", by_paths[0], by_paths[1]}).x() == Approx(0.04).epsilon(0.01));
}

TEST_CASE("glTF picture: both textures of the specular extension count") {
  GltfSquares file;
  file.add_texture({{1, 0, 1, 1}});
  file.add_texture({{1, 1, 1, 0.2F}});
  file.add_square(
      R"("pbrMetallicRoughness":{"baseColorFactor":[0,0,0,1],"metallicFactor":0,"roughnessFactor":0},
      "extensions":{"KHR_materials_specular":{"specularFactor":0.5,"specularTexture":{"index":1},
      "specularColorFactor":[10,10,5],"specularColorTexture":{"index":0}}})");
  const Vec3 expected = Vec3{10, 0, 5} * (0.04 * 0.5 * 0.2);
  CHECK(close_to(file.color({"/background=1"}), expected, 1e-4));
  CHECK(close_to(file.color({"/background=1", by_paths[0], by_paths[1]}), expected, 1e-3));
}

TEST_CASE("glTF picture: the specular extension sets what glass reflects") {
  const auto [keys, reflected] = GENERATE(table<std::string, Vec3>({
      {"", Vec3::all(0.04)},
      {R"("specularFactor":0)", Vec3::all(0)},
      {R"("specularFactor":0.5)", Vec3::all(0.02)},
      {R"("specularColorFactor":[5,1,0])", {0.2, 0.04, 0}},
  }));
  const std::vector<std::string> settings = GENERATE(std::vector<std::string>{}, by_paths);
  const auto seen = [&, keys = keys](const std::string& behind, const std::string& background) {
    GltfSquares file;
    file.add_square(fmt::format(R"("pbrMetallicRoughness":{{"metallicFactor":0,"roughnessFactor":0}},
        "extensions":{{"KHR_materials_transmission":{{"transmissionFactor":1}},"KHR_materials_specular":{{{}}}}})",
                                keys));
    file.add_square(unlit(behind), at_height(-0.01));
    std::vector<std::string> all = settings;
    all.push_back("/background=" + background);
    return file.color(all);
  };
  CAPTURE(keys, settings);
  CHECK(close_to(seen("0,0,0,1", "1"), reflected, 5e-3));
  CHECK(close_to(seen("1,1,1,1", "0"), Vec3::all(1 - max_component(reflected)), 5e-3));
}

TEST_CASE("glTF picture: a rough thin wall with the index of air blurs nothing") {
  const auto seen = [](double ior) {
    GltfSquares file;
    file.add_square(fmt::format(R"("pbrMetallicRoughness":{{"metallicFactor":0,"roughnessFactor":0.5}},
        "extensions":{{"KHR_materials_transmission":{{"transmissionFactor":1}},"KHR_materials_ior":{{"ior":{}}}}})",
                                ior));
    file.add_square(unlit("1,1,1,1"), at_height(-20));
    return file.color(by_paths).x();
  };
  CHECK(seen(1) == Approx(1).epsilon(0.01));
  CHECK(seen(1.1) < 0.5);
  CHECK(seen(1.1) > 2 * seen(1.5));
}

TEST_CASE("glTF picture: anisotropy turns from the mesh's tangent, by its map and its angle") {
  // The half vector leans along x + y.
  const auto shine = [](const std::string& keys, const std::vector<float>& tangent) {
    GltfSquares file;
    file.add_texture({{0.5F, 1, 1, 1}});
    file.add_square(R"("pbrMetallicRoughness":{"roughnessFactor":0.3},
        "extensions":{"KHR_materials_anisotropy":{"anisotropyStrength":0.7)" +
                        keys + "}}",
                    "", file.attribute("NORMAL", {0, 0, 1}) + file.attribute("TANGENT", tangent));
    return file.color({R"(/lights=[{"type":"directional","direction":[-1,-1,-2]}])"}).x();
  };
  const std::string eighth = R"(,"anisotropyRotation":0.785398)";
  const double along = shine("", {0.7071F, 0.7071F, 0, 1});
  CHECK(along > 20 * shine("", {0.7071F, -0.7071F, 0, 1}));
  CHECK(shine(eighth, {1, 0, 0, 1}) == Approx(along).epsilon(0.01));
  CHECK(shine(eighth, {0, 1, 0, -1}) == Approx(along).epsilon(0.01));
  CHECK(shine(eighth + R"(,"anisotropyTexture":{"index":0})", {0, -1, 0, 1}) == Approx(along).epsilon(0.01));
}

TEST_CASE("glTF picture: a back is not seen, and hides no front in its own plane") {
  GltfSquares file;
  file.add_square(unlit("1,0,0,1"), turned_away);
  CHECK(file.color() == Vec3{});
  file.add_square(unlit("0,1,0,1"),
                  R"(,"scale":[-1,1,1],"translation":[2,0,0])");  // A mirror image keeps its front.
  CHECK(file.color() == Vec3{0, 1, 0});
  CHECK(file.color(by_paths) == Vec3{0, 1, 0});
  file.add_square(unlit("0,0,1,1") + R"(,"doubleSided":true)",
                  R"(,"rotation":[0,1,0,0],"translation":[2,0,1])");
  CHECK(file.color() == Vec3{0, 0, 1});
}

TEST_CASE("glTF picture: blended layers cost no depth") {
  GltfSquares file;
  file.add_square(unlit("1,0,0,0.5", "BLEND"));  // A decal in the plane of the next.
  file.add_square(unlit("0,1,0,1"));
  for (int layer = 1; layer <= 30; ++layer) file.add_square(unlit("0,0,1,0.03", "BLEND"), at_height(layer));
  const double through = std::pow(0.97, 30);
  const Vec3 expected{through / 2, through / 2, 1 - through};
  CHECK(close_to(file.color({"/render/max_depth=0"}), expected));
  CHECK(close_to(file.color({by_paths[0], by_paths[1], "/render/max_depth=0"}), expected, 3e-3));
}

TEST_CASE("glTF picture: an image with alpha is as clear as the layers, and takes no colour from behind") {
  GltfSquares file;
  file.add_square(unlit("1,0,0,0.25", "BLEND"), at_height(1));
  file.add_square(unlit("0,1,0,0.5", "BLEND"));
  for (std::vector<std::string> settings : {{}, by_paths}) {
    settings.insert(settings.end(), {"/render/transparent=true", "/background=[0,0,1]"});
    CHECK(file.picture(settings).pixel(0, 0)[3] == Approx(0.625).margin(2e-3));
    CHECK(close_to(file.color(settings), {0.4, 0.6, 0}, 3e-3));
  }
}

TEST_CASE("glTF picture: alpha is the product of the factor, the texture and the vertex colours") {
  GltfSquares file;
  file.add_texture({{1, 1, 1, 0.8F}});
  const auto [mode, vertex_alpha, expected] = GENERATE(table<std::string, float, double>(
      {{"BLEND", 0.5F, 0.3}, {"MASK", 0.9F, 1}, {"MASK", 0.8F, 0}, {"OPAQUE", 0.0F, 1}}));
  file.add_square(unlit("1,1,1,0.75", mode, R"(,"baseColorTexture":{"index":0})"), "",
                  file.attribute("COLOR_0", {1, 1, 1, vertex_alpha}));
  CHECK(close_to(file.color(), Vec3::all(expected)));
}

TEST_CASE("glTF picture: a blended surface casts its share of a shadow") {
  GltfSquares file;
  file.add_square(matte);
  file.add_square(unlit("1,0,0,0.25", "BLEND"), R"(,"translation":[4,0,3])");
  const std::string sun = R"(/lights=[{"type":"directional","direction":[-4,0,-3]}])";
  CHECK(close_to(file.color({sun}), Vec3::all(0.6 * 0.75), 1e-3));
  CHECK(close_to(file.color({sun, by_paths[0], "/render/max_depth=0"}), Vec3::all(0.6 * 0.75), 1e-3));
}

TEST_CASE("glTF picture: each texture takes its own coordinates, and occlusion dims ambient light alone") {
  GltfSquares file;
  file.add_texture({{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 0, 1, 1}, {1, 1, 1, 1}});
  std::string sets;
  for (int set = 0; set < 4; ++set)
    sets += file.attribute(fmt::format("TEXCOORD_{}", set), {0.125F + 0.25F * static_cast<float>(set), 0.5F});
  file.add_square(R"("pbrMetallicRoughness":{"metallicFactor":0,"baseColorTexture":{"index":0}},
      "extensions":{"KHR_materials_specular":{"specularFactor":0}},
      "emissiveFactor":[1,1,1],"emissiveTexture":{"index":0,"texCoord":1},
      "occlusionTexture":{"index":0,"strength":0.75,"extensions":{"KHR_texture_transform":{"texCoord":2}}})",
                  "", sets);
  CHECK(close_to(file.color({"/ambient=1"}), {0.25, 1, 0}));
  CHECK(close_to(file.color({R"(/lights=[{"type":"directional","direction":[0,0,-1]}])"}), {1, 1, 0}));
}

TEST_CASE("glTF picture: a normal map leans along the file's tangents") {
  const auto [handedness, node, expected] = GENERATE(table<float, std::string, Vec3>({
      {1.0F, "", {-1, 1, 1}},
      {-1.0F, "", {1, 1, 1}},
      {1.0F, R"(,"scale":[-1,1,1],"translation":[2,0,0])", {1, 1, 1}},
  }));
  GltfSquares file;
  file.add_texture({{1, 1, 1, 1}});
  std::string attributes = file.attribute("NORMAL", {0, 0, 1});
  attributes += file.attribute("TANGENT", {0, 1, 0, handedness});
  file.add_square(matte + R"(,"normalTexture":{"index":0})", node, attributes);
  const std::string sun =
      fmt::format(R"(/lights=[{{"type":"directional","direction":[{},-1,-1]}}])", -expected.x());
  CHECK(close_to(file.color({sun}), Vec3::all(1), 1e-3));
}

TEST_CASE("glTF picture: a specular-glossiness metal looks like its metallic twin") {
  GltfSquares glossy, metallic;
  glossy.add_square(R"("extensions":{"KHR_materials_pbrSpecularGlossiness":
      {"diffuseFactor":[0,0,0,1],"specularFactor":[1,0.7,0.3],"glossinessFactor":0.8}})");
  metallic.add_square(R"("pbrMetallicRoughness":{"baseColorFactor":[1,0.7,0.3,1],"roughnessFactor":0.2})");
  for (std::vector<std::string> settings : {{}, by_paths}) {
    settings.insert(settings.end(), {"/background=0.5", "/ambient=0.5"});
    CHECK(close_to(glossy.color(settings), metallic.color(settings), 1e-4));
    CHECK(close_to(glossy.color(settings), {0.5, 0.35, 0.15}, 0.02));
  }
}

TEST_CASE("glTF picture: the studio lights a room from within") {
  // A box of side 2 round the origin, with its walls facing inwards.
  GltfSquares file;
  for (const char* wall :
       {"1,0,0,0, 0,1,0,0, 0,0,1,0, -1,-1,-1,1", "-1,0,0,0, 0,1,0,0, 0,0,-1,0, 1,-1,1,1",
        "0,1,0,0, 0,0,1,0, 1,0,0,0, -1,-1,-1,1", "0,0,1,0, 0,1,0,0, -1,0,0,0, 1,-1,-1,1",
        "0,0,1,0, 1,0,0,0, 0,1,0,0, -1,-1,-1,1", "1,0,0,0, 0,0,1,0, 0,-1,0,0, -1,1,-1,1"}) {
    file.add_square(matte, fmt::format(R"(,"matrix":[{}])", wall));
  }
  for (const char* camera : {R"(/camera={"eye":[0,0,0.5]})", "/camera/view=front"}) {
    const Scene scene = file.scene({camera, R"(/render={"width":5,"height":5,"samples":1})"});
    CHECK(render(scene).pixel(2, 2)[1] > 0.8);
  }
  CHECK(file.scene({R"(/camera={"eye":[0,0,9],"look":[0,0,1]})"}).description().lights.size() == 3);

  const auto lights_inside = [&](const std::string& integrator) {
    const Scene scene = file.scene({R"(/camera={"eye":[0,0,0.5]})", "/render/integrator=" + integrator});
    return scene.description().lights;
  };
  file.add_square(R"("emissiveFactor":[1,1,1])", R"(,"scale":[0.5,0.5,1])");
  CHECK(lights_inside("whitted").back().name == "indoor");
  CHECK(lights_inside("path").back().name != "indoor");
  file.members["extensions"] = R"({"KHR_lights_punctual":{"lights":[{"type":"directional","name":"sun"}]}})";
  file.add_square(matte, R"(,"scale":[0,0,0],"extensions":{"KHR_lights_punctual":{"light":0}})");
  CHECK(lights_inside("whitted").size() == 2);
  CHECK(lights_inside("whitted").front().name == "sun");
}

TEST_CASE("glTF picture: layers, backs and blending give the same floats on every instruction set") {
  GltfSquares file;
  file.add_texture({{1, 0.2F, 0.7F, 0.3F}, {0.4F, 1, 1, 0}, {0.6F, 0.5F, 1, 1}});
  std::string attributes = fmt::format(R"(,"TEXCOORD_1":{})", file.add_floats({0, 0, 2, 0, 3, 1, 0, 1}, 2));
  attributes += file.attribute("NORMAL", {0, 0, 1});
  attributes += file.attribute("TANGENT", {1, 0, 0, 1});
  const std::string coat = R"("KHR_materials_clearcoat":{"clearcoatFactor":1,"clearcoatRoughnessFactor":0.2,
      "clearcoatNormalTexture":{"index":0,"texCoord":1}})";
  file.add_square(R"("pbrMetallicRoughness":{"roughnessFactor":0.3},"extensions":{)" + coat + "}", "",
                  attributes);
  file.add_square(matte, R"(,"rotation":[0,1,0,0],"translation":[1,0,0.2])");
  file.add_square(matte, R"(,"translation":[1,-1,0.1])");
  file.add_square(
      R"("pbrMetallicRoughness":{"baseColorTexture":{"index":0}},"alphaMode":"BLEND","doubleSided":true,
      "occlusionTexture":{"index":0,"texCoord":1},"extensions":{"KHR_materials_sheen":{"sheenColorFactor":[1,0.5,0]}})",
      R"(,"translation":[0.3,0.6,0.5])", attributes);
  const std::vector<std::string> settings{
      R"(/camera={"eye":[2,0,3],"look_at":[1,1,0]})",
      "/lights=studio",
      "/background=0.3",
      "/ambient=0.2",
      R"(/render={"width":13,"height":11,"samples":8,"transparent":true})",
      GENERATE("/render/integrator=whitted", "/render/integrator=path")};
  const Image plain = file.picture(settings, "scalar"), wide = file.picture(settings);
  CHECK(std::equal(plain.pixel(0, 0), plain.pixel(12, 10) + 4, wide.pixel(0, 0)));
}

}  // namespace glint::testing
