#include "render/rendering.hpp"
#include "simd/target.hpp"

// Cut-outs, and other surfaces that rays look through.
namespace glint::testing {
namespace {

/// A card has this many cells each way.
constexpr int cells = 3;
bool is_solid(int column, int row) { return (column + 2 * row) % 3 == 0 || (column == 2 && row == 0); }

/// Quadrilaterals, as the members of a mesh.
class Cards {
 public:
  void add(Vec3 corner, Vec3 across, Vec3 up) {
    const char* comma = count_ == 0 ? "" : ",";
    vertices_ += fmt::format("{}{},{},{},{}", comma, json(corner), json(corner + across),
                             json(corner + across + up), json(corner + up));
    faces_ += fmt::format("{}[{},{},{},{}]", comma, count_, count_ + 1, count_ + 2, count_ + 3);
    uvs_ += fmt::format("{}[0,0],[1,0],[1,1],[0,1]", comma);
    count_ += 4;
  }
  std::string members() const {
    return fmt::format(R"("type": "mesh", "shading": "flat", "vertices": [{}], "faces": [{}], "uvs": [{}])",
                       vertices_, faces_, uvs_);
  }

 private:
  std::string vertices_, faces_, uvs_;
  int count_ = 0;
};

/// With `only_solid_cells`, the holes are gaps in the geometry.
Cards bush(bool only_solid_cells) {
  Random random(5);
  Cards cards;
  for (int i = 0; i < 130; ++i) {
    const Vec3 corner = random.point(0.5), across = random.direction() * 0.3;
    const Vec3 up = normalized(cross(across, random.direction())) * 0.3;
    if (!only_solid_cells) cards.add(corner, across, up);
    for (int cell = 0; only_solid_cells && cell < cells * cells; ++cell) {
      const int column = cell % cells, row = cell / cells;
      if (is_solid(column, row))
        cards.add(corner + (across * double(column) + up * double(row)) / double{cells},
                  across / double{cells}, up / double{cells});
    }
  }
  return cards;
}

/// One bush lies in the scene's own tree, and sixteen are instances. Each has its cards' `material`.
SceneDescription garden(const Cards& cards, const std::string& material, int bushes,
                        const std::string& more) {
  std::string objects = floor_of(R"("kd": 0.6)") + more;
  for (int i = 0; i < bushes; ++i) {
    objects += fmt::format(
        R"(, {{"type": "instance", "group": "bush", "transform": [{{"rotate": [0, 1, 0, {}]}}, {{"translate": [{}, 0.9, {}]}}]}})",
        37 * i, -1.2 * (i % 4), -1.2 * (i >> 2));
  }
  return described(fmt::format(
      R"("camera": {{"eye": [1.5, 2, 2.5], "look_at": [0, 0.6, 0], "fov": 40}}, "background": 0.5,
      "render": {{"width": 48, "height": 48, "samples": 1, "max_depth": 12}},
      "lights": [{{"type": "point", "position": [-0.7, 5, -0.4]}}],
      "groups": [{{"name": "bush", "objects": [{{{}, "material": {{{}}}}}]}}], "objects": [{}])",
      cards.members(), material, objects));
}

std::string sheet(double height, const std::string& material,
                  const char* corners = "[-2, {0}, 2], [2, {0}, 2], [2, {0}, -2], [-2, {0}, -2]") {
  return fmt::format(
      R"({{"type": "polygon", "corners": [{}], "uvs": [[0, 0], [1, 0], [1, 1], [0, 1]], "material": {{{}}}}})",
      fmt::format(fmt::runtime(corners), height), material);
}

const std::string under_noon =
    R"("ambient": 0, "lights": [{"type": "directional", "direction": [0, -1, 0]}], "objects": [)";

}  // namespace

TEST_CASE("cut-out cards look like the parts of them that are left") {
  const auto [material, bushes, blended, more] = GENERATE(table<std::string, int, bool, std::string>({
      {R"("kd": 0.7)", 1, false, ""},
      {R"("kd": 0.7)", 16, false, ""},
      {R"("kd": 0.7)", 1, true, ""},
      {R"("kd": 0.2, "kt": [0.7, 0.5, 0.3], "thin": true)", 1, false, ""},
      {R"("kd": 0.7)", 1, false, ", " + sheet(2.5, R"("kt": [0.9, 0.5, 0.7], "thin": true)")},
      {R"("kd": 0.7)", 1, false,
       R"(, {"type": "box", "min": [-1, 0.1, -1], "max": [1, 1, 1], "material": {"kt": 1, "ior": 1, "absorption": 0.5}})"},
  }));
  INFO(material << bushes << blended << more);
  const Scratch folder;
  const std::string map = write_map(folder, "cells", cells, cells, [](int x, int y) {
    return Vec3::all(is_solid(x, cells - 1 - y) ? 1 : 0);
  });
  SceneDescription cut = garden(
      bush(false), material + R"(, "alpha": {"type": "image", "filter": "nearest", "file": )" + map + "}",
      bushes, more);
  for (Material& each : cut.materials) {
    if (blended) edit(each, [](MaterialDraft& m) { std::swap(m.alpha, m.opacity); });
  }
  SceneDescription built = garden(bush(true), material, bushes, more);
  const Image image = rendered(cut);
  CHECK(differing_pixels(image, rendered(built), 1e-3) <= 1);
  for (const std::string& simd : supported_simd_targets())
    CHECK(differing_pixels(image, rendered(cut, Pass::color, simd), 0) == 0);

  for (SceneDescription* scene : {&cut, &built}) {
    scene->settings.integrator = Integrator::path;
    scene->settings.samples = 4;
  }
  CHECK(mean_of(rendered(cut)) == Near{mean_of(rendered(built)), 0.02});
}

TEST_CASE("vertex alphas cut a mesh and its shadow along the line where they pass the cutoff") {
  const auto seen_at = [](double x, double height) {
    SceneDescription scene = described(fmt::format(
        R"("camera": {{"eye": [{}, {}, 0.3], "look": [0, -1, 0], "fov": 0.001}},
            "render": {{"width": 1, "height": 1, "samples": 1}}, {}{}, {}])",
        x, height, under_noon, sheet(1, R"("kd": 0.25, "alpha_cutoff": 0.75)"), floor_of(R"("kd": 1)")));
    auto& shape = std::get<MeshShape>(scene.objects[0].shape);
    Mesh mesh = *shape.mesh;
    for (const Vec3& position : mesh.positions) mesh.alphas.push_back(position.x() > 0 ? 1 : 0);
    shape.mesh = std::make_shared<const Mesh>(mesh);
    edit(scene.materials[scene.objects[0].material],
         [](MaterialDraft& m) { m.vertex_alpha = VertexAlpha::masks; });
    return pixel_of(rendered(scene), 0, 0);
  };
  CHECK(seen_at(0.99, 2) == grey(1));
  CHECK(seen_at(1.01, 2) == grey(0.25));
  CHECK(seen_at(1.01, 0.5) == grey(0));
}

TEST_CASE("a hole hides nothing that lies in its plane") {
  // Traversal sees the first kind of hole, and leaves the others to shading.
  const std::string decal = GENERATE(
      sheet(1, R"("alpha": {"type": "checker"})"),
      sheet(1, R"("alpha": {"type": "checker", "projection": "solid", "high": 0.1})"),
      std::string(
          R"({"type": "disc", "center": [0, 1, 0], "normal": [0, 1, 0], "radius": 2, "material": {"alpha": 0}})"));
  const Settings settings{GENERATE("/render/integrator=whitted", "/render/integrator=path"),
                          "/render/max_depth=1", "/background=0"};
  INFO(decal << settings[0]);
  const auto with = [&](const std::string& material) {
    return under_noon + decal + ", " + sheet(1, material) + ", " + floor_of(R"("kd": 1)") + "]";
  };
  CHECK(seen(with(R"("kd": 0.25)"), {0.5, 2, 0.25}, {0, -1, 0}, settings) == grey(0.25));
  CHECK(seen(with(R"("kt": 0.5, "thin": true)"), {0.5, 0.5, 0.25}, {0, -1, 0}, settings) == grey(0.5));
}

TEST_CASE("a culled back hides no front in its plane") {
  const std::string back = sheet(1, R"("kd": 1)", "[-2, {0}, -2], [2, {0}, -2], [2, {0}, 2], [-2, {0}, 2]");
  CHECK(seen(under_noon + back + ", " + sheet(1, R"("kd": 0.25)") + "]", {0.5, 2, 0.25}, {0, -1, 0},
             {"/camera/cull_backfaces=true"}) == grey(0.25));
}

}  // namespace glint::testing
