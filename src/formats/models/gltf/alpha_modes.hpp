#pragma once

#include <map>

#include "formats/models/model.hpp"

namespace glint {

/// Applies glTF's alpha modes. Alpha is `factor` times that of the base colour's texture, which must be
/// decoded.
class AlphaModes {
 public:
  explicit AlphaModes(Model& model) : model_(model) {}

  /// Cuts the surface away where alpha is below `cutoff`.
  void mask(Material& material, float factor, float cutoff);
  /// Lets 1 - alpha of the light pass straight through.
  void blend(Material& material, float factor);

 private:
  /// A new texture from `clear` to `solid` by the alpha of the texture `colors`.
  int alpha_texture(int colors, float clear, float solid);

  Model& model_;
  std::map<const Bitmap*, std::shared_ptr<const Bitmap>> premultiplied_;
};

}  // namespace glint
