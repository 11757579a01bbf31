#include "bvh/beams.hpp"
#include "integrators/view/view.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// The points within `reach` of `middle` on each axis.
struct Spread {
  Vec3f middle, reach;

  Boxes<wide> box() const { return {middle - reach, middle + reach}; }
  /// By more than rounding moves a ray, and than Slabs lets it miss a box by.
  Spread widened() const {
    return {middle, reach + Vec3f::all(0x1p-17F * max_component(abs(middle) + reach))};
  }
};

/// The camera rays of some pixels, as aim_camera makes them: each goes from a point of `origins` by steps
/// within `steps`, which are no shorter than 1.
struct CameraBeam {
  Spread origins, steps;

  CameraBeam(const Lens& lens, const PixelArea& pixels) {
    const float overhang = lens.filter.overhang, aspect = lens.pixel_aspect;
    const Vec2f half{static_cast<float>(pixels.width) / 2, static_cast<float>(pixels.height) / 2};
    const Vec3f right = abs(lens.right), up = abs(lens.up);
    const Spread window{(lens.right * ((static_cast<float>(pixels.x) - lens.center.x + half.x) * aspect) +
                         lens.up * (lens.center.y - static_cast<float>(pixels.y) - half.y)) *
                            lens.pixel,
                        (right * ((half.x + overhang) * aspect) + up * (half.y + overhang)) * lens.pixel};
    if (lens.type == Camera::Type::orthographic) {
      const Spread loose = window.widened();  // Its sum with the eye may be far smaller than either.
      origins = {lens.eye + loose.middle, loose.reach};
      steps = {lens.forward - lens.right * lens.oblique.x - lens.up * lens.oblique.y, {}};
    } else {
      origins = {lens.eye, {}};
      steps = {lens.forward + window.middle, window.reach};
    }
    if (lens.radius > 0) {
      origins.reach = origins.reach + (right + up) * lens.radius;
      steps.reach = steps.reach + (right + up) * (lens.radius / lens.focus);
    }
    origins = origins.widened();
    steps = steps.widened();
  }

  /// Whether all start clear of the plane, and go away from it.
  bool leaves(const LoneRecord& plane) const {
    const float* field = plane.data() + Plane::Field::normal;
    const Vec3f normal{field[0], field[1], field[2]}, size = abs(normal);
    const float height = dot(normal, origins.middle) - plane[Plane::Field::height];
    return std::abs(height) > dot(size, origins.reach) &&
           std::copysign(1.0F, height) * dot(normal, steps.middle) > dot(size, steps.reach);
  }
};

bool meets_a_leaf(const Beams<wide>& beam, const Node& node) {
  const std::uint32_t slots = children_met(beam, node);
  for (const int slot : EachLane(slots)) {
    if (node.children[slot].is_leaf()) return true;
  }
  for (const int slot : EachLane(slots)) {
    if (meets_a_leaf(beam, node.children[slot].node())) return true;
  }
  return false;
}

}  // namespace

bool sees_nothing(const PreparedScene& scene, const PixelArea& pixels) {
  const Geometry& geometry = *scene.tables.geometry;
  const Camera::Type type = scene.lens.type;
  if (type != Camera::Type::perspective && type != Camera::Type::orthographic) return false;
  if (!geometry.solids.empty() || !scene.moments.empty()) return false;
  const CameraBeam beam(scene.lens, pixels);
  for (const LoneRecord& plane : geometry.planes) {
    if (!beam.leaves(plane)) return false;
  }
  const Spread ends{beam.origins.middle + beam.steps.middle * render_reach,
                    beam.origins.reach + beam.steps.reach * render_reach};
  if (!is_finite(abs(ends.middle) + ends.reach)) return false;
  return geometry.tree.empty() || !meets_a_leaf({beam.origins.box(), ends.box()}, geometry.tree.root.node());
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
