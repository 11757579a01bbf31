#include "image/texture_image.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/isolation.hpp"
#include "base/parallel.hpp"
#include "base/srgb.hpp"
#include "base/transform.hpp"
#include "image/color_profile.hpp"
#include "image/rearranging.hpp"

namespace glint {
namespace {

constexpr Chromaticities srgb_chromaticities{0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329};

/// From RGB to cone responses, in which its white is 1, 1, 1. So white stays white between two spaces:
/// Bradford's adaptation (Lam, 1985).
Transform to_adapted_cones(const Chromaticities& points) {
  const auto xyz = [&](int i) { return Vec3{points[i], points[i + 1], 1 - points[i] - points[i + 1]}; };
  const Transform bradford =
      Transform::from_rows({0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296});
  const Transform primaries = Transform::from_columns(xyz(0), xyz(2), xyz(4));
  return Transform::scaling(bradford.vector(xyz(6))).inverse() * bradford * primaries *
         Transform::scaling(primaries.inverse().vector(xyz(6)));
}

/// Nothing if they are sRGB's own, or no colour space.
std::optional<Transform> to_srgb_primaries(const Chromaticities& points) {
  const auto agree = [](double a, double b) { return std::abs(a - b) < 0.002; };
  if (std::ranges::equal(points, srgb_chromaticities, agree)) return std::nullopt;
  const Transform map = to_adapted_cones(srgb_chromaticities).inverse() * to_adapted_cones(points);
  const double volume = std::abs(map.determinant());
  return volume > 0.01 && volume < 100 ? std::optional(map) : std::nullopt;
}

/// By ITU-R BT.2100, with 1 for the white of BT.2408: 203 cd/m^2, or the signal 0.75.
double high_range_light(ImageTags::Curve curve, double value) {
  if (curve == ImageTags::Curve::hlg)
    return (value <= 0.5 ? 4 * value * value : std::exp((value - 0.55991073) / 0.17883277) + 0.28466892) /
           3.17955;
  const double root = std::pow(value, 1 / 78.84375);
  return 10000.0 / 203 *
         std::pow(std::max(root - 0.8359375, 0.0) / (18.8515625 - 18.6875 * root), 16384.0 / 2610);
}

Bitmap linear_light(const Bitmap& stored, std::optional<double> gamma, ImageTags::Curve curve,
                    const Transform& mix) {
  const auto decoded = [&](double value) {
    if (curve != ImageTags::Curve::usual) return high_range_light(curve, value);
    return stored.linear ? value : gamma ? std::pow(value, *gamma) : srgb_to_linear(value);
  };
  std::array<double, 256> of_byte{};
  for (int i = 0; i < 256; ++i) of_byte[i] = decoded(i / 255.0);
  const bool has_bytes = !stored.bytes.empty();
  const auto light = [&](std::size_t i) {
    return has_bytes ? of_byte[stored.bytes[i]] : decoded(stored.floats[i]);
  };
  Bitmap result{
      .width = stored.width, .height = stored.height, .linear = true, .has_alpha = stored.has_alpha};
  result.floats.resize(stored.bytes.size() + stored.floats.size());
  parallel_chunks(result.floats.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; i += 4) {
      const Vec3 color = mix.vector({light(i), light(i + 1), light(i + 2)});
      // A colour beyond the gamut has a negative channel, which no surface can have.
      for (int c = 0; c < 3; ++c)
        result.floats[i + c] = color[c] > 0 ? static_cast<float>(std::min(color[c], 1e30)) : 0;
      result.floats[i + 3] = has_bytes ? static_cast<float>(stored.bytes[i + 3]) / 255 : stored.floats[i + 3];
    }
  });
  return result;
}

#ifdef GLINT_HAS_LCMS
/// Most profiles are one of the many of sRGB, which a lattice of colours shows at little cost.
std::shared_ptr<const Bitmap> profiled(std::shared_ptr<const Bitmap> stored, const std::string& profile) {
  constexpr int steps = 6;
  Bitmap lattice{.width = steps * steps, .height = steps};
  for (int i = 0; i < steps * steps * steps; ++i) {
    for (const int step : {i % steps, i / steps % steps, i / steps / steps, steps - 1})
      lattice.bytes.push_back(static_cast<std::uint8_t>(step * 255 / (steps - 1)));
  }
  const Isolation isolation{"Little CMS", profile};
  const Bitmap shown = run_isolated<converted_by_profile>(isolation, lattice);
  if (shown.bytes.empty()) return nullptr;
  const auto agree = [](int a, int b) {
    return std::abs(srgb_to_linear(a / 255.0) - srgb_to_linear(b / 255.0)) < 0.003 || std::abs(a - b) <= 1;
  };
  if (std::ranges::equal(shown.bytes, lattice.bytes, agree)) return stored;
  Bitmap converted = run_isolated<converted_by_profile>(isolation, *stored);
  return converted.width == 0 ? nullptr : std::make_shared<const Bitmap>(std::move(converted));
}
#else
std::shared_ptr<const Bitmap> profiled(const std::shared_ptr<const Bitmap>& /*stored*/,
                                       const std::string& /*profile*/) {
  fail("this glint was built without liblcms2-dev");
}
#endif

}  // namespace

Bitmap upright_texture(std::string_view bytes, const std::string& name, const ImageTags& tags) {
  return oriented(as_texture(decode_bitmap(bytes, name)), tags.orientation);
}

std::shared_ptr<const Bitmap> in_srgb(std::shared_ptr<const Bitmap> stored, const ImageTags& tags,
                                      const std::string& name, const Warn& warn) {
  try {
    const bool has_profile = !tags.profile.empty() && !stored->linear;
    if (auto converted = has_profile ? profiled(stored, tags.profile) : nullptr) return converted;
  } catch (const Error& error) {
    warn(fmt::format("{}: ignoring its colour profile: {}", name, error.what()));
  }
  // Writers mean sRGB by 2.2.
  std::optional<double> gamma = tags.gamma;
  if (gamma && (std::abs(*gamma - 2.2) < 0.05 || *gamma < 0.1 || *gamma > 10)) gamma.reset();
  const std::optional<Transform> mix = to_srgb_primaries(tags.primaries.value_or(srgb_chromaticities));
  if (!gamma && !mix && tags.curve == ImageTags::Curve::usual) return stored;
  return std::make_shared<const Bitmap>(linear_light(*stored, gamma, tags.curve, mix.value_or(Transform())));
}

std::shared_ptr<const Bitmap> read_color_texture(const std::filesystem::path& file, const Warn& warn) {
  const std::string bytes = read_file(file), name = file.string();
  const ImageTags tags = read_image_tags(bytes);
  return in_srgb(std::make_shared<const Bitmap>(upright_texture(bytes, name, tags)), tags, name, warn);
}

}  // namespace glint
