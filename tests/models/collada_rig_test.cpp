#include "models/node_models.hpp"

// The seed is a triangle under a morph and a skin. Its last corner hangs on a bone, which can turn once about
// z.
namespace glint::testing {

TEST_CASE("Collada: a morph and a skin are in the file's pose, in metres") {
  const std::string text = seed_file("model.dae");
  ModelFolder folder;
  CHECK(corners_at(folder.read("a.dae", text)) == std::vector<Vec3>{{0, 0, 0}, {2, 0, 2}, {0, 4, 0}});
  CHECK(corners_at(folder.read("a.dae", replaced(text, "meter=\"1\"", "meter=\"0.25\"")))[2] ==
        Vec3{0, 1, 0});
  CHECK(corners_at(folder.read("a.dae", replaced(text, "<skeleton>#bone</skeleton>", "")))[2] ==
        Vec3{0, 4, 0});
  CHECK(corners_at(folder.read("a.dae", replaced(text, "<morph ", "<morph method=\"RELATIVE\" ")))[1] ==
        Vec3{2.5, 0, 2});
  CHECK(folder.warnings.empty());
}

TEST_CASE("Collada: channels, curves and clips") {
  std::string text = seed_file("model.dae");
  ModelFolder folder;
  const auto at = [&](double seconds, std::size_t corner = 2) {
    return corners_at(folder.read("a.dae", text, playing()), seconds)[corner];
  };
  SECTION("a whole turn between two keys") { CHECK(close_to(at(0.5), {-1, 3, 0})); }
  SECTION("a step") {
    text = replaced(text, "LINEAR", "STEP");
    CHECK(close_to(at(1.9), {0, 4, 0}));
  }
  SECTION("a Bezier curve, whose middle is at (0 + 3 * 1.5 + 3 * 1.5 + 2) / 8 seconds") {
    text = replaced(text, "LINEAR", "BEZIER");
    CHECK(close_to(at(1.375), {0, 2, 0}));
  }
  SECTION("one number of a move") {
    text = replaced(text, "turn.ANGLE", "move.Z");
    CHECK(close_to(at(1), {0, 4, 180}));
  }
  SECTION("one number of a matrix") {
    text =
        replaced(text, "<translate", R"(<matrix sid="m">1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</matrix><translate)");
    text = replaced(text, "turn.ANGLE", "m(3)(0)");
    CHECK(close_to(at(1), {180, 4, 0}));
  }
  SECTION("a morph's weight") {
    text = replaced(text, "bone/turn.ANGLE", "shares(0)");
    CHECK(close_to(at(1, 1), {2, 0, 8 * 180}));
  }
  SECTION("a clip") {
    text = replaced(text, "<library_visual_scenes>", R"(<library_animation_clips>
      <animation_clip name="late" start="1" end="1.5"><instance_animation url="#turning"/></animation_clip>
      </library_animation_clips><library_visual_scenes>)");
    const Repertoire::Clip clip = folder.read("a.dae", text).repertoire.clips.at(0);
    CHECK((clip.name == "late" && clip.seconds == 0.5));
    CHECK(close_to(at(0), {0, 2, 0}));
    CHECK(close_to(at(9), {1, 3, 0}));
  }
}

TEST_CASE("Collada: damaged files are refused or whole") { check_mutants("model.dae"); }

}  // namespace glint::testing
