#include "render/prepared_scene.hpp"

#include "base/parallel.hpp"
#include "render/displacement.hpp"
#include "render/kernel.hpp"
#include "render/renderer.hpp"

namespace glint {

class GeometryCache {
 public:
  explicit GeometryCache(const SceneDescription& rest) : space_(RenderSpace::of(rest)) {}

  /// Fills in the stage's space, textures and geometry.
  void furnish(const SceneDescription& scene, PreparedScene& prepared) {
    if (!textures_)
      textures_ = std::make_shared<std::vector<TextureRecord>>(prepare_textures(scene.textures));
    prepared.stage.space = space_;
    prepared.stage.textures = textures_;
    if (!geometry_ || scene.objects_move) {
      const auto displaced = displace_objects(scene, prepared, displaced_);
      geometry_ = std::make_shared<Geometry>(
          build_geometry(displaced ? *displaced : scene.objects, space_, scene.objects_move, prototypes_));
    }
    prepared.stage.geometry = geometry_;
  }

 private:
  RenderSpace space_;
  std::shared_ptr<const std::vector<TextureRecord>> textures_;
  std::shared_ptr<const Geometry> geometry_;
  PrototypeCache prototypes_;
  DisplacementCache displaced_;
};

std::shared_ptr<GeometryCache> make_geometry_cache(const SceneDescription& rest) {
  return std::make_shared<GeometryCache>(rest);
}

namespace {

PhotonMap map_photons(const PreparedScene& prepared, const std::string& simd) {
  constexpr std::size_t run = 16 * SampleBatch::capacity;
  std::vector<Photon> photons;
  std::uint32_t sets = 1;
  for (const PhotonSource& source : plan_photons(prepared.stage, prepared.settings, prepared.lens.eye)) {
    sets = source.sets;
    std::vector<std::vector<Photon>> runs((source.photons + run - 1) / run);
    parallel_chunks(source.photons, run, [&](std::size_t begin, std::size_t end) {
      const std::unique_ptr<Kernel> kernel = make_kernel(simd, prepared);
      for (std::size_t first = begin; first < end; first += SampleBatch::capacity) {
        kernel->trace_photons(source, first,
                              static_cast<int>(std::min<std::size_t>(end - first, SampleBatch::capacity)),
                              runs[begin / run]);
      }
    });
    for (const std::vector<Photon>& part : runs) photons.insert(photons.end(), part.begin(), part.end());
  }
  return {photons, sets, prepared.stage.space.distance(prepared.settings.photon_radius)};
}

}  // namespace

PreparedScene prepare_scene(const SceneDescription& scene, const std::string& simd, GeometryCache* cache) {
  PreparedScene prepared;
  if (cache != nullptr) {
    cache->furnish(scene, prepared);
  } else {
    GeometryCache(scene).furnish(scene, prepared);
  }
  Stage& stage = prepared.stage;
  stage.materials = prepare_materials(scene, stage.space.scale);
  stage.lights = prepare_lights(scene.lights, stage.space);
  stage.environment = prepare_environment(scene.environment);
  stage.ambient = scene.ambient;
  stage.ambient_occlusion = scene.ambient_occlusion;
  stage.depth_cue = scene.depth_cue;
  stage.integrator = scene.settings.integrator;
  prepared.lens = prepare_lens(scene.camera, scene.settings, stage.space);
  prepared.settings = scene.settings;
  if (stage.integrator == Integrator::path) {
    const std::unique_ptr<Kernel> kernel = make_kernel(simd, prepared);
    prepared.emitters = collect_emitters(stage);
    prepared.sky =
        SkyTable(scene.environment, [&](float v, std::span<float> row) { kernel->read_sky_row(v, row); });
    prepared.photons = map_photons(prepared, simd);
  }
  return prepared;
}

}  // namespace glint
