#include "render/renderer.hpp"

#include <numeric>

#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "glint/render.hpp"
#include "render/simd_target.hpp"

namespace glint {

constexpr int tile_side = 32;

class GeometryCache {};

std::shared_ptr<GeometryCache> make_geometry_cache(const SceneDescription& /*rest*/) {
  return std::make_shared<GeometryCache>();
}

std::vector<std::string> supported_simd_targets() { return {"scalar"}; }

std::string choose_simd_target(std::string_view name) {
  if (name != "auto" && name != "scalar") fail("the SIMD target \"{}\" is not available", name);
  return "scalar";
}

struct Renderer::State {
  const SceneDescription& scene;
  std::string simd;
  int columns() const { return (scene.settings.width + tile_side - 1) / tile_side; }
};

Renderer::Renderer(const SceneDescription& scene, std::string_view simd, GeometryCache* /*cache*/)
    : state_(new State{scene, choose_simd_target(simd)}) {}

Renderer::~Renderer() = default;

const std::string& Renderer::simd() const { return state_->simd; }

int Renderer::tile_count() const {
  return state_->columns() * ((state_->scene.settings.height + tile_side - 1) / tile_side);
}

Tile Renderer::tile(int index) const {
  const RenderSettings& settings = state_->scene.settings;
  const int x = index % state_->columns() * tile_side;
  const int y = index / state_->columns() * tile_side;
  return {x, y, std::min(tile_side, settings.width - x), std::min(tile_side, settings.height - y)};
}

Image Renderer::blank_image() const {
  const RenderSettings& settings = state_->scene.settings;
  return {settings.width, settings.height, settings.transparent ? 4 : 3};
}

RayCounts Renderer::render(Image& image, const RenderJob& job) const {
  std::vector<int> tiles(tile_count());
  std::iota(tiles.begin(), tiles.end(), 0);
  return render_tiles(tiles, image, job);
}

RayCounts Renderer::render_tiles(std::span<const int> tiles, Image& image, const RenderJob& job) const {
  for (const int index : tiles) {
    const Tile area = tile(index);
    for (int i = 0; i < area.width * area.height * 3; ++i) {
      image.pixel(area.x + i / 3 % area.width, area.y + i / 3 / area.width)[i % 3] =
          state_->scene.environment.color[i % 3];
    }
    if (job.on_tile) job.on_tile(index);
  }
  return {};
}

Image render(const Scene& scene, const RenderOptions& options) {
  Image image;
  with_threads(options.threads, [&] {
    const Renderer renderer(scene.description(), options.simd);
    image = renderer.blank_image();
    renderer.render(image);
  });
  return image;
}

}  // namespace glint
