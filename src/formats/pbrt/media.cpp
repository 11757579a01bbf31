#include "base/fail.hpp"
#include "formats/foreign/measured_media.hpp"
#include "formats/pbrt/context.hpp"
#include "formats/pbrt/nanovdb.hpp"
#include "formula/noise.hpp"
#include "scene/field_textures.hpp"
#include "scene/keyframes.hpp"

namespace glint::pbrt {
namespace {

/// The light of a medium's temperatures, from a table with 64 steps to each doubling.
class Embers {
 public:
  explicit Embers(const Statement& medium)
      : offset_(medium.number("temperatureoffset", medium.number("temperaturecutoff", 0))),
        scale_(medium.number("temperaturescale", 1)) {}

  Color operator()(double stored) {
    const double kelvin = (stored - offset_) * scale_;
    if (!(kelvin > coldest)) return {};
    const double place = 64 * std::log2(std::min(kelvin, 1e6) / coldest);
    const auto step = static_cast<std::size_t>(place);
    const Color below = at(step);
    return below + (at(step + 1) - below) * static_cast<float>(place - std::floor(place));
  }

 private:
  static constexpr double coldest = 100;

  Color at(std::size_t step) {
    if (table_.size() <= step) table_.resize(step + 1);
    std::optional<Color>& known = table_[step];
    if (!known) known = normalized_black_body(coldest * std::exp2(static_cast<double>(step) / 64));
    return *known;
  }

  double offset_, scale_;
  std::vector<std::optional<Color>> table_;
};

class MediumMaker {
 public:
  MediumMaker(Context& context, const Definition& definition)
      : context_(context), given_(definition.statement), transform_(definition.transform) {}

  MaterialDraft make() {
    const Parameter& kind = given_.require("type", type::string);
    medium_.anisotropy = static_cast<float>(std::clamp(given_.number("g", 0), -0.99, 0.99));
    if (kind.word() == "rgbgrid") {
      set_colored_grid();
      return medium_;
    }
    set_coefficients();
    if (kind.word() == "homogeneous") {
      set_emission(own_light() * given_.number("Lescale", 1, ranges::not_negative), no_texture);
    } else if (kind.word() == "uniformgrid" || kind.word() == "heterogeneous") {
      set_grid();
    } else if (kind.word() == "nanovdb") {
      set_sparse_grid();
    } else if (kind.word() == "cloud") {
      set_cloud();
    } else {
      kind.fail(fmt::format("is {}, which is no kind of medium", quoted_word(kind.word())));
    }
    return medium_;
  }

 private:
  double scale() const { return given_.number("scale", 1, ranges::not_negative); }

  void set_coefficients() {
    medium_.absorption = medium_.scattering = Color::all(1);
    if (context_.is_version_3) foreign::set_measured_medium("Wholemilk", medium_);
    const std::string preset = given_.text("preset");
    const bool is_measured = !preset.empty() && foreign::set_measured_medium(preset, medium_);
    if (!preset.empty() && !is_measured)
      context_.warn(given_.place, fmt::format("there is no preset {}", quoted_word(preset)));
    if (!is_measured || context_.is_version_3) {
      medium_.absorption = context_.color(given_, "sigma_a", medium_.absorption);
      medium_.scattering = context_.color(given_, "sigma_s", medium_.scattering);
    }
    medium_.absorption = tamed_color(medium_.absorption.as<double>() * scale());
    medium_.scattering = tamed_color(medium_.scattering.as<double>() * scale());
  }

  Vec3 own_light() const {
    const Parameter* light = given_.find("Le", type::color);
    return light != nullptr ? context_.emission(*light).as<double>() : Vec3();
  }

  /// pbrt's media shine as much as they absorb.
  void set_emission(Vec3 radiance, int texture) {
    medium_.emission = {tamed_color(radiance * medium_.absorption.as<double>() * context_.film_gain),
                        texture};
  }

  int add(Grid grid) {
    if (!is_usable(transform_) || !is_usable(grid.placement) || !is_usable(transform_ * grid.placement))
      given_.place.fail("the box of this medium is flat, or out of range");
    medium_.fields_in_world = true;
    context_.scene.textures.push_back(grid_texture(std::move(grid), transform_));
    return static_cast<int>(context_.scene.textures.size()) - 1;
  }

  /// Returns the number of voxels.
  std::size_t read_size() {
    size_ = {given_.integer("nx", 1, {1, 1e5}), given_.integer("ny", 1, {1, 1e5}),
             given_.integer("nz", 1, {1, 1e5})};
    return std::size_t{1} * size_[0] * size_[1] * size_[2];
  }

  Bounds box() const {
    const Vec3 first = given_.triple("p0", {}), second = given_.triple("p1", Vec3::all(1));
    return {min(first, second), max(first, second)};
  }

  /// pbrt's grids fade towards a layer of zeros around them. Those that multiply the density need not.
  int add_dense(int channels, bool fades, const std::function<Color(std::size_t voxel)>& value_at) {
    const int margin = fades ? 1 : 0;
    const Grid::Index padded{size_[0] + 2 * margin, size_[1] + 2 * margin, size_[2] + 2 * margin};
    Grid grid = Grid::dense(padded, channels, [&](std::size_t place, std::span<float> out) {
      for (std::size_t i = 0; i < out.size(); i += channels) {
        const auto voxel = static_cast<std::int64_t>((place + i) / channels);
        const std::int64_t x = voxel % padded[0] - margin, y = voxel / padded[0] % padded[1] - margin,
                           z = voxel / padded[0] / padded[1] - margin;
        const bool is_within = std::min({x, y, z}) >= 0 && x < size_[0] && y < size_[1] && z < size_[2];
        const Color value = is_within ? value_at((z * size_[1] + y) * size_[0] + x) : Color();
        for (int channel = 0; channel < channels; ++channel) out[i + channel] = value[channel];
      }
    });
    grid.box = {Vec3::all(margin), Vec3(size_[0], size_[1], size_[2]) + Vec3::all(margin)};
    grid.place_in(box());
    return add(std::move(grid));
  }

  void set_grid() {
    const std::size_t count = read_size();
    const auto density = given_.require("density", type::number).exactly(count);
    medium_.density = {1,
                       add_dense(1, true, [&](std::size_t i) { return tamed_color(Vec3::all(density[i])); })};
    const Parameter *strengths = given_.find("Lescale", type::number),
                    *heat = given_.find("temperature", type::number);
    if (strengths == nullptr && heat == nullptr) return set_emission(own_light(), no_texture);
    if (heat != nullptr) heat->exactly(count);
    if (strengths != nullptr && strengths->numbers.size() != 1) strengths->exactly(count);
    Embers embers(given_);
    const int glow = add_dense(3, false, [&](std::size_t i) {
      const double strength = strengths != nullptr ? strengths->numbers[i % strengths->numbers.size()] : 1;
      return tamed_color((heat != nullptr ? embers(heat->numbers[i]).as<double>() : Vec3::all(1)) * strength);
    });
    set_emission(heat != nullptr ? Vec3::all(1) : own_light(), glow);
  }

  void set_colored_grid() {
    const std::size_t count = read_size();
    const Parameter *absorbing = given_.find("sigma_a", type::rgb),
                    *scattering = given_.find("sigma_s", type::rgb), *light = given_.find("Le", type::rgb);
    if (absorbing == nullptr) given_.require("sigma_s", type::rgb);
    for (const Parameter* list : {absorbing, scattering, light}) {
      if (list != nullptr) list->exactly(3 * count);
    }
    const auto at = [](const Parameter* list, std::size_t i) {
      return list != nullptr ? rgb_at(*list, 3 * i) : Color::all(1);
    };
    const auto share = [&](const Parameter* list, std::size_t i) {
      const Vec3 total = (at(absorbing, i) + at(scattering, i)).as<double>();
      return tamed_color(at(list, i).as<double>().cwiseQuotient(total.eigen()));
    };
    medium_.scattering = Color::all(tamed(scale()));
    medium_.density = {
        1, add_dense(3, true, [&](std::size_t i) { return at(absorbing, i) + at(scattering, i); })};
    medium_.scattering_tint = {Color::all(1),
                               add_dense(3, false, [&](std::size_t i) { return share(scattering, i); })};
    const double strength = given_.number("Lescale", 1, ranges::not_negative) * scale();
    if (light == nullptr) return;
    medium_.emission = {tamed_color(context_.film_gain * strength), add_dense(3, false, [&](std::size_t i) {
                          return at(light, i) * share(absorbing, i);
                        })};
  }

  void set_sparse_grid() {
    const Parameter& name = given_.require("filename", type::string);
    const FileGate::Found found = context_.find_file(name.place, name.word(), "the grid");
    const std::string bytes = context_.file.gate.read(found), densities = given_.text("gridname", "density");
    std::optional<Grid> density = read_nanovdb(bytes, found.name, densities);
    if (!density) name.fail(fmt::format("has no grid {}", quoted_word(densities)));
    medium_.density = {1, add(std::move(*density))};
    const double strength = given_.number("Lescale", given_.number("LeScale", 1), ranges::not_negative);
    if (auto glow =
            read_nanovdb(bytes, found.name, given_.text("temperaturename", "temperature"), Embers(given_)))
      set_emission(Vec3::all(strength), add(std::move(*glow)));
  }

  void set_cloud() {
    context_.warn(given_.place, "the cloud is a grid of glint's own noise, without wisps");
    given_.ignore({"wispiness"});
    constexpr int side = 64;
    size_ = {side, side, side};
    const double thickness = given_.number("density", 1),
                 frequency = given_.number("frequency", 5, {-1e3, 1e3});
    const Bounds bounds = box();
    medium_.density = {
        1, add_dense(1, false, [&](std::size_t voxel) {
          const auto along = [&](std::size_t step) {
            return (static_cast<double>(voxel / step % side) + 0.5) / side;
          };
          const Vec3 p =
              bounds.low + bounds.size() * Vec3{along(1), along(side), along(std::size_t{side} * side)};
          double noise = 0;
          for (int octave = 0; octave < 5; ++octave) {
            const Vec3 q =
                min(max(p * (frequency * std::pow(1.99, octave)), Vec3::all(-1e6)), Vec3::all(1e6));
            noise += std::ldexp(gradient_noise(q).value, -octave - 1);
          }
          const double puffs = std::clamp((1 - p.y()) * 4.5 * thickness * noise, 0.0, 1.0);
          return Color::all(static_cast<float>(std::min(puffs + std::max(1 - 2 * p.y(), 0.0), 1.0)));
        })};
  }

  Context& context_;
  const Statement& given_;
  const Transform& transform_;
  MaterialDraft medium_;
  Grid::Index size_{};
};

}  // namespace

void fill_with_medium(Context& context, Definition& medium, MaterialDraft& material) {
  context.update(medium, "medium", [&] { medium.material = MediumMaker(context, medium).make(); });
  static_cast<part::EvenMedium&>(material) = medium.material.get<part::EvenMedium>();
  static_cast<part::VaryingMedium&>(material) = medium.material.get<part::VaryingMedium>();
}

}  // namespace glint::pbrt
