#include "batch/batch.hpp"

#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/parallel.hpp"
#include "batch/checkpoint.hpp"
#include "film/pass_files.hpp"
#include "image/bitmap.hpp"
#include "image/image_formats.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;
using Overrides = std::vector<std::string>;

constexpr std::string_view lit_triangle_scene = R"({
  "version": 1, "background": 0.3, "camera": {"eye": [0.3, 0.3, 2], "look": [0, 0, -1]},
  "render": {"width": 130, "height": 70, "samples": 4, "integrator": "path", "transparent": true},
  "lights": [{"type": "sphere", "position": [1, 1, 3], "radius": 0.5, "color": 30}],
  "objects": [{"type": "mesh", "file": "triangle.obj"}]
})";

class InterruptedShot {
 public:
  InterruptedShot() {
    folder.write("triangle.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    shot = {folder.write("a.json", lit_triangle_scene), std::nullopt, folder / "a.exr"};
    request.passes.extra = {Pass::normal};
    request.resume = true;
  }

  /// Stops once `share` of the shot has been traced in this run.
  ShotReport render_until(double share) const {
    std::atomic<bool> stop = false;
    const auto on_progress = [&](double step, bool traced) { stop = traced && (share -= step) <= 0; };
    ShotLoader loader(request);
    ShotReport report;
    with_threads(1, [&] { report = shoot(shot, loader, {.stop = &stop, .on_progress = on_progress}); });
    return report;
  }

  ShotReport render_to_the_end() const { return render_until(2); }
  std::string both_files() const {
    return read_file(shot.output) + read_file(request.passes.file_of(shot.output, Pass::normal));
  }

  testing::Scratch folder;
  BatchRequest request;
  Shot shot;
};

}  // namespace

TEST_CASE_METHOD(InterruptedShot,
                 "a render that is stopped again and again ends with the same pixels and rays") {
  shot.output.replace_extension(GENERATE(".exr", ".png", ".jpg"));
  const ShotReport unbroken = render_to_the_end();
  INFO(unbroken.error);
  REQUIRE(unbroken.error.empty());
  const std::string expected = both_files();
  fs::remove(shot.output);

  double saved = 0;
  std::uint64_t camera_rays = 0;
  for (int run = 0; run < 3; ++run) {
    const ShotReport report = render_until(0.25);
    CHECK(report.outcome == ShotReport::Outcome::stopped);
    CHECK(report.resumed == saved);
    CHECK(report.saved > saved);
    saved = report.saved;
    camera_rays += report.statistics.rays.camera;
  }
  CHECK_FALSE(fs::exists(shot.output));
  CHECK(camera_rays + render_to_the_end().statistics.rays.camera == unbroken.statistics.rays.camera);
  CHECK((both_files() == expected));
  CHECK_FALSE(fs::exists(checkpoint_file(shot)));
}

TEST_CASE_METHOD(InterruptedShot, "a checkpoint of anything else is refused and kept") {
  render_until(0.25);
  const std::string checkpoint = read_file(checkpoint_file(shot));
  std::string cause;
  SECTION("the scene") {
    folder.write("a.json", std::string(lit_triangle_scene) + "\n");
    cause = "a.json has changed";
  }
  SECTION("an asset of the same size") {
    folder.write("triangle.obj", "v 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\n");
    cause = "triangle.obj has changed";
  }
  SECTION("an option") {
    request.load.overrides = {"/render/samples=5"};
    cause = "to (/render/samples=5, pass normal)";
  }
  SECTION("the passes") {
    request.passes.extra = {Pass::depth};
    cause = "from (pass normal) to (pass depth)";
  }
  SECTION("the frame") {
    shot.frame = 2;
    cause = "another frame";
  }
  CHECK_THAT(render_to_the_end().error, contains(cause));
  CHECK((read_file(checkpoint_file(shot)) == checkpoint));
  CHECK_FALSE(fs::exists(shot.output));
}

TEST_CASE_METHOD(InterruptedShot, "a checkpoint of levels is not taken for light") {
  shot.output = folder / "a.png";
  render_until(0.25);
  shot.output = folder / "a.exr";
  fs::rename(folder / "a.png.checkpoint", checkpoint_file(shot));
  CHECK_THAT(render_to_the_end().error, contains("it was made for another image format"));
}

TEST_CASE_METHOD(InterruptedShot, "levels that are made tile by tile are those of the finished light") {
  const std::string extension = GENERATE(".png", ".jpg", ".ppm", ".bmp");
  request.load.overrides = GENERATE(
      Overrides{}, Overrides{"/render/transparent=false", "/render/exposure=-1.5", "/render/gamma=0.4"},
      Overrides{"/render/tone_map=\"neutral\""}, Overrides{"/render/tone_map=\"filmic\"", "/render/bits=16"});
  request.load.overrides.emplace_back("/render/integrator=\"whitted\"");
  CAPTURE(extension, request.load.overrides);
  shot.output.replace_extension(extension);
  REQUIRE(render_to_the_end().error.empty());

  ShotLoader loader(request);
  loader.set(shot);
  Image light;
  loader.renderer().render(light);
  CHECK((read_file(shot.output) == encode_image(light, shot.output, loader.scene().settings.display,
                                                loader.fingerprint().stamp(shot, loader.scene().settings))));
}

TEST_CASE_METHOD(InterruptedShot, "a checkpoint that is cut short or has a wrong bit is called damaged") {
  render_until(0.1);
  const std::string checkpoint = read_file(checkpoint_file(shot));
  for (std::size_t place = 0; place < checkpoint.size(); place += 1 + place / 2) {
    std::string flipped = checkpoint;
    flipped[place] ^= 4;
    for (const std::string& bytes : {checkpoint.substr(0, place), flipped}) {
      write_file(checkpoint_file(shot), bytes);
      CHECK_THAT(render_to_the_end().error, contains("a.exr.checkpoint: cannot resume: it is damaged"));
    }
  }
}

TEST_CASE("shards share out every item once, and evenly") {
  const std::vector items{0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
  for (int count = 1; count <= 12; ++count) {
    std::multiset<int> all;
    for (int number = 1; number <= count; ++number) {
      const std::vector<int> share = Shard::parse(fmt::format("{}/{}", number, count)).share_of(items);
      CHECK(share.size() - items.size() / count <= 1);
      all.insert(share.begin(), share.end());
    }
    CHECK(std::vector(all.begin(), all.end()) == items);
  }
}

TEST_CASE("a depth picture runs from white to dark grey, whatever the scale") {
  const testing::Scratch folder;
  const float scale = GENERATE(1e-20F, 1.0F, 1e20F);
  Image depths(4, 1);
  depths.pixel(1, 0)[0] = scale;
  depths.pixel(2, 0)[0] = 1.5F * scale;  // Half way in 1 / depth.
  depths.pixel(3, 0)[0] = 3 * scale;
  write_file(folder / "a.png",
             encode_passes(std::array{PassImage{Pass::depth, &depths}}, "a.png", false, {}, {}));
  const Bitmap picture = read_bitmap(folder / "a.png");
  const std::array levels{0.0, 255.0, 0.55 * 255, 0.1 * 255};
  for (std::size_t x = 0; x < 4; ++x) CHECK(picture.bytes[4 * x + 1] == Approx(levels[x]).margin(0.51));
}

}  // namespace glint
