#include "base/fail.hpp"
#include "base/spelling.hpp"
#include "formats/mitsuba/reading.hpp"
#include "image/bitmap.hpp"

namespace glint::mitsuba {
namespace {

/// Between Mitsuba's texture coordinates and glint's, either way.
Transform v_flipped() { return Transform::from_rows({1, 0, 0}, {0, -1, 0}, {0, 0, 1}, {0, 1, 0}); }

/// From a mesh's coordinates to those of Mitsuba's texture.
Transform placement_of(const Element& texture) {
  const double both = texture.number("uvscale", 1, any_number);
  const Transform old = Transform::from_rows(
      {texture.number("uscale", both, any_number), 0, 0}, {0, texture.number("vscale", both, any_number), 0},
      {0, 0, 1}, {texture.number("uoffset", 0, any_number), texture.number("voffset", 0, any_number), 0});
  const Transform given = texture.transform("to_uv") * old;
  return Transform::from_rows(given.row(0), given.row(1), {0, 0, 1},
                              {given.offset.x(), given.offset.y(), 0}) *
         v_flipped();
}

void read_wrapping(const Element& bitmap, Texture& texture) {
  using enum Texture::Wrap;
  for (const auto& [own_key, wrap] :
       {std::pair{"wrap_mode_u", &texture.wrap_u}, {"wrap_mode_v", &texture.wrap_v}}) {
    bitmap.ignore({"wrap_mode"});
    const std::size_t mode = bitmap.choice(bitmap.find(own_key) != nullptr ? own_key : "wrap_mode",
                                           {"repeat", "mirror", "clamp", "zero", "black", "one", "white"});
    *wrap = std::array{repeat, mirror, clamp, border, border, border, border}.at(mode);
    if (mode >= 5) texture.border = Color::all(1);
  }
}

Tint bitmap_tint(Reading& reading, const Element& bitmap) {
  using enum Texture::Filter;
  Texture texture{.transform = v_flipped() * placement_of(bitmap), .bitmap = named_bitmap(reading, bitmap)};
  // A gamma of 0 asks for the file's own, and -1 for sRGB.
  const double gamma = bitmap.number("gamma", 0, any_number);
  texture.srgb = !bitmap.boolean("raw", false) && gamma != 1;
  if (gamma > 0 && gamma != 1) reading.warn(bitmap.require("gamma"), "this gamma is approximated by sRGB");
  texture.filter = std::array{bilinear, nearest, mipmap, mipmap}.at(
      bitmap.choice("filter_type", {"bilinear", "nearest", "trilinear", "ewa"}));
  if (bitmap.is_legacy && bitmap.find("filter_type") == nullptr) texture.filter = mipmap;
  texture.channel = Texture::Channel(bitmap.choice("channel", {"", "r", "g", "b", "a"}));
  read_wrapping(bitmap, texture);
  bitmap.ignore({"accel", "format", "cache", "max_anisotropy"});
  return texture.bitmap ? reading.palette.add(std::move(texture)) : Tint{Color::all(0.5F)};
}

/// 1 within the cells of a grid, and 0 on its lines.
Tint grid_cells(Reading& reading, const Element& grid) {
  constexpr int texels = 4000;
  const double half_width = grid.number("line_width", 0.01);
  auto strip = std::make_shared<Bitmap>(Bitmap{.width = texels, .height = 1, .linear = true});
  for (int i = 0; i < texels; ++i) {
    const float value = std::min(i + 0.5, texels - i - 0.5) < half_width * texels ? 0 : 1;
    strip->floats.insert(strip->floats.end(), {value, value, value, 1});
  }
  Texture lines{.transform = placement_of(grid), .bitmap = strip, .filter = Texture::Filter::nearest};
  const Tint along_u = reading.palette.add(lines);
  lines.transform = Transform::from_rows({0, 1, 0}, {1, 0, 0}, {0, 0, 1}) * lines.transform;
  const Tint along_v = reading.palette.add(lines);
  return reading.palette.product(along_u, along_v);
}

std::string attribute_named_by(const Element& texture) {
  if (texture.type() == "vertexcolors") return "vertex_color";
  return texture.type() == "mesh_attribute" ? texture.require("name").attribute("value") : "";
}

Tint texture_tint(Reading& reading, const Element& texture, Quantity quantity) {
  const std::string& type = texture.type();
  foreign::Palette& palette = reading.palette;
  if (type == "bitmap") return bitmap_tint(reading, texture);
  if (type == "checkerboard") {
    const Texture placed{.transform = Transform::scaling({2, 2, 1}) * placement_of(texture),
                         .filter = Texture::Filter::bilinear};
    Tint even = tint(reading, texture, "color0", 0.4F, quantity);
    Tint odd = tint(reading, texture, "color1", 0.2F, quantity);
    // Since version 2, Mitsuba's board has its squares the other way round where it gives a single number.
    if (quantity == Quantity::number && !texture.is_legacy) std::swap(even, odd);
    return at_place_of(texture, [&] { return palette.checkerboard(placed, even, odd); });
  }
  if (type == "gridtexture") {
    const Tint cells = tint(reading, texture, "color0", 0.2F, quantity);
    const Tint lines = tint(reading, texture, "color1", 0.4F, quantity);
    const Tint amount = grid_cells(reading, texture);
    return at_place_of(texture, [&] { return palette.mix(lines, cells, amount); });
  }
  Tint scaled;
  if (const std::string name = attribute_named_by(texture); !name.empty()) {
    scaled = palette.attribute(name);
  } else if (type == "scale") {
    const Element* inner = texture.first("texture");
    scaled = tint_of(reading, inner != nullptr ? *inner : texture.require("value"), quantity);
  } else {
    const Tint inside = tint(reading, texture, "interior_color", 0.5F);  // Of a wireframe.
    reading.replace(texture, "a plain colour");
    return inside;
  }
  const Tint factor = tint(reading, texture, "scale", 1, Quantity::coefficient);
  return at_place_of(texture, [&] { return palette.product(scaled, factor); });
}

}  // namespace

std::shared_ptr<const Bitmap> named_bitmap(Reading& reading, const Element& owner) {
  const Element& name = owner.require("filename");
  const auto found = reading.document.find(name, name.attribute("value"), FileGate::Kind::appearance);
  if (found)
    return reading.images.from_source(found->name.lexically_normal(),
                                      [&] { return reading.file.gate.read(*found); });
  reading.file.lacks(name.place() + ": " + FileGate::not_found("the image", name.attribute("value")));
  return nullptr;
}

Tint tint_of(Reading& reading, const Element& value, Quantity quantity) {
  if (value.tag != "texture") return {color_of(reading, value, quantity)};
  const std::pair key{&value, quantity};
  if (!reading.textures.contains(key)) reading.textures.emplace(key, texture_tint(reading, value, quantity));
  return reading.textures.at(key);
}

Tint tint(Reading& reading, const Element& owner, std::string_view key, float fallback, Quantity quantity) {
  const Element* value = owner.find(key);
  return value != nullptr ? tint_of(reading, *value, quantity) : Tint{Color::all(fallback)};
}

Number number_of(Reading& reading, const Element& value) {
  if (value.tag == "float") return {tamed(value.one_number("value", ranges::not_negative))};
  const Tint color = tint_of(reading, value, Quantity::number);
  return at_place_of(value, [&] { return reading.palette.number(color, !value.is_legacy); });
}

Number scalar(Reading& reading, const Element& owner, std::string_view key, float fallback) {
  const Element* value = owner.find(key);
  return value != nullptr ? number_of(reading, *value) : Number{fallback};
}

const MeshNeeds& needs_of(Reading& reading, const Element& element) {
  const auto [entry, is_new] = reading.needs.try_emplace(&element);
  MeshNeeds& needs = entry->second;
  if (!is_new) return needs;
  const std::string attribute = element.tag == "texture" ? attribute_named_by(element) : "";
  if (!attribute.empty()) needs.attributes.insert(attribute);
  needs.coordinates = element.tag == "texture" && attribute.empty();
  for (const Element* child : element.children) {
    if (child->name == "alpha_u" || child->name == "anisotropic") needs.coordinates = true;
    const std::string& tag = child->target->tag;
    if (tag != "texture" && tag != "bsdf" && tag != "emitter") continue;
    const MeshNeeds& inner = needs_of(reading, *child->target);
    needs.attributes.insert(inner.attributes.begin(), inner.attributes.end());
    needs.coordinates = needs.coordinates || inner.coordinates;
  }
  constexpr std::size_t most = 16;
  if (needs.attributes.size() > most) element.fail(fmt::format("it has more than {} mesh attributes", most));
  return needs;
}

}  // namespace glint::mitsuba
