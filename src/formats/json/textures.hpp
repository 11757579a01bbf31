#pragma once

#include "formats/json/assets.hpp"
#include "formats/json/convert.hpp"

namespace glint {

/// Reads the values of a material, each of which may be a texture, and adds the textures to a list.
class TextureReader {
 public:
  TextureReader(std::vector<Texture>& textures, Assets& assets) : textures_(textures), assets_(assets) {}

  Textured<Color> color(const Json& value);
  Textured<float> scalar(const Json& value, Range range);
  /// Like scalar, but an image gives its alpha channel if it has one.
  Textured<float> alpha(const Json& value);
  /// For bump, displacement and normal maps, where a constant would do nothing.
  Textured<float> map(const Json& value);
  /// Throughout a medium, where a formula or a grid will do too, and a texture may dip below 0.
  void field(const Json& value, Textured<float>& target);
  void field(const Json& value, Textured<Color>& target);
  part::Transfer transfer(const Json& value);

 private:
  enum class Use { color, scalar, alpha, map };

  Textured<float> add(const Json& value, Use use, Range range = {});
  /// A texture within another, and the factor that its `strength` gives.
  std::shared_ptr<const Texture> nested(const Json& value, Use use, Range range, Color& factor);

  std::optional<Textured<float>> add_field(const Json& value);

  std::vector<Texture>& textures_;
  Assets& assets_;
};

}  // namespace glint
