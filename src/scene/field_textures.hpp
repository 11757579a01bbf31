#pragma once

#include "media/field.hpp"
#include "media/grid.hpp"
#include "scene/texture.hpp"

namespace glint {

inline Texture field_texture(MediumField field) {
  return {.pattern = Texture::Pattern::field,
          .projection = Texture::Projection::solid,
          .field = std::make_shared<const MediumField>(std::move(field))};
}

/// `placement` leads from the grid's own space to that of the medium's textures. It must be invertible.
inline Texture grid_texture(Grid grid, const Transform& placement) {
  Texture texture = field_texture({.grid = std::make_shared<const Grid>(std::move(grid))});
  texture.transform = placement.inverse();
  return texture;
}

}  // namespace glint
