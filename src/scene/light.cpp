#include "scene/light.hpp"

#include "scene/photometry.hpp"

namespace glint {

void Light::orient(const Vec3& right, const Vec3& top, const Vec3& forward) {
  direction = normalized(forward);
  up = normalized(top);
  mirrored = dot(cross(forward, top), right) < 0;
}

Transform Light::to_pattern() const {
  Vec3 right = cross(direction, normalized(up));
  // A lamp that hangs straight down has +x to its right.
  right = length(right) > 1e-9 ? normalized(right) : perpendicular(direction);
  return Transform::from_rows(mirrored ? -right : right, cross(right, direction), direction);
}

double Light::pattern_reach() const {
  const bool is_slide = image && image->shape == LightImage::Shape::slide;
  return std::min(is_slide ? std::atan(std::hypot(image->half_width, image->half_height)) : pi,
                  photometry ? radians(photometry->reach) : pi);
}

void Environment::add(Environment other) {
  if (type == Type::color && color * strength == Color{}) {
    *this = std::move(other);
  } else if (type == Type::color && other.type == Type::color) {
    *this = {.color = color * strength + other.color * other.strength};
  } else {
    if (type != Type::sum || strength != 1 || rotation != Transform{})
      *this = {.type = Type::sum, .parts = {*this}};
    parts.push_back(std::move(other));
  }
}

}  // namespace glint
