#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/pbrt/context.hpp"
#include "image/bitmap.hpp"
#include "scene/keyframes.hpp"

namespace glint::pbrt {
namespace {

using Pattern = Texture::Pattern;

bool is_ever_clear(const Bitmap& bitmap) {
  for (std::size_t i = 3; bitmap.has_alpha && i < bitmap.bytes.size() + bitmap.floats.size(); i += 4) {
    if (bitmap.bytes.empty() ? bitmap.floats[i] != 1 : bitmap.bytes[i] != 255) return true;
  }
  return false;
}

std::shared_ptr<const Bitmap> painted(int side, const std::function<Color(int x, int y)>& color_at) {
  Bitmap bitmap{.width = side, .height = side, .linear = true};
  for (int y = side - 1; y >= 0; --y) {
    for (int x = 0; x < side; ++x) {
      const Color color = color_at(x, y);
      bitmap.floats.insert(bitmap.floats.end(), {color.x, color.y, color.z, 1});
    }
  }
  return std::make_shared<const Bitmap>(std::move(bitmap));
}

class TextureMaker {
 public:
  TextureMaker(Context& context, const Definition& definition)
      : context_(context),
        given_(definition.statement),
        transform_(definition.transform),
        is_float_(given_.words[1] == "float") {}

  Tint make() {
    const std::string_view kind = given_.kind();
    foreign::Palette& palette = context_.palette;
    if (kind == "constant") return input("value", 1);
    if (kind == "imagemap") return image_map();
    if (kind == "bilerp" || kind == "uv") return ramp();
    if (kind == "fbm" || kind == "wrinkled" || kind == "windy" || kind == "marble") return noise();
    if (kind == "scale") {
      const Tint first = input(context_.is_version_3 ? "tex1" : "tex", 1);
      return palette.product(first, context_.is_version_3 ? input("tex2", 1) : factor("scale", 1));
    }
    if (kind == "mix" || kind == "directionmix") {
      if (kind != "mix") warn("\"directionmix\" is approximated by an even mix");
      given_.ignore({"dir"});
      const Tint first = input("tex1", 0), second = input("tex2", 1);
      return palette.mix(first, second, factor("amount", 0.5F));
    }
    if (kind == "checkerboard") {
      Texture placed = given_.integer("dimension", 2, {2, 3}) == 3 ? in_space() : on_surface();
      if (given_.text("aamode") == "none") placed.filter = Texture::Filter::bilinear;
      const Tint even = input("tex1", 1);
      return palette.checkerboard(placed, even, input("tex2", 0));
    }
    if (kind == "dots") {
      warn("the dots lie in other cells than pbrt's");
      Texture dots = on_surface();
      dots.pattern = Pattern::dots;
      const Tint outside = input("outside", 0), inside = input("inside", 1);
      return palette.between(dots, outside, inside);
    }
    warn(fmt::format("grey stands in for the texture {}", quoted_word(kind)));
    for (const Parameter& parameter : given_.parameters) parameter.is_read = true;
    return {Color::all(0.5F)};
  }

 private:
  void warn(const std::string& cause) { context_.warn(given_.place, cause); }

  Tint factor(std::string_view name, float fallback) {
    const Tint grey = foreign::Palette::grey(find_number(context_, given_, name).value_or(Number{fallback}));
    // An image that serves as a number must not lend its colours.
    return is_float_ ? grey : foreign::Palette::grey(context_.palette.number(grey, true));
  }
  Tint input(std::string_view name, float fallback) {
    return is_float_ ? factor(name, fallback)
                     : find_tint(context_, given_, name).value_or(Tint{Color::all(fallback)});
  }

  Texture in_space() {
    if (!is_usable(transform_)) given_.place.fail("the transform of this texture is flat, or out of range");
    context_.dependence.space = true;
    return {.projection = Texture::Projection::solid, .transform = transform_.inverse() * context_.to_world};
  }

  Texture on_surface() {
    const std::string mapping = given_.text("mapping", "uv");
    if (mapping == "spherical" || mapping == "cylindrical") {
      warn("this mapping turns about the object's own axis, wherever the texture's points");
      Texture round = in_space();
      const Transform frame = round.transform;
      if (is_usable(frame)) round.center = frame.inverse().offset;
      if (mapping == "spherical") {
        round.projection = Texture::Projection::spherical;
        round.transform = Transform::from_rows({0, -1, 0}, {1, 0, 0}, {0, 0, 1}, {1, 0, 0});
      } else {
        round.projection = Texture::Projection::cylindrical;
        round.transform =
            Transform::translation({0.5, 0, 0}) * Transform::scaling({1, length(frame.column(1)), 1});
      }
      return round;
    }
    const Vec3 shift{given_.number("udelta", 0), given_.number("vdelta", 0)};
    if (mapping == "planar") {
      Texture flat = in_space();
      flat.projection = Texture::Projection::planar;
      flat.transform =
          Transform::from_rows(given_.triple("v1", {1, 0, 0}), given_.triple("v2", {0, 1, 0}), {}, shift) *
          (context_.is_version_3 ? context_.to_world : flat.transform);
      return flat;
    }
    if (mapping != "uv") given_.place.fail(fmt::format("there is no mapping {}", quoted_word(mapping)));
    context_.dependence.uv = true;
    return {.transform = Transform::translation(shift) *
                         Transform::scaling({given_.number("uscale", 1), given_.number("vscale", 1), 1})};
  }

  void set_encoding(const std::string& extension, Texture& texture) {
    if (context_.is_version_3) {
      texture.srgb = given_.boolean("gamma", extension == ".png" || extension == ".tga");
      return;
    }
    // Version 4 takes all other files of 8 bits for sRGB, whatever it is told.
    const std::string encoding = given_.text("encoding", "sRGB");
    texture.srgb = encoding != "linear" || extension != ".png";
    if (encoding != "linear" && encoding != "sRGB" && extension == ".png")
      warn(fmt::format("sRGB stands in for the encoding {}", quoted_word(encoding)));
  }

  Tint image_map() {
    Texture texture = on_surface();
    const Parameter& name = given_.require("filename", type::string);
    const std::string extension = lowercase_extension(name.word()), wrap = given_.text("wrap", "repeat");
    set_encoding(extension, texture);
    given_.ignore({"maxanisotropy", "trilinear"});
    if (given_.text("filter") == "point") texture.filter = Texture::Filter::nearest;
    texture.wrap_u = texture.wrap_v = wrap == "repeat"  ? Texture::Wrap::repeat
                                      : wrap == "black" ? Texture::Wrap::border
                                                        : Texture::Wrap::clamp;
    if (wrap != "repeat" && wrap != "black" && wrap != "clamp")
      warn(fmt::format("\"clamp\" stands in for the wrap {}", quoted_word(wrap)));
    const float scale = tamed(given_.number("scale", 1));
    const bool inverts = given_.boolean("invert", false);
    const bool may_be_alpha =
        is_float_ && !context_.is_version_3 && (extension == ".png" || extension == ".exr");
    texture.bitmap = context_.image(name, may_be_alpha);
    if (!texture.bitmap) return {Color::all(is_float_ ? scale : scale / 2)};
    if (may_be_alpha && is_ever_clear(*texture.bitmap)) texture.channel = Texture::Channel::alpha;
    if (inverts) {
      texture.low = Color::all(1);
      texture.high = Color::all(1 - scale);
    }
    Tint tint = context_.palette.add(texture);
    if (is_float_) tint = foreign::Palette::grey(context_.palette.number(tint, context_.is_version_3));
    if (!inverts) tint.value = tint.value * scale;
    return tint;
  }

  Tint ramp() {
    Texture texture = on_surface();
    texture.filter = Texture::Filter::bilinear;
    if (given_.kind() == "uv") {
      constexpr int side = 256;
      texture.bitmap = painted(side, [](int x, int y) {
        return Vec3{(x + 0.5) / side, (y + 0.5) / side}.as<float>();
      });
    } else {
      texture.bitmap = painted(
          2, [&](int x, int y) { return input(fmt::format("v{}{}", x, y), static_cast<float>(y)).value; });
      // The corners are the centres of the texels.
      texture.transform =
          Transform::translation({0.25, 0.25, 0}) * Transform::scaling({0.5, 0.5, 1}) * texture.transform;
      texture.wrap_u = texture.wrap_v = Texture::Wrap::clamp;
    }
    return context_.palette.add(texture);
  }

  Tint noise() {
    const std::string_view kind = given_.kind();
    warn(fmt::format("{} is approximated by glint's own noise", quoted_word(kind)));
    Texture texture = in_space();
    texture.octaves = std::min(given_.integer("octaves", kind == "windy" ? 6 : 8, {1, 1e6}), 12);
    given_.ignore({"roughness"});
    texture.pattern = kind == "wrinkled" ? Pattern::turbulence
                      : kind == "marble" ? Pattern::marble
                                         : Pattern::noise;
    // Waves times the mean strength of the wind.
    if (kind == "windy") texture.high = Color::all(0.25F);
    if (texture.pattern == Pattern::noise) texture.low = -texture.high;
    if (kind == "marble") {
      // pbrt's veins lie 2 pi apart along y.
      const double turns = given_.number("scale", 1) / (2 * pi);
      texture.transform =
          Transform::from_rows({0, turns, 0}, {0, 0, turns}, {turns, 0, 0}) * texture.transform;
      texture.distortion = tamed(given_.number("variation", 0.2));
      texture.low = {0.6F, 0.6F, 0.7F};
      texture.high = {0.87F, 0.87F, 0.9F};
    }
    return context_.palette.add(texture);
  }

  Context& context_;
  const Statement& given_;
  const Transform& transform_;
  bool is_float_;
};

Tint tint_of(Context& context, Definition& texture) {
  context.update(texture, "texture", [&] { texture.tint = TextureMaker(context, texture).make(); });
  return texture.tint;
}

}  // namespace

Number number_of(Context& context, Definition& float_texture) {
  const Tint grey = tint_of(context, float_texture);
  return {tamed(grey.value.x), grey.texture};
}

std::optional<Tint> find_tint(Context& context, const Statement& statement, std::string_view name) {
  const Parameter* given = statement.find(name, type::color | type::texture);
  if (given == nullptr) return std::nullopt;
  if (given->type != type::texture) return Tint{context.reflectance(*given)};
  const Tint tint =
      tint_of(context, *(given->color_texture->is_defined ? given->color_texture : given->float_texture));
  return Tint{tamed_color(tint.value.as<double>()), tint.texture};
}

std::optional<Number> find_number(Context& context, const Statement& statement, std::string_view name) {
  const Parameter* given = statement.find(name, type::number | type::texture);
  if (given == nullptr) return std::nullopt;
  if (given->type != type::texture) return Number{tamed(given->exactly(1)[0])};
  if (given->float_texture->is_defined) return number_of(context, *given->float_texture);
  return context.palette.number(tint_of(context, *given->color_texture));
}

}  // namespace glint::pbrt
