#include "prepare/geometry_cache.hpp"
#include "prepare/prepared_scene.hpp"
#include "render/strand_scenes.hpp"
#include "scene/animation.hpp"

namespace glint::testing {
namespace {

struct GrownStrand {
  Vec3 root, tip;
  Color color;
};

/// In the world's space.
std::vector<GrownStrand> grown_fur(const SceneDescription& scene, GeometryCache* cache = nullptr) {
  const PreparedScene prepared = prepare_scene(scene, "auto", cache);
  std::vector<GrownStrand> all;
  for (const Placement& placement : prepared.tables.geometry->placements) {
    const auto* curves = std::get_if<Curves>(&placement.shape);
    if (curves == nullptr) continue;
    const Strands& strands = *curves->strands;
    const Transform to_world = prepared.tables.space.from_world().inverse() * placement.to_render();
    for (std::uint32_t i = 0; i < strands.size(); ++i) {
      all.push_back({to_world.point(strands.position(strands.segment(strands.starts[i]).at(0))),
                     to_world.point(strands.position(strands.segment(strands.last_segment(i)).at(1))),
                     strands.colors.empty() ? Color{} : strands.colors[i]});
    }
  }
  return all;
}

std::vector<GrownStrand> grown_fur(const std::string& objects) {
  return grown_fur(described(R"("objects": [)" + objects + "]"));
}

double share_of_strands(const std::vector<GrownStrand>& all,
                        const std::function<bool(const GrownStrand&)>& test) {
  return static_cast<double>(std::ranges::count_if(all, test)) / static_cast<double>(all.size());
}

const std::string furless_ball = R"("type": "sphere", "center": [0, 0, 0], "radius": 1)";
const std::string bristles = R"("fur": {"count": 2000, "length": 0.25, "frizz": 0, "variation": 0})";

}  // namespace

TEST_CASE("fur stands evenly on a ball, however that is made") {
  const std::string ball = GENERATE(
      as<std::string>{}, furless_ball,
      std::string(
          R"("type": "implicit", "function": "x^2+y^2+z^2-1", "min": [-2, -2, -2], "max": [2, 2, 2])"),
      R"("type": "csg", "operation": "union", "objects": [{)" + furless_ball +
          R"(}, {"type": "box", "min": [0, 0, 0], "max": [0.5, 0.5, 0.5]}])");
  const auto fur = grown_fur("{" + ball + ", " + bristles + "}");
  REQUIRE(fur.size() == 2000);
  CHECK(share_of_strands(fur, [](const GrownStrand& each) {
          return std::abs(length(each.root) - 1) < 1e-4 && length(each.tip - each.root * 1.25) < 1e-3;
        }) == 1);
  // Archimedes: a cap has area in proportion to its height. The one round a diagonal is met from three sides.
  for (const Vec3& axis : {Vec3{0, 1, 0}, normalized({1, 1, 1})}) {
    CHECK(share_of_strands(fur, [&](const GrownStrand& each) {
            return std::abs(dot(each.root, axis)) > 0.8;
          }) == Approx(0.2).margin(0.02));
  }
}

TEST_CASE("a group shares its fur by area, and each strand has the colour at its root") {
  const auto fur = grown_fur(R"({"type": "group", )" + bristles + R"(, "objects": [
    {"type": "disc", "center": [0, 0, 3], "normal": [1, 1, 1], "radius": 1, "material": {"kd": [1, 0, 0]}},
    {"type": "polygon", "corners": [[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]],
     "material": {"kd": {"type": "checker", "projection": "planar", "scale": 1, "low": [0, 1, 0], "high": [0, 0, 1]}}}]})");
  CHECK(share_of_strands(fur, [](const GrownStrand& each) { return each.color.x > 0.5F; }) ==
        Approx(pi / (pi + 4)).margin(0.03));
  CHECK(
      share_of_strands(fur, [](const GrownStrand& each) {
        const bool is_low = (each.root.x() < 1) == (each.root.y() < 1);
        return each.color == (each.root.z() > 1 ? Color{1, 0, 0} : is_low ? Color{0, 1, 0} : Color{0, 0, 1});
      }) > 0.998);
}

TEST_CASE("fur keeps a colour of its own, follows its seed, and droops down the world's y") {
  const auto with = [](const std::string& keys) {
    return grown_fur("{" + furless_ball +
                     R"(, "material": {"kd": 0.5}, "transform": {"rotate": [1, 0, 0, 90]},
                                        "fur": {"count": 200, "length": 0.2, )" +
                     keys + "}}");
  };
  CHECK(with(R"("material": {"model": "hair", "roughness": 0.1})")[0].color == Color::all(0.5F));
  CHECK(with(R"("material": {"eumelanin": 1})")[0].color == Color{});
  CHECK(with(R"("seed": 1)")[7].tip == with(R"("seed": 1)")[7].tip);
  CHECK(with(R"("seed": 1)")[7].root != with(R"("seed": 2)")[7].root);
  Vec3 lean;
  for (const GrownStrand& each : with(R"("droop": 1, "clump": 0.5)")) {
    lean += (each.tip - each.root) / 200;
    CHECK(length(each.tip) > 1);
  }
  CHECK(lean.y() < -0.07);
  CHECK(std::hypot(lean.x(), lean.z()) < 0.025);
}

TEST_CASE("instances share their fur, which moves with its skin") {
  const SceneDescription scene =
      described(R"("groups": [{"name": "g", "objects": [{)" + furless_ball + ", " + bristles + R"(}]}],
    "objects": [{"type": "instance", "group": "g"}, {"type": "instance", "group": "g", "keyframes": [
      {"frame": 1, "transform": {"translate": [3, 0, 0]}}, {"frame": 2, "transform": {"translate": [3, 4, 0]}}]}])");
  const auto cache = std::make_shared<GeometryCache>(scene);
  const auto fur = grown_fur(pose(scene, 2), cache.get());
  REQUIRE(fur.size() == 4000);
  CHECK(length(fur[2005].tip - fur[5].tip - Vec3{3, 4, 0}) < 1e-9);
  const auto geometry = prepare_scene(scene, "auto", cache.get()).tables.geometry;
  CHECK(geometry->instances.at(0).prototype == geometry->instances.at(1).prototype);
}

TEST_CASE("fur is refused where it cannot grow") {
  const auto [object, message] = GENERATE(table<std::string, std::string>(
      {{R"("type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0], )" + bristles, "a plane has no end"},
       {R"("type": "csg", "operation": "union", "objects": [{)" + furless_ball + ", " + bristles + "}]",
        "whole CSG"},
       {furless_ball + R"(, "fur": {"length": 1, "count": 20000000, "segments": 8})", "more than the limit"},
       {furless_ball + R"(, "fur": {"count": 5})", "length"}}));
  CHECK_THROWS_WITH(grown_fur("{" + object + "}"), contains(message));
}

TEST_CASE("clear hair vanishes in a white furnace, whichever way light is found") {
  const Scratch folder;
  const std::string sky = GENERATE(as<std::string>{}, "1", "map");
  const std::string background =
      sky == "map" ? R"({"file": )" +
                         write_map(folder, "sky.pfm", 8, 4,
                                   [](int x, int /*y*/) { return Vec3::all(x == 0 ? 1.001 : 1); }) +
                         "}"
                   : sky;
  Random random(2);
  std::string strands;
  for (int i = 0; i < 30; ++i) {
    const Vec3 shift{0, 0, 0.13 * i - 2};
    strands += (i > 0 ? ", " : "") +
               strand_of({random.point(1) * Vec3{1, 1, 0} + shift, random.point(1) * Vec3{1, 1, 0} + shift},
                         R"("radius": 0.06, "material": {"model": "hair", "kd": 1})");
  }
  const Image image = rendered(seen_flat(strands, 16) + R"(, "background": )" + background,
                               {"/render/integrator=path", "/render/samples=16"});
  CHECK(mean_of(image) == grey(1, 0.01));
}

TEST_CASE("hair is lit from behind alike by shadow rays, by bounces and by Whitted") {
  const std::string scene =
      seen_flat(strand_of({{-9, 0, 0}, {9, 0, 0}},
                          R"("radius": 0.5, "material": {"hair_absorption": [0.1, 0.3, 0.6]})"),
                8) +
      R"(, "ambient": 0, "background": 0, "lights": [{"type": "sphere", "position": [0, 60, -400], "radius": 50, "color": 20}])";
  const auto by_paths = [&](const std::string& strategy) {
    return mean_of(
        rendered(scene, {"/render/integrator=path", "/render/samples=4096", "/render/strategy=" + strategy}));
  };
  const Vec3 both = by_paths("both");
  CHECK(both.z() > 0.05);
  CHECK(both.x() > 2 * both.z());
  CHECK(by_paths("lights") == Near{both, 0.02});
  CHECK(by_paths("materials") == Near{both, 0.04});
  CHECK(mean_of(rendered(scene, {"/render/samples=32"})) == Near{both, 0.05});
}

}  // namespace glint::testing
