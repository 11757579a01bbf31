#include "formats/json/volumes.hpp"

#include "base/fail.hpp"
#include "formats/grids/sequence.hpp"
#include "formats/json/transforms.hpp"
#include "formats/paths.hpp"
#include "formula/formula.hpp"
#include "media/flame_color.hpp"
#include "scene/field_textures.hpp"

namespace glint {
namespace {

std::filesystem::path to_grid_file(const Json& value) {
  const std::filesystem::path path = value.source->folder / with_forward_slashes(to_text(value));
  return is_possible_path(to_text(value)) && is_grid_sequence(path) ? path : to_file(value);
}

std::shared_ptr<const Model> read_grids_of(Fields& fields, const Json* temperature, Assets& assets) {
  const Json& file = fields.require("file");
  VolumeFiles files{.density = to_grid_file(file), .access = assets.access};
  fields.read("grid", files.choice.density);
  if (temperature != nullptr && is_grid_file(to_text(*temperature))) {
    files.temperature = to_grid_file(*temperature);
  } else if (temperature != nullptr) {
    files.choice.temperature = to_text(*temperature);
  }
  return assets.volume(file, files);
}

}  // namespace

Drawing read_volume(Fields& fields, Assets& assets) {
  const auto [file, corner] = fields.either("file", "min");
  if (file != nullptr) return {.model = read_grids_of(fields, fields.find("temperature"), assets)};
  if (corner == nullptr) fields.fail_missing({"file", "min"});
  return {{Volume{{read_corners(fields)}}}};
}

std::optional<Texture> to_field_texture(const Json& value, Assets& assets, float& strength) {
  const auto formula_texture = [](const Json& text) { return field_texture({.formula = to_formula(text)}); };
  strength = 1;
  if (value.is(Json::Kind::string) && !to_text(value).starts_with('#')) return formula_texture(value);
  if (!value.is(Json::Kind::object)) return std::nullopt;
  const Json* file = value.member("file");
  if (value.member("function") == nullptr && (file == nullptr || !is_grid_file(to_text(*file))))
    return std::nullopt;
  Fields fields(value);
  Texture texture;
  if (const Json* function = fields.either("function", "file").first) {
    texture = formula_texture(*function);
  } else {
    const std::shared_ptr<const Model> model = read_grids_of(fields, nullptr, assets);
    const auto& volume = std::get<Volume>(model->objects[0].shape);
    if (volume.content->frames)
      fields.require("file").fail(R"(only an object of "type": "volume" plays a sequence)");
    texture = field_texture({.grid = volume.content->grids_at(0).density});
  }
  if (const Json* transform = fields.find("transform")) texture.transform = to_transform(*transform);
  fields.read("low", texture.low);
  fields.read("high", texture.high);
  fields.read("strength", strength, ranges::not_negative);
  fields.finish();
  return texture;
}

std::vector<TransferStop> to_transfer(const Json& value) {
  std::vector<TransferStop> stops;
  for (const Json& item : to_list(value)) {
    Fields fields(item);
    const Json& place = fields.require("value");
    TransferStop stop{static_cast<float>(to_number(place)),
                      static_cast<float>(to_number(fields.require("density"), ranges::not_negative))};
    fields.read("color", stop.color);
    fields.finish();
    if (!stops.empty() && stop.value < stops.back().value)
      place.fail("the values must not fall along the list");
    stops.push_back(stop);
  }
  if (stops.empty())
    value.fail_expecting(R"(a list of items such as {"value": 0, "density": 1, "color": 1})");
  return stops;
}

void reconcile_varying_medium(const Json& value, MaterialDraft& material) {
  const auto has = [&](std::string_view key) { return value.member(key) != nullptr; };
  if (!has("density") && !has("transfer") && !has("scattering_tint") && !has("emission") &&
      !has("temperature"))
    return;
  if (has("temperature") && !has("emission")) material.emission.value = Color::all(1);
  if (!has("scattering") && !has("absorption") && !has("subsurface") && material.emission.value == Color{})
    material.scattering = Color::all(1);
  // Unless it is given a surface, it has none.
  if (has("kt") || has("subsurface") || has("model") || has("mix") || has("sides")) return;
  material.kt.value = Color::all(1);
  if (!has("ior")) material.ior.value = 1;
}

std::optional<std::string> fault_of_volume(const Volume& volume, const Material& material) {
  const auto& medium = material.get<part::VaryingMedium>();
  if (!material.get<part::EvenMedium>().dims() && !volume.content->is_hot &&
      max(medium.emission.value, material.emission().value) == Color{})
    return R"(its material has no "scattering", "absorption", "emission" or "temperature", so nothing is drawn)";
  const bool glows = medium.temperature.value > 0 || volume.content->is_hot;
  if (!glows || volume.content->frames || medium.temperature.texture != no_texture) return std::nullopt;
  const std::shared_ptr<const Grid> grid =
      volume.content->grids_at ? volume.content->grids_at(0).temperature : nullptr;
  const double hottest =
      (grid ? grid->range().high : 1) * (medium.temperature.value > 0 ? medium.temperature.value : 1);
  if (hottest > coolest_glow && hottest < 1e5) return std::nullopt;
  return fmt::format(
      R"(its hottest place has {:.4g} K, where a flame has about 1500; the material's "temperature" )"
      "multiplies the grid of that name",
      hottest);
}

}  // namespace glint
