#include "formula/formula.hpp"
#include "shading/lookups.hpp"
#include "shading/volumes/matter.hpp"

namespace glint::volumes {
namespace {

/// A medium has no surface to have coordinates.
std::shared_ptr<const TextureRecord> throughout_solid(TextureRecord texture) {
  if (texture.projection == Texture::Projection::uv) texture.projection = Texture::Projection::solid;
  for (auto* inner : {&texture.low_record, &texture.high_record, &texture.amount_record}) {
    if (*inner) *inner = throughout_solid(**inner);
  }
  return std::make_shared<const TextureRecord>(std::move(texture));
}

/// Of all channels, everywhere.
Interval texture_range(const Texture& texture) {
  Interval share = texture.amount ? texture_range(*texture.amount) : Interval{0, 1};
  if (texture.bitmap) {
    share.high = std::max(1.0F, max_component(texture.border));
    for (const float value : texture.bitmap->floats) {
      if (value == value) share = hull(share, {value, value}).within(1e15);
    }
  }
  const auto end = [](Color color, const std::shared_ptr<const Texture>& map) {
    return Interval{-max_component(-color), max_component(color)} *
           (map ? texture_range(*map) : Interval{1, 1});
  };
  const auto mixed = [low = end(texture.low, texture.low_map), high = end(texture.high, texture.high_map)](
                         double t) { return low * (1 - t) + high * t; };
  return hull(mixed(share.low), mixed(share.high));
}

}  // namespace

Source::Source(std::shared_ptr<const Grid> grid, const Transform& from_cells) : grid_(std::move(grid)) {
  if (grid_) to_own_ = grid_->placement.inverse() * from_cells;
  rounded_to_own_ = FloatTransform(to_own_);
}

Source::Source(const TextureRecord& texture, const Transform& from_cells) {
  if (texture.field) {
    *this = Source(texture.field->grid, texture.transform * from_cells);
    formula_ = texture.field->formula;
    if (formula_) to_own_ = texture.transform * from_cells;
  } else {
    pattern_ = throughout_solid(texture);
    pattern_range_ = texture_range(texture);
    rounded_to_own_ = FloatTransform(from_cells);
    return;
  }
  low_ = texture.low;
  span_ = texture.high - texture.low;
}

Color Source::at(Vec3f place) const {
  if (formula_) {
    const double value = value_at(*formula_, to_own_.point(place.as<double>()));
    return low_ + span_ * (value == value ? static_cast<float>(std::clamp(value, -1e15, 1e15)) : 0);
  }
  if (!*this) return Color::all(1);
  const Vec3f own = rounded_to_own_.vector(place) + rounded_to_own_.offset;
  // Every instruction set gives the same colour, and this one wastes no lanes.
  if (pattern_) return GLINT_BUILT_SCALAR::read_solid_texture(*pattern_, own);
  return low_ + span_ * grid_->at(own);
}

Interval Source::range_within(const Bounds& cell) const {
  if (!*this) return {1, 1};
  Interval range = pattern_range_;
  if (grid_) range = grid_->range_within(cell.transformed(to_own_));
  if (formula_) {
    const auto bounds_of_part = [&](const Bounds& part) {
      const Bounds region = part.transformed(to_own_);
      const FormulaBounds found = bounds_between(*formula_, region.low, region.high);
      if (found.domain == Domain::nowhere) return Interval{0, 0};
      return (found.domain == Domain::in_parts ? hull(found.value, {0, 0}) : found.value).within(1e15);
    };
    range = bounds_of_part(cell);
    // The bounds of its eighths are tighter.
    for (int i = 0; i < 8 && (i > 0 || range.high > 0); ++i) {
      const Interval part =
          bounds_of_part({min(cell.center(), cell.corner(i)), max(cell.center(), cell.corner(i))});
      range = i == 0 ? part : hull(range, part);
    }
  }
  return hull(hull(range * span_.x + low_.x, range * span_.y + low_.y), range * span_.z + low_.z);
}

bool Source::is_grey() const {
  return low_ == Color::all(low_.x) && span_ == Color::all(span_.x) && !(grid_ && grid_->channels() > 1) &&
         !(pattern_ && pattern_->any_within([](const Texture& each) {
           return each.bitmap || each.low != Color::all(each.low.x) || each.high != Color::all(each.high.x);
         }));
}

}  // namespace glint::volumes
