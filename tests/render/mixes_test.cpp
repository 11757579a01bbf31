#include "render/rendering.hpp"

// What must hold for any mix of lights, materials, sheets, solids and instances.
namespace glint::testing {
namespace {

const std::vector<std::string> lossless_materials{
    R"("kd": 1)",
    R"("km": 1)",
    R"("kd": 0.5, "km": 0.5)",
    R"("kt": 1, "ior": 1.4, "fresnel": true)",
    R"("kt": 1, "thin": true, "fresnel": true)",
    R"("kt": 1, "ior": 1, "scattering": 1.5, "anisotropy": 0.4)",
    R"("kt": 1, "ior": 1.3, "scattering": 1)",
    R"("kd": 1, "ks": 0.3)",
    R"("model": "phong", "kd": 1, "ks": 0.2)",
    R"("model": "ward", "kd": 1, "ks": 0.2, "roughness": 0.3, "roughness_v": 0.6)",
    R"("model": "lafortune", "kd": 1, "ks": 0.2)",
    R"("model": "ggx", "kd": 1, "metallic": 1, "roughness": 0.9)",
    R"("model": "beckmann", "kd": 1, "ks": 0.04, "roughness": 0.4)",
    R"("kd": 1, "metallic": 1, "roughness": 0.4, "roughness_anisotropy": 0.7)",
    R"("kd": 1, "iridescence": 1)",
    R"("kd": 1, "diffuse_transmission": 0.5)",
    R"("kd": 1, "clearcoat": 1, "clearcoat_roughness": 0.4)",
    R"("kd": 1, "sheen": 1)",
    R"("km": 1, "blur": 0.6)",
    R"("kt": 1, "ior": 1.5, "fresnel": true, "blur": 0.4)",
    R"("kt": 1, "ior": 1.5, "fresnel": true, "abbe": 20)",
    R"("kt": 1, "fresnel": true, "bump": {"type": "noise", "scale": 5, "strength": 0.1})"};

const std::vector<std::string> coloured_materials{
    R"("kd": [0.7, 0.4, 0.2])",
    R"("kd": {"type": "checker", "low": 0.1, "high": 0.8, "scale": 3}, "ks": 0.2, "phong_exponent": 10)",
    R"("model": "ggx", "kd": 0.8, "metallic": 1, "roughness": 0.6)",
    R"("kd": 0.4, "clearcoat": 1, "clearcoat_roughness": 0.5)",
    R"("km": 0.8)",
    R"("kt": 0.9, "ior": 1.3, "fresnel": true, "absorption": 0.4)",
    R"("kt": [0.9, 0.6, 0.4], "thin": true)",
    R"("kt": 1, "ior": 1, "scattering": 1, "absorption": 0.3)",
    R"("kd": 0.3, "ke": 1)",
    R"("conductor": "gold", "roughness": 0.5)",
    R"("model": "ward", "kd": 0.5, "ks": 0.2, "sheen": 0.5)",
    R"("kd": 0.6, "roughness": 0.5, "roughness_anisotropy": 0.5, "iridescence": 1)",
    R"("kd": [0.4, 0.7, 0.3], "diffuse_transmission": 0.5)",
    R"("kt": 0.9, "fresnel": true, "blur": 0.5)",
    R"("km": 0.8, "blur": 0.5, "bump": {"type": "noise", "scale": 5, "strength": 0.1})",
    R"("fresnel": true, "subsurface": {"color": 0.6, "radius": 0.5})"};

class Mixer {
 public:
  explicit Mixer(unsigned seed) : random_(seed), seed_(seed) {}

  /// Four things of unit size that do not touch, over a floor. Seeds from 0 up take all materials in turn.
  std::string objects(const std::vector<std::string>& materials, const std::string& floor) {
    std::string text = floor_of(floor);
    std::size_t turn = 4 * seed_;
    for (const Vec3& place :
         {Vec3{-0.9, 0.9, -0.9}, Vec3{0.9, 0.9, -0.9}, Vec3{-0.9, 0.9, 0.9}, Vec3{0.9, 0.9, 0.9}}) {
      const std::string& shape = pick(shapes_);
      const std::string& material = materials[turn++ * 5 % materials.size()];
      const Vec3 axis = random_.direction();
      text += fmt::format(
          R"(, {{{}, "material": {{{}}}, "transform": [{{"rotate": [{}, {}, {}, 50]}}, {{"translate": {}}}]}})",
          shape, material, axis.x(), axis.y(), axis.z(), json(place));
    }
    return text;
  }

  /// One that bounces can find too.
  std::string broad_light() {
    const bool round = random_.between(0, 1) < 0.5;
    const std::string place = json(Vec3{0, 4, 0} + random_.point(0.7));
    return round ? R"({"type": "sphere", "radius": 1.2, "color": 5, "position": )" + place + "}"
                 : R"({"type": "area", "edges": [[2.5, 0, 0], [0, 0, 2]], "color": 5, "corner": )" + place +
                       "}";
  }

  std::string sharp_light() {
    const std::string place = json(Vec3{0, 4, 0} + random_.point(1));
    return pick({R"({"type": "point", "color": 9, "attenuation": [0, 0, 1], "position": )" + place + "}",
                 R"({"type": "spot", "direction": [0, -1, 0], "cutoff": 35, "position": )" + place + "}",
                 R"({"type": "directional", "direction": [0.3, -1, 0.2]})"});
  }

 private:
  std::string pick(const std::vector<std::string>& choices) {
    return choices[static_cast<std::size_t>(random_.between(0, static_cast<double>(choices.size())))];
  }

  const std::vector<std::string> shapes_{
      R"("type": "sphere", "center": [0, 0, 0], "radius": 0.7)",
      R"("type": "box", "min": [-0.5, -0.4, -0.5], "max": [0.5, 0.4, 0.5])",
      R"("type": "torus", "center": [0, 0, 0], "radius": 0.55, "tube_radius": 0.25)",
      R"("type": "instance", "group": "egg")",
      R"("type": "csg", "operation": "difference", "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 0.75},
         {"type": "cylinder", "base": [0, -1, 0], "top": [0, 1, 0], "radius": 0.3}])"};
  Random random_;
  std::size_t seed_;
};

Vec3 brightness_of_mix(const std::string& lights, const std::string& objects, const Settings& settings = {}) {
  return mean_of(rendered(fmt::format(R"("camera": {{"eye": [0.5, 3, 6], "look_at": [0, 0.6, 0], "fov": 35}},
      "render": {{"integrator": "path", "width": 16, "height": 16, "samples": 256, "max_depth": 60, "photons": 100000}},
      "groups": [{{"name": "egg", "objects": [{{"type": "sphere", "center": [0, 0, 0], "radius": 1,
                                                "transform": {{"scale": [0.5, 0.8, 0.5]}}}}]}}],
      "lights": [{}], "objects": [{}])",
                                      lights, objects),
                          settings));
}

}  // namespace

TEST_CASE(
    "in any mix, strategies agree, photons agree with paths, lights add up and idle things change nothing") {
  Mixer mixer(GENERATE(range(0U, 5U)));
  const std::string objects = mixer.objects(coloured_materials, R"("kd": 0.6)");
  const std::string broad = mixer.broad_light(), sharp = mixer.sharp_light();
  INFO(objects << broad << sharp);
  const Vec3 by_broad = brightness_of_mix(broad, objects), by_sharp = brightness_of_mix(sharp, objects);
  for (const char* setting :
       {"/render/strategy=lights", "/render/strategy=materials", "/render/caustics=photons"}) {
    INFO(setting);
    CHECK(brightness_of_mix(broad, objects, {setting}) == Near{by_broad, 0.04});
  }
  const Vec3 by_both = brightness_of_mix(broad + "," + sharp, objects);
  CHECK(by_both + brightness_of_mix("", objects) == Near{by_broad + by_sharp, 0.03});

  const std::string idle = R"(,
      {"type": "disc", "center": [0, 2.1, 0], "normal": [0, 1, 0], "radius": 5, "material": {"kt": 1, "thin": true}},
      {"type": "box", "min": [-3, 1.85, -3], "max": [3, 2, 3], "material": {"kt": 1, "ior": 1}})";
  CHECK(brightness_of_mix(broad + "," + sharp, objects + idle) == Near{by_both, 0.03});
}

TEST_CASE("any mix that absorbs nothing vanishes in a white furnace") {
  const Scratch folder;
  std::vector<std::string> materials = lossless_materials;
  materials.push_back(R"("kd": 0.5, "km": 0.5, "normal_map": {"file": )" +
                      write_map(folder, "normals.pfm", 2, 2,
                                [](int x, int y) {
                                  return Vec3{0.3 + 0.4 * x, 0.35 + 0.3 * y, 0.9};
                                }) +
                      "}");
  const std::string objects = Mixer(GENERATE(range(0U, 6U))).objects(materials, R"("kd": 1)");
  INFO(objects);
  CHECK(brightness_of_mix("", objects, {"/background=0.7"}) == grey(0.7, 0.01));
}

}  // namespace glint::testing
