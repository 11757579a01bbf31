#include "base/fail.hpp"
#include "base/spelling.hpp"
#include "formats/foreign/measured_media.hpp"
#include "formats/grids/grid_file.hpp"
#include "formats/mitsuba/reading.hpp"
#include "scene/field_textures.hpp"

namespace glint::mitsuba {
namespace {

int add_grid(Reading& reading, Grid grid, const Transform& to_world) {
  reading.scene.textures.push_back(grid_texture(std::move(grid), to_world));
  return static_cast<int>(reading.scene.textures.size()) - 1;
}

Bounds unit_cube() { return {{0, 0, 0}, {1, 1, 1}}; }

Tint grid_of(Reading& reading, const Element& volume) {
  Grid grid = named_grid(reading, volume);
  if (volume.find("min") != nullptr && volume.find("max") != nullptr) {
    const Bounds box{volume.vector("min", {}), volume.vector("max", {})};
    if (max_component(box.low - box.high) >= 0) volume.fail("\"max\" must be greater than \"min\"");
    grid.place_in(box);
  } else if (!volume.boolean("use_grid_bbox", volume.is_legacy)) {
    grid.place_in(unit_cube());
  }
  grid.nearest = volume.choice("filter_type", {"trilinear", "nearest"}) == 1;
  if (volume.choice("wrap_mode", {"clamp", "repeat", "mirror"}) != 0)
    reading.warn(volume.require("wrap_mode"), "the grid is clamped at its faces");
  volume.ignore({"raw", "accel", "max_value", "send_data"});
  return {Color::all(1), add_grid(reading, std::move(grid), volume.frame())};
}

/// A colour, or a <volume>.
Tint field_of(Reading& reading, const Element* given, float fallback) {
  if (given == nullptr) return {Color::all(fallback)};
  if (given->tag != "volume") return {color_of(reading, *given, Quantity::coefficient)};
  if (given->type() == "gridvolume") return grid_of(reading, *given);
  if (given->type() == "volcache") return field_of(reading, given->first("volume"), fallback);
  if (given->type() != "constvolume") {
    reading.replace(*given, "an even one");
    return {Color::all(fallback)};
  }
  given->ignore({"to_world"});
  return {plain_color(reading, *given, given->find("color") != nullptr ? "color" : "value", Color::all(1),
                      Quantity::coefficient)};
}

/// The mean cosine of its turns.
double anisotropy_of(Reading& reading, const Element* phase) {
  if (phase == nullptr || phase->type() == "isotropic") return 0;
  if (phase->type() == "hg") return phase->number("g", 0.8, {-1, 1});
  if (phase->type() == "blendphase" && phase->nested("phase").size() == 2) {
    const std::vector<const Element*> both = phase->nested("phase");
    const Element* weight = phase->find("weight");
    const double share =
        weight != nullptr && weight->tag == "float" ? weight->one_number("value", ranges::unit) : 0.5;
    const auto g = [](const Element* one) {
      return one->type() == "hg" ? one->number("g", 0.8, {-1, 1}) : 0;
    };
    reading.replace(*phase, "one of Henyey and Greenstein's");
    return std::lerp(g(both[0]), g(both[1]), share);
  }
  reading.replace(*phase, "an isotropic one");
  return 0;
}

/// Before version 2, an even medium may give its two coefficients, and takes the rest from a measured one.
void read_coefficients(Reading& reading, const Element& medium, float scale, MaterialDraft& material) {
  const std::string name = medium.text("material", "Skin1");
  if (!foreign::set_measured_medium(name, material))
    medium.require("material").fail("no medium is known as " + in_quotes(name));
  constexpr float millimetres_a_unit = 100;
  material.scattering = plain_color(reading, medium, "sigma_s", material.scattering * millimetres_a_unit,
                                    Quantity::coefficient) *
                        scale;
  material.absorption = plain_color(reading, medium, "sigma_a", material.absorption * millimetres_a_unit,
                                    Quantity::coefficient) *
                        scale;
}

void read_extinction(Reading& reading, const Element& medium, float scale, MaterialDraft& material) {
  const Element* given = medium.find("sigma_t");
  if (given == nullptr) given = medium.find("density");
  Tint extinction = field_of(reading, given, 1);
  Tint albedo = field_of(reading, medium.find("albedo"), 0.75F);
  albedo.value = min(albedo.value, Color::all(1));
  // Since version 2 such a medium ends with the unit cube of its extinction, even if that is constant.
  if (medium.type() == "heterogeneous" && !medium.is_legacy && extinction.texture == no_texture) {
    Grid one = Grid::dense({1, 1, 1}, 1, std::array{1.0F});
    one.place_in(unit_cube());
    const bool is_placed = given != nullptr && given->tag == "volume";
    extinction.texture = add_grid(reading, std::move(one), is_placed ? given->frame() : Transform());
  }
  const Color total = extinction.value * scale;
  material.scattering = total * albedo.value;
  material.absorption = max(total - material.scattering, Color());
  material.density.texture = extinction.texture;
  material.scattering_tint.texture = albedo.texture;
  material.fields_in_world = extinction.texture != no_texture || albedo.texture != no_texture;
}

MaterialDraft medium_of(Reading& reading, const Element& medium) {
  MaterialDraft material;
  if (medium.tag != "medium") medium.fail("expected a <medium>, found " + medium.description());
  if (medium.type() != "homogeneous" && medium.type() != "heterogeneous") {
    reading.leave_out(medium);
    return material;
  }
  const float scale = tamed(medium.number("scale", 1));
  if (medium.is_legacy && medium.type() == "homogeneous" && medium.find("sigma_t") == nullptr) {
    read_coefficients(reading, medium, scale, material);
  } else {
    read_extinction(reading, medium, scale, material);
  }
  const Element* phase = medium.first("phase");
  const double g = anisotropy_of(reading, phase), sharpest = 0.99;
  if (phase != nullptr && std::abs(g) > sharpest)
    reading.warn(*phase, fmt::format("\"g\" is limited to {}", sharpest));
  material.anisotropy = static_cast<float>(std::clamp(g, -sharpest, sharpest));
  medium.ignore({"has_spectral_extinction", "sample_emitters", "method", "step_size", "strategy",
                 "medium_sampling_weight"});
  return material;
}

}  // namespace

Grid named_grid(Reading& reading, const Element& owner) {
  const FileGate::Found found = reading.document.file_of(owner, "the grid");
  return at_place_of(owner, [&] { return read_vol(reading.file.gate.read(found), found.name); });
}

MaterialDraft filled(Reading& reading, MaterialDraft surface, const Element& medium) {
  if (!reading.media.contains(&medium)) reading.media.emplace(&medium, medium_of(reading, medium));
  const MaterialDraft& inside = reading.media.at(&medium);
  static_cast<part::EvenMedium&>(surface) = inside;
  surface.skin = surface.thin;
  surface.density = inside.density;
  surface.scattering_tint = inside.scattering_tint;
  surface.fields_in_world = inside.fields_in_world;
  return surface;
}

}  // namespace glint::mitsuba
