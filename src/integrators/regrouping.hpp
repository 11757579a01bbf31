#pragma once

#include "integrators/ray_queue.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Sorts the rays of a queue by where they start and where they go.
class RayOrder {
 public:
  /// `place` is how many bytes the packet lies after the queue's first.
  void add(const RayPacket& packet, std::size_t place);
  /// There must be some. The rays in order, each as the place of its packet plus that of its lane in a Float.
  /// The last is repeated after their end, to fill a packet.
  std::span<const std::uint32_t> sorted();

 private:
  static constexpr std::size_t capacity = SampleBatch::capacity + lanes;

  std::uint32_t keys_[capacity], places_[capacity];
  std::size_t size_ = 0;
};

/// As LaneMove, with each lane from a packet of its own. `from` is a member of the queue's first packet.
struct LaneGather {
  const std::uint32_t* places;
  Mask targets;

  template <typename Lanes>
  GLINT_INLINE void operator()(const Lanes& from, Lanes& into) const {
#pragma GCC unroll 8
    for (int lane = 0; lane < lanes; ++lane)
      write_lane(&into, lane,
                 read_lane<std::uint32_t>(reinterpret_cast<const std::byte*>(&from) + places[lane], 0));
  }
  GLINT_INLINE void operator()(const LaneVec& from, LaneVec& into) const {
    (*this)(from.x, into.x);
    (*this)(from.y, into.y);
    (*this)(from.z, into.z);
  }
};

/// Calls visit(packet) for full packets of the queued rays, in which neighbours are alike.
template <typename Packet, typename Visit>
GLINT_INLINE void regroup(std::span<const Packet> packets, const Visit& visit) {
  RayOrder order;
  for (std::size_t i = 0; i < packets.size(); ++i) order.add(packets[i], i * sizeof(Packet));
  const std::span<const std::uint32_t> places = order.sorted();
  for (std::size_t start = 0; start < places.size(); start += lanes) {
    Packet packet;
    packet.active = no_lanes();
    packet.first_slot = -1;
    packet.rays.t_min = 0.0F;
    packet.rays.t_max = render_reach;
    const Mask filled = first_lanes(static_cast<int>(std::min<std::size_t>(places.size() - start, lanes)));
    move_rays(packets[0], packet, LaneGather{&places[start], filled});
    visit(packet);
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
