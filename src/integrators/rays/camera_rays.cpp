#include "integrators/rays/batch_trace.hpp"
#include "shading/cube_faces.hpp"
#include "shading/enclosure.hpp"
#include "simd/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// From a pixel's corner.
GLINT_INLINE Float filtered_offset(const std::vector<float>& offsets, Float random) {
  if (offsets.empty()) return random;
  const Float place = random * static_cast<float>(offsets.size() - 1);
  const UInt step = to_integer(place);
  Float low = 0.0F, high = 0.0F;
  for (int lane = 0; lane < lanes; ++lane) {
    low.set(lane, offsets[step[lane]]);
    high.set(lane, offsets[step[lane] + 1]);
  }
  return 0.5F + mix(low, high, fraction(place));
}

HWY_NOINLINE Point2 signed_offsets(const BatchTrace& trace, const RayPacket& packet) {
  const FilterTable& filter = trace.scene.lens.filter;
  Sampler sampler = trace.sampler(packet, 0);
  std::uint32_t negative = 0;
  for (const int lane : EachLane(packet.active)) {
    const FilterTable::Turn turn = filter.turn_of(sampler.index[lane], trace.scene.settings.samples);
    sampler.index.set(lane, turn.rank);
    if (turn.is_negative) negative |= 1U << lane;
  }
  Point2 within = sampler.draw(Use::pixel);
  for (const int lane : EachLane(packet.active)) {
    const Vec2f place = filter.place((negative >> lane & 1) != 0, {within.u[lane], within.v[lane]});
    within.u.set(lane, place.x);
    within.v.set(lane, place.y);
  }
  return within;
}

/// In the camera's frame, where -z is ahead. `column` is the pixel's, so that its samples stay on one face.
LaneVec cube_direction(const Lens& lens, Float column, Float x, Float y) {
  const float side = lens.cube_face < 0 ? lens.size.x / 6 : lens.size.x;
  const Float place = lens.cube_face < 0 ? floor((column + 0.5F) / side) : 0.0F;
  const Float face = place + static_cast<float>(std::max(lens.cube_face, 0));
  const Float across = 2.0F * (x / side - place) - 1.0F;
  const Float upward = 1.0F - 2.0F * y / lens.size.y;
  LaneVec direction = Vec3f{0, 0, -1};
  for (std::size_t i = 0; i < cube_faces.size(); ++i) {
    const CubeFace& axes = cube_faces[i];
    direction =
        select(equal(face, static_cast<float>(i)),
               LaneVec(axes.forward) + LaneVec(axes.right) * across + LaneVec(axes.up) * upward, direction);
  }
  return direction;
}

HWY_NOINLINE void aim_panorama(const Lens& lens, Float column, Float x, Float y, Rays& rays) {
  const LaneVec local = lens.type == Camera::Type::cube
                            ? cube_direction(lens, column, x, y)
                            : panorama_direction({x / lens.size.x, 1.0F - y / lens.size.y});
  rays = {lens.eye, normalized(Frame{lens.right, lens.up, -lens.forward}.to_world(local)), lens.near,
          lens.far};
}

GLINT_INLINE void aim_camera(const BatchTrace& trace, int first_slot, RayPacket& packet) {
  const Lens& lens = trace.scene.lens;
  SampleBatch& batch = trace.batch;
  start_packet(first_slot, batch.size, packet);
  packet.cone_width = lens.cone_width;
  packet.cone_spread = lens.cone_spread;
  store_planes(zero(), batch.color, first_slot);

  const Float column = to_float(UInt::load(batch.x + first_slot));
  Point2 within{0.5F, 0.5F};
  if (trace.has_signed_samples()) {
    within = signed_offsets(trace, packet);
  } else if (trace.spreads_samples()) {
    const Point2 random = trace.sampler(packet, 0).draw(Use::pixel);
    within = {filtered_offset(lens.filter.x.above, random.u), filtered_offset(lens.filter.y.above, random.v)};
  }
  const Float row = to_float(UInt::load(batch.y + first_slot));
  if (lens.type == Camera::Type::equirectangular || lens.type == Camera::Type::cube) {
    return aim_panorama(lens, column, column + within.u, row + within.v, packet.rays);
  }

  const LaneVec on_window =
      LaneVec(lens.right) * ((column - lens.center.x + within.u) * (lens.pixel * lens.pixel_aspect)) +
      LaneVec(lens.up) * ((lens.center.y - row - within.v) * lens.pixel);
  LaneVec origin = lens.eye;
  LaneVec step = LaneVec(lens.forward) + on_window;  // One unit deep.
  if (lens.type == Camera::Type::orthographic) {
    origin += on_window;
    step = lens.forward - lens.right * lens.oblique.x - lens.up * lens.oblique.y;
  }
  if (lens.radius > 0 && trace.sampling != Sampling::center) {
    const LaneVec on_disc = cosine_direction(trace.sampler(packet, 0).draw(Use::lens));
    const LaneVec on_lens = (LaneVec(lens.right) * on_disc.x + LaneVec(lens.up) * on_disc.y) * lens.radius;
    origin += on_lens;
    step = step - on_lens * (1 / lens.focus);
  }
  const Float stretch = length(step);
  packet.rays = {origin, step * (1.0F / stretch), lens.near * stretch, min(lens.far * stretch, render_reach)};
}

}  // namespace

void start_at_camera(const BatchTrace& trace, int first_slot, RayPacket& packet) {
  aim_camera(trace, first_slot, packet);
  if (const std::optional<std::uint32_t> media = trace.survey.outlook.media) {
    packet.media = *media;
    return;
  }
  trace.take_up(packet);
  const Rays& rays = packet.rays;
  packet.media =
      enclosing_media(trace.scene.tables, rays.origin + rays.direction * rays.t_min, packet.active);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
