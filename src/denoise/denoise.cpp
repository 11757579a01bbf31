#include "denoise/denoise.hpp"

#include "base/parallel.hpp"
#include "denoise/brightness.hpp"
#include "denoise/layer_filter.hpp"
#include "film/exposure.hpp"

namespace glint {
namespace {

/// The light of a blurred view needs only the finer levels.
constexpr std::size_t blur_levels = 2;

/// Never 0, so that dividing by it loses nothing.
Color divisor_for(Color albedo) { return albedo + Color::all(0.0025F * (0.1F + brightness_of(albedo))); }

Color compressed(Color color, float half_way) { return quotient(color, color + Color::all(half_way)); }

template <Estimate NegativePixel::*Part>
LayerPixel diffuse_layer(const NegativePixel& pixel) {
  const Color albedo = pixel.albedo.mean;
  // The tint parts pixels in which a channel is nearly black, as they cannot tell how much light it gets.
  const float brightness = brightness_of(albedo);
  return {pixel.*Part, divisor_for(albedo), brightness / (brightness + 0.12F) + 1e-3F,
          compressed(albedo, 0.02F)};
}

/// The share of the pixel in which a shadow can be seen.
float open_share(const NegativePixel& pixel) { return std::max(1 - pixel.solid, 1e-4F); }

class Denoiser {
 public:
  Denoiser(const Image& negative, const PixelArea& area, const DenoiseOptions& options)
      : negative_(negative),
        area_(area),
        options_(options),
        filter_(negative, area, options.simd),
        picture_(negative.width(), negative.height(), options.alpha ? 4 : 3) {}

  Image run() {
    add_filtered(diffuse_layer<&NegativePixel::direct>, LayerKind::direct);
    add_filtered(diffuse_layer<&NegativePixel::indirect>, LayerKind::indirect);
    use_sharp_part(&NegativePixel::albedo, [](float* out, Color albedo) {
      const Color divisor = divisor_for(albedo);
      for (int channel = 0; channel < 3; ++channel) out[channel] *= divisor[channel];
    });
    add_glossy();
    match_brightness(picture_, area_, [&](int x, int y) {
      const NegativePixel pixel = NegativePixel::at(negative_, x, y);
      return pixel.direct.mean + pixel.indirect.mean + pixel.glossy.mean;
    });
    use_sharp_part(&NegativePixel::seen, [](float* out, Color seen) { add_to(out, seen); });
    if (options_.alpha) add_alpha();
    return std::move(picture_);
  }

 private:
  /// Calls visit(negative's pixel, filter's result, picture's pixel).
  template <typename Visit>
  void for_each_pixel(const Visit& visit) {
    for_each_row(area_.height, [&](int y) {
      for (int x = 0; x < area_.width; ++x) {
        visit(NegativePixel::at(negative_, area_.x + x, area_.y + y), filter_.result(x, y),
              picture_.pixel(area_.x + x, area_.y + y));
      }
    });
  }

  static void add_to(float* pixel, Color light) {
    for (int channel = 0; channel < 3; ++channel) pixel[channel] += light[channel];
  }

  void add_filtered(const std::function<LayerPixel(const NegativePixel&)>& layer_of, LayerKind kind) {
    filter_.run(layer_of, recipe_for(kind));
    for_each_pixel([](const NegativePixel& /*pixel*/, Color light, float* out) { add_to(out, light); });
  }

  /// A metal's colour multiplies all that it reflects, and is divided out as the albedo is. A plastic's is
  /// too faint to tell, and in a blurred view it is noisy.
  void add_glossy() {
    const auto factor = [this](const NegativePixel& pixel) {
      return options_.blurred_view ? Color::all(1) : max(pixel.shine, Color::all(0.06F));
    };
    filter_.run(
        [&](const NegativePixel& pixel) {
          return LayerPixel{pixel.glossy, factor(pixel), 1, compressed(pixel.shine, 0.5F)};
        },
        recipe_for(LayerKind::glossy));
    for_each_pixel(
        [&](const NegativePixel& pixel, Color light, float* out) { add_to(out, light * factor(pixel)); });
  }

  /// Calls use(picture's pixel, its colour) for a part that is as good as exact in a sharp view. In a blurred
  /// one it is filtered too.
  template <typename Use>
  void use_sharp_part(Estimate NegativePixel::*part, const Use& use) {
    if (options_.blurred_view) {
      filter_.run([&](const NegativePixel& pixel) { return LayerPixel{pixel.*part}; },
                  recipe_for(LayerKind::direct), blur_levels);
    }
    for_each_pixel([&](const NegativePixel& pixel, Color filtered, float* out) {
      use(out, options_.blurred_view ? filtered : (pixel.*part).mean);
    });
  }

  /// Only glass, and the shadow on a catcher, are filtered. Other coverage stays as it is.
  void add_alpha() {
    filter_.run(
        [](const NegativePixel& pixel) {
          return LayerPixel{pixel.shadow, Color::all(open_share(pixel)), open_share(pixel)};
        },
        shadow_recipe());
    for_each_pixel([&](const NegativePixel& pixel, Color shadow, float* out) {
      float alpha = std::clamp(pixel.solid + shadow.x * open_share(pixel), 0.0F, 1.0F);
      if (options_.clear_glass && pixel.solid > 0) alpha = alpha_of_glass(alpha, {out[0], out[1], out[2]});
      // Light that the filter has spread beyond an object does not belong in a shadow.
      for (int channel = 0; channel < 3; ++channel) out[channel] = pixel.solid > 0 ? out[channel] / alpha : 0;
      out[3] = alpha;
    });
  }

  const Image& negative_;
  PixelArea area_;
  const DenoiseOptions& options_;
  LayerFilter filter_;
  Image picture_;
};

}  // namespace

PixelArea denoiser_input(const PixelArea& wanted, int width, int height) {
  constexpr int reach = LayerFilter::reach + brightness_reach;
  const auto start = [](int place) { return std::max(place - reach, 0) / brightness_cell * brightness_cell; };
  const int x = start(wanted.x), y = start(wanted.y);
  return {x, y, std::min(wanted.x + wanted.width + reach, width) - x,
          std::min(wanted.y + wanted.height + reach, height) - y};
}

int denoiser_channels() { return LayerFilter::channels + 4; }

Image denoise(const Image& negative, const PixelArea& wanted, const DenoiseOptions& options) {
  return Denoiser(negative, denoiser_input(wanted, negative.width(), negative.height()), options).run();
}

}  // namespace glint
