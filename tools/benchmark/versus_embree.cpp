// usage: versus_embree SCENE
// Sends the same rays through glint's BVH and Embree's, on all cores, and prints rows for tools/bench.

#include <fmt/core.h>

#include <random>

#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "base/stopwatch.hpp"
#include "embree_scene.hpp"
#include "glint/scene.hpp"
#include "prepare/prepared_scene.hpp"

namespace glint {
namespace {

using Caster = std::function<void(std::span<BareRay>, bool shadow)>;

/// A square of pixels, in blocks of 4 by 4.
std::vector<BareRay> camera_rays(const Lens& lens) {
  constexpr int side = 1024;
  const float pixel = lens.pixel * lens.size.y / side;
  std::vector<BareRay> rays;
  for (int i = 0; i < side * side; ++i) {
    const int x = i / 16 % (side / 4) * 4 + i % 4 - side / 2, y = i / (4 * side) * 4 + i / 4 % 4 - side / 2;
    const Vec3f on_window =
        lens.right * (static_cast<float>(x) + 0.5F) - lens.up * (static_cast<float>(y) + 0.5F);
    rays.push_back({lens.eye, normalized(lens.forward + on_window * pixel)});
  }
  return rays;
}

/// One ray from just before each hit. `aim` gives its direction and reach.
std::vector<BareRay> rays_from(std::span<const BareRay> hits, const std::function<void(BareRay&)>& aim) {
  std::vector<BareRay> rays;
  for (const BareRay& ray : hits) {
    if (ray.hit) aim(rays.emplace_back(BareRay{ray.origin + ray.direction * (ray.t_max * 0.9999F)}));
  }
  rays.resize(rays.size() / 16 * 16);
  return rays;
}

/// Rays a second, at the best of three runs.
double speed(const Caster& cast, const std::vector<BareRay>& rays, bool shadow,
             std::vector<BareRay>& results) {
  double fastest = 0;
  for (int run = 0; run < 3; ++run) {
    results = rays;
    const Stopwatch stopwatch;
    parallel_chunks(results.size(), 4096, [&](std::size_t begin, std::size_t end) {
      cast(std::span(results).subspan(begin, end - begin), shadow);
    });
    fastest = std::max(fastest, static_cast<double>(rays.size()) / stopwatch.seconds());
  }
  return fastest;
}

void compare_tracers(const std::filesystem::path& file) {
  const Scene scene = load(file, {.overrides = {"/render/integrator=whitted"}});
  const std::string simd = choose_simd_target("auto");
  const Stopwatch stopwatch;
  const PreparedScene prepared = prepare_scene(scene.description(), simd, nullptr);
  const double build_seconds = stopwatch.seconds();
  if (prepared.tables.lights.empty() || prepared.lens.type != Camera::Type::perspective)
    fail("it has no light or no perspective camera");
  const Caster glint_cast = std::bind_front(cast_rays, simd, std::cref(*prepared.tables.geometry),
                                            prepared.tables.materials->tints.data());
  const EmbreeScene embree(*prepared.tables.geometry);
  fmt::print("build, ms\t{:.1f}\t{:.1f}\t{:.2f}\t\n", build_seconds * 1e3, embree.build_seconds() * 1e3,
             embree.build_seconds() / build_seconds);

  const auto race = [&](const char* kind, const std::vector<BareRay>& rays, bool shadow) {
    std::vector<BareRay> ours, theirs;
    const double glint_speed = speed(glint_cast, rays, shadow, ours);
    const double single_speed =
        speed(std::bind_front(&EmbreeScene::cast_singly, &embree), rays, shadow, theirs);
    const double embree_speed = std::max(
        single_speed, speed(std::bind_front(&EmbreeScene::cast_packets, &embree), rays, shadow, theirs));
    std::size_t differing = 0;
    for (std::size_t i = 0; i < rays.size(); ++i) differing += ours[i].hit != theirs[i].hit ? 1 : 0;
    fmt::print("{}, M rays/s\t{:.1f}\t{:.1f}\t{:.2f}\t{} of {}\n", kind, glint_speed / 1e6,
               embree_speed / 1e6, glint_speed / embree_speed, differing, rays.size());
    return ours;
  };
  const std::vector<BareRay> hits = race("camera", camera_rays(prepared.lens), false);
  const LightRecord& light = prepared.tables.lights[0];
  race("shadow",
       rays_from(hits,
                 [&](BareRay& ray) {
                   const std::optional<Vec3f> lamp = light.center();
                   ray.direction = lamp ? normalized(*lamp - ray.origin) : -light.sun()->direction;
                   ray.t_max = lamp ? length(*lamp - ray.origin) : render_reach;
                 }),
       true);
  std::mt19937 engine(1);
  std::normal_distribution<float> bell;
  race("incoherent",
       rays_from(hits,
                 [&](BareRay& ray) {
                   ray.direction = normalized(Vec3f{bell(engine), bell(engine), bell(engine)});
                 }),
       false);
}

}  // namespace
}  // namespace glint

int main(int argc, char** argv) {
  try {
    if (argc != 2) glint::fail("usage: versus_embree SCENE");
    glint::compare_tracers(argv[1]);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
