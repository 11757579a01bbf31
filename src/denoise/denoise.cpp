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

LayerPixel diffuse_layer(const Estimate& light, Color albedo) {
  // The tint parts pixels in which a channel is nearly black, as they cannot tell how much light it gets.
  const float brightness = brightness_of(albedo);
  return {light, divisor_for(albedo), brightness / (brightness + 0.12F) + 1e-3F, compressed(albedo, 0.02F)};
}

/// The share of the pixel in which a shadow can be seen.
float open_share(const NegativePixel& pixel) { return std::max(1 - pixel.solid, 1e-4F); }

void add_to(float* pixel, Color light) {
  pixel[0] += light.x;
  pixel[1] += light.y;
  pixel[2] += light.z;
}

class Denoiser {
 public:
  Denoiser(const StoredNegative& negative, const PixelArea& area, const DenoiseOptions& options)
      : negative_(negative),
        area_(area),
        options_(options),
        filter_(negative, area, options.simd, recipe_for(LayerKind::indirect, options.pace)),
        picture_(negative.width, negative.height, options.alpha ? 4 : 3) {}

  Image run() {
    const auto add = [](const NegativePixel& /*pixel*/, Color light, float* out) { add_to(out, light); };
    filter([](const NegativePixel& pixel) { return diffuse_layer(pixel.direct, pixel.albedo.mean); },
           recipe(LayerKind::direct), add);
    filter([](const NegativePixel& pixel) { return diffuse_layer(pixel.indirect, pixel.albedo.mean); },
           recipe(LayerKind::indirect), add);
    use_sharp_part<&NegativePixel::albedo>([](float* out, Color albedo) {
      const Color divisor = divisor_for(albedo);
      for (int channel = 0; channel < 3; ++channel) out[channel] *= divisor[channel];
    });
    add_glossy();
    match_brightness(picture_, area_, [&](int x, int y) {
      const NegativePixel pixel = negative_.at(x, y);
      return pixel.direct.mean + pixel.indirect.mean + pixel.glossy.mean;
    });
    use_sharp_part<&NegativePixel::seen>([](float* out, Color seen) { add_to(out, seen); });
    if (options_.alpha) add_alpha();
    return std::move(picture_);
  }

 private:
  Recipe recipe(LayerKind kind) const { return recipe_for(kind, options_.pace); }

  /// Calls visit(x, negative's pixel, picture's pixel) along a row of the area.
  template <typename Visit>
  [[gnu::flatten]] void along_row(int y, const Visit& visit) {
    float* out = picture_.pixel(area_.x, area_.y + y);
    for (int x = 0; x < area_.width; ++x, out += picture_.channels())
      visit(x, negative_.at(area_.x + x, area_.y + y), out);
  }

  /// Filters what `layer_of` takes from each pixel, and calls use(negative's pixel, result, picture's pixel).
  template <typename Layer, typename Use>
  void filter(const Layer& layer_of, const Recipe& recipe, const Use& use) {
    filter_.run(
        [&](int y, std::span<LayerPixel> row) {
          along_row(y, [&](int x, const NegativePixel& pixel, float* /*out*/) { row[x] = layer_of(pixel); });
        },
        recipe,
        [&](int y, std::span<const Color> light) {
          along_row(y, [&](int x, const NegativePixel& pixel, float* out) { use(pixel, light[x], out); });
        });
  }

  /// A metal's colour multiplies all that it reflects, and is divided out as the albedo is. A plastic's is
  /// too faint to tell, and in a blurred view it is noisy.
  void add_glossy() {
    const auto factor = [this](const NegativePixel& pixel) {
      return options_.blurred_view ? Color::all(1) : max(pixel.shine, Color::all(0.06F));
    };
    filter(
        [&](const NegativePixel& pixel) {
          return LayerPixel{pixel.glossy, factor(pixel), 1, compressed(pixel.shine, 0.5F)};
        },
        recipe(LayerKind::glossy),
        [&](const NegativePixel& pixel, Color light, float* out) { add_to(out, light * factor(pixel)); });
  }

  /// Calls use(picture's pixel, its colour) for a part that is as good as exact in a sharp view. In a blurred
  /// one it is filtered too.
  template <Estimate NegativePixel::*Part, typename Use>
  void use_sharp_part(const Use& use) {
    if (!options_.blurred_view) {
      return for_each_row(area_.height, [&](int y) {
        along_row(y,
                  [&](int /*x*/, const NegativePixel& pixel, float* out) { use(out, (pixel.*Part).mean); });
      });
    }
    Recipe fine = recipe(LayerKind::direct);
    fine.levels.resize(blur_levels);
    filter([](const NegativePixel& pixel) { return LayerPixel{pixel.*Part}; }, fine,
           [&](const NegativePixel& /*pixel*/, Color filtered, float* out) { use(out, filtered); });
  }

  /// Only glass, and the shadow on a catcher, are filtered. Other coverage stays as it is.
  void add_alpha() {
    filter(
        [](const NegativePixel& pixel) {
          return LayerPixel{pixel.shadow, Color::all(open_share(pixel)), open_share(pixel)};
        },
        shadow_recipe(options_.pace),
        [&](const NegativePixel& pixel, Color shadow, float* out) {
          float alpha = std::clamp(pixel.solid + shadow.x * open_share(pixel), 0.0F, 1.0F);
          if (options_.clear_glass && pixel.solid > 0)
            alpha = alpha_of_glass(alpha, {out[0], out[1], out[2]});
          // Light that the filter has spread beyond an object does not belong in a shadow.
          for (int channel = 0; channel < 3; ++channel)
            out[channel] = pixel.solid > 0 ? out[channel] / alpha : 0;
          out[3] = alpha;
        });
  }

  StoredNegative negative_;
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

std::size_t denoiser_bytes(int width, int height, Pace pace) {
  return LayerFilter::bytes_for(width, height, recipe_for(LayerKind::indirect, pace));
}

Image denoise(const StoredNegative& negative, const PixelArea& wanted, const DenoiseOptions& options) {
  return Denoiser(negative, denoiser_input(wanted, negative.width, negative.height), options).run();
}

}  // namespace glint
