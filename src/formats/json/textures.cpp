#include "formats/json/textures.hpp"

#include "base/fail.hpp"
#include "formats/json/transforms.hpp"
#include "formats/json/volumes.hpp"
#include "image/bitmap.hpp"
#include "scene/field_textures.hpp"

namespace glint {
namespace {

Texture::Wrap to_wrap(const Json& value) {
  using enum Texture::Wrap;
  return to_choice<Texture::Wrap>(
      value, {{"repeat", repeat}, {"mirror", mirror}, {"clamp", clamp}, {"border", border}});
}

void read_wrapping(Fields& fields, Texture& texture) {
  if (const Json* wrap = fields.find("wrap")) {
    const auto items =
        wrap->is(Json::Kind::string) ? std::span(wrap, 1) : to_list(*wrap, 2, "a name, or [u, v]");
    texture.wrap_u = to_wrap(items.front());
    texture.wrap_v = to_wrap(items.back());
  }
  fields.read("border", texture.border);
}

void read_image_options(Fields& fields, Texture& texture) {
  using enum Texture::Filter;
  using enum Texture::Channel;
  fields.read("color_space", texture.srgb, {{"srgb", true}, {"linear", false}});
  fields.read("channel", texture.channel,
              {{"rgb", rgb}, {"red", red}, {"green", green}, {"blue", blue}, {"alpha", alpha}});
  fields.read("filter", texture.filter, {{"nearest", nearest}, {"bilinear", bilinear}, {"mipmap", mipmap}});
  read_wrapping(fields, texture);
}

void read_noise_options(Fields& fields, Texture& texture) {
  texture.projection = Texture::Projection::solid;
  fields.read("octaves", texture.octaves, {1, 16});
  if (texture.pattern == Texture::Pattern::marble || texture.pattern == Texture::Pattern::wood) {
    fields.read("distortion", texture.distortion, {-1e6, 1e6});
  }
}

void read_texture_space(Fields& fields, Texture& texture) {
  using enum Texture::Projection;
  fields.read("projection", texture.projection,
              {{"uv", uv},
               {"solid", solid},
               {"planar", planar},
               {"spherical", spherical},
               {"cylindrical", cylindrical}});
  fields.read("center", texture.center);
  if (const Json* scale = fields.find("scale")) {
    const bool flat = scale->is(Json::Kind::array) && scale->children.size() == 2;
    texture.transform = Transform::scaling(
        flat ? Vec3{to_number(scale->children[0]), to_number(scale->children[1]), 1} : to_scale(*scale));
  }
  if (const Json* transform = fields.find("transform")) {
    texture.transform = to_transform(*transform) * texture.transform;
  }
}

}  // namespace

Textured<float> TextureReader::add(const Json& value, Use use, Range range) {
  using enum Texture::Pattern;
  Fields fields(value);
  Texture texture{.srgb = use == Use::color};
  fields.read("type", texture.pattern,
              {{"image", image},
               {"checker", checker},
               {"gradient", gradient},
               {"noise", noise},
               {"turbulence", turbulence},
               {"marble", marble},
               {"wood", wood},
               {"dots", dots},
               {"mix", mix},
               {"attribute", attribute}});
  if (texture.pattern == image) {
    if (fields.find("type") == nullptr && fields.find("file") == nullptr)
      fields.fail_missing({"type", "file"});
    texture.bitmap = assets_.bitmap(fields.require("file"), false);
    // A float file has no curve for "color_space" to overrule.
    if (use == Use::color && (fields.find("color_space") == nullptr || texture.bitmap->linear))
      texture.bitmap = assets_.bitmap(fields.require("file"));
    if (use == Use::alpha && texture.bitmap->has_alpha) texture.channel = Texture::Channel::alpha;
    read_image_options(fields, texture);
  } else if (texture.pattern == gradient) {
    texture.wrap_u = texture.wrap_v = Texture::Wrap::clamp;
    read_wrapping(fields, texture);
  } else if (texture.pattern == mix) {
    Texture constant{.pattern = mix};
    const Json& amount = fields.require("amount");
    if (amount.is(Json::Kind::object)) {
      constant.high_map = nested(amount, use == Use::color ? use : Use::scalar, {}, constant.high);
    } else {
      constant.high = to_color(amount);
    }
    texture.amount = std::make_shared<const Texture>(std::move(constant));
  } else if (texture.pattern == attribute) {
    fields.read("attribute", texture.attribute);
  } else if (texture.pattern != checker && texture.pattern != dots) {
    read_noise_options(fields, texture);
  }
  if (texture.pattern != mix && texture.pattern != attribute) read_texture_space(fields, texture);
  fields.read("luminance", texture.luminance);
  if (texture.wrap_u != Texture::Wrap::border && texture.wrap_v != Texture::Wrap::border)
    assets_.refuse_idle(value.member("border"), R"(without "wrap": "border")");
  if (texture.projection != Texture::Projection::spherical &&
      texture.projection != Texture::Projection::cylindrical)
    assets_.refuse_idle(value.member("center"), "without a spherical or cylindrical projection");

  float strength = 1;
  fields.read("strength", strength, use == Use::map ? Range{} : ranges::not_negative);
  for (const auto& [key, end] : {std::pair("low", &texture.low), {"high", &texture.high}}) {
    if (const Json* given = fields.find(key); given != nullptr && given->is(Json::Kind::object)) {
      (end == &texture.low ? texture.low_map : texture.high_map) = nested(*given, use, range, *end);
      continue;
    }
    if (use == Use::color) {
      fields.read(key, *end);
    } else if (const Json* number = fields.find(key)) {
      *end = Vec3::all(to_number(*number)).as<float>();
    }
    require_in_range(value, max_component(*end) * double{strength}, range,
                     in_quotes(key) + " times \"strength\" ");
  }
  fields.finish();
  try {
    check_nesting(texture);
  } catch (const Error& error) {
    value.fail(error.what());
  }
  textures_.push_back(std::move(texture));
  return {strength, static_cast<int>(textures_.size() - 1)};
}

std::shared_ptr<const Texture> TextureReader::nested(const Json& value, Use use, Range range, Color& factor) {
  factor = Color::all(add(value, use, range).value);
  auto texture = std::make_shared<const Texture>(std::move(textures_.back()));
  textures_.pop_back();
  return texture;
}

Textured<Color> TextureReader::color(const Json& value) {
  if (!value.is(Json::Kind::object)) return {to_color(value)};
  const Textured<float> texture = add(value, Use::color);
  return {Color::all(texture.value), texture.texture};
}

Textured<float> TextureReader::scalar(const Json& value, Range range) {
  if (value.is(Json::Kind::object)) return add(value, Use::scalar, range);
  return {static_cast<float>(to_number(value, range))};
}

Textured<float> TextureReader::alpha(const Json& value) {
  return value.is(Json::Kind::object) ? add(value, Use::alpha, ranges::unit) : scalar(value, ranges::unit);
}

std::optional<Textured<float>> TextureReader::add_field(const Json& value) {
  float strength = 1;
  std::optional<Texture> texture = to_field_texture(value, assets_, strength);
  if (!texture) return std::nullopt;
  textures_.push_back(std::move(*texture));
  return {{strength, static_cast<int>(textures_.size() - 1)}};
}

void TextureReader::field(const Json& value, Textured<float>& target) {
  const auto own = add_field(value);
  target = own ? *own : scalar(value, value.is(Json::Kind::object) ? Range{} : ranges::not_negative);
}

void TextureReader::field(const Json& value, Textured<Color>& target) {
  const auto own = add_field(value);
  target = own ? Textured<Color>{Color::all(own->value), own->texture} : color(value);
}

part::Transfer TextureReader::transfer(const Json& value) {
  textures_.push_back(field_texture({.stops = to_transfer(value)}));
  return {static_cast<int>(textures_.size() - 1)};
}

Textured<float> TextureReader::map(const Json& value) {
  if (!value.is(Json::Kind::object)) value.fail_expecting(R"(a texture, such as {"file": "map.png"})");
  return add(value, Use::map);
}

}  // namespace glint
