#include "render/developing.hpp"

#include "base/parallel.hpp"
#include "denoise/denoise.hpp"
#include "image/tone_curves.hpp"
#include "integrators/view/view.hpp"
#include "render/dimension_ink.hpp"

namespace glint {
namespace {

/// A colour that is multiplied by its alpha.
struct Coat {
  Color color;
  float alpha;

  static Coat at(const Image& image, int x, int y) {
    const float* pixel = image.pixel(x, y);
    const float covered = image.channels() == 4 ? pixel[3] : 1;
    return {Color{pixel[0], pixel[1], pixel[2]} * covered, covered};
  }
  void store(Image& image, int x, int y) const {
    float* pixel = image.pixel(x, y);
    for (int channel = 0; channel < 3; ++channel)
      pixel[channel] = image.channels() == 4 && alpha > 0 ? color[channel] / alpha : color[channel];
    if (image.channels() == 4) pixel[3] = alpha;
  }
};

void lay_ink(Image& image, int x, int y, Color ink, float share) {
  const Coat below = Coat::at(image, x, y);
  const float left = 1 - share;
  Coat{below.color * left + ink * share, 1 - (1 - below.alpha) * left}.store(image, x, y);
}

void draw_edges(Image& image, const PixelArea& area, const PreparedScene& scene, const std::string& simd) {
  constexpr int side = 64;
  const int columns = (area.width + side - 1) / side, rows = (area.height + side - 1) / side;
  const auto cover_of = GLINT_KERNEL_FOR(simd, cover_by_edges);
  parallel_chunks(static_cast<std::size_t>(columns) * rows, 1, [&](std::size_t index, std::size_t /*end*/) {
    const int column = static_cast<int>(index % columns), row = static_cast<int>(index / columns);
    const PixelArea block = area.within({area.x + column * side, area.y + row * side, side, side});
    const std::vector<float> cover = cover_of(scene, block);
    for (int i = 0; i < block.width * block.height; ++i) {
      if (cover[i] == 0) continue;
      lay_ink(image, block.x + i % block.width, block.y + i / block.width, scene.settings.edges->color,
              cover[i]);
    }
  });
}

/// Unlike Image's own copying, this can be stopped.
Image copy_of_area(const Image& image, const PixelArea& area) {
  Image copy(image.width(), image.height(), image.channels());
  for_each_row(area.height, [&](int row) {
    std::copy_n(image.pixel(area.x, area.y + row), area.width * image.channels(),
                copy.pixel(area.x, area.y + row));
  });
  return copy;
}

/// The backdrop and its shadows go through the inverse of the tone map, so white paper comes out white.
Image over_backdrop(const Image& image, const PixelArea& area, const RenderSettings& settings) {
  Image picture(image.width(), image.height());
  const Color paper = nearest_shown(*settings.backdrop, settings.display);
  const Color bare = light_shown_as(paper, settings.display);
  for_each_row(area.height, [&](int row) {
    for (int x = area.x, y = area.y + row; x < area.x + area.width; ++x) {
      const Coat front = Coat::at(image, x, y);
      const Color behind =
          front.alpha > 0 ? light_shown_as(paper * (1 - front.alpha), settings.display) : bare;
      Coat{front.color + behind, 1}.store(picture, x, y);
    }
  });
  return picture;
}

}  // namespace

bool needs_developing(const RenderSettings& settings, Pass pass) {
  return pass == Pass::color && (settings.denoise || settings.edges || settings.dimensions ||
                                 (settings.backdrop && !settings.transparent));
}

bool has_alpha(const RenderSettings& settings, Pass pass) {
  return traits_of(pass).sampling == Sampling::light ? settings.records_coverage() : settings.transparent;
}

std::vector<Channel> film_channels(const RenderSettings& settings, Pass pass) {
  if (pass == Pass::color && settings.denoise) return {negative_channels.begin(), negative_channels.end()};
  const bool is_share = pass != Pass::color && traits_of(pass).sampling == Sampling::light;
  std::vector<Channel> channels{
      {traits_of(pass).name, 3, is_share ? Channel::Kind::share : Channel::Kind::color}};
  if (has_alpha(settings, pass)) channels.push_back({"alpha", 1, Channel::Kind::coverage});
  return channels;
}

int traced_channels(const RenderSettings& settings, Pass pass) {
  return total(film_channels(settings, pass), &Channel::pixel_floats);
}

NegativeForm negative_form(const RenderSettings& settings, bool blurred_view) {
  // Whitted's stored references hold the pixels that exact floats give.
  if (settings.integrator != Integrator::path) return NegativeForm::exact;
  return blurred_view || settings.records_coverage() ? NegativeForm::packed_with_more : NegativeForm::packed;
}

Pace denoising_pace(const RenderSettings& settings) {
  return settings.denoises_quickly() ? Pace::quick : Pace::thorough;
}

bool has_blurred_view(const PreparedScene& scene) { return scene.lens.radius > 0 || !scene.moments.empty(); }

Image develop_picture(const Canvas& traced, const PixelArea& area, const PreparedScene& scene,
                      const std::string& simd) {
  const RenderSettings& settings = scene.settings;
  const bool shows_backdrop = settings.backdrop && !settings.transparent;
  if (shows_backdrop && !settings.denoise && !settings.edges && !settings.dimensions)
    return over_backdrop(traced.light(), area, settings);
  Image picture =
      settings.denoise
          ? denoise(traced.negative(), area,
                    {.simd = simd,
                     .pace = denoising_pace(settings),
                     .alpha = settings.records_coverage(),
                     .blurred_view = has_blurred_view(scene),
                     .clear_glass = settings.transparent && scene.tables.uses(feature::transmission)})
          : copy_of_area(traced.light(), area);
  if (settings.edges) draw_edges(picture, area, scene, simd);
  for (const Dimension& dimension : scene.dimensions)
    ink_dimension(dimension, area, std::bind_front(lay_ink, std::ref(picture)));
  if (shows_backdrop) return over_backdrop(picture, area, settings);
  return picture;
}

}  // namespace glint
