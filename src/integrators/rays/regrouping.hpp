#pragma once

#include "integrators/rays/ray_queue.hpp"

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

/// Makes a packet of the first `lanes` of RayOrder's places, or of all if there are fewer. Their ranges must
/// be whole.
template <typename Packet>
GLINT_INLINE void gather(std::span<const Packet> queued, std::span<const std::uint32_t> places,
                         Packet& into) {
  into.active = no_lanes();
  into.first_slot = -1;
  into.rays.t_min = 0.0F;
  into.rays.t_max = render_reach;
  const Mask filled = first_lanes(static_cast<int>(std::min<std::size_t>(places.size(), lanes)));
  move_rays(queued[0], into, LaneGather{places.data(), filled});
}

/// Calls visit(packet) for full packets of the queued rays, in which neighbours are alike.
template <typename Packet, typename Visit>
GLINT_INLINE void regroup(std::span<const Packet> packets, const Visit& visit) {
  RayOrder order;
  for (std::size_t i = 0; i < packets.size(); ++i) order.add(packets[i], i * sizeof(Packet));
  const std::span<const std::uint32_t> places = order.sorted();
  for (std::size_t start = 0; start < places.size(); start += lanes) {
    Packet packet;
    gather(packets, places.subspan(start), packet);
    visit(packet);
  }
}

/// Whether the rays start far apart or go different ways, as they do from the edge of a mirror.
bool has_parted(const RayPacket& packet);

/// The packets of one queue, in the order in which to trace them.
template <typename Packet>
class Lineup {
 public:
  GLINT_INLINE std::span<const Packet* const> packets() const { return {packets_, size_}; }

  GLINT_INLINE void add(std::span<const Packet> packets) {
    for (const Packet& packet : packets) packets_[size_++] = &packet;
  }

  /// The same, but the rays of packets that have parted are sorted into new ones, which `spare` holds.
  HWY_NOINLINE void add_regrouped(std::span<const Packet> packets, RayQueue<Packet>& spare) {
    std::size_t parted[RayQueue<Packet>::capacity], parted_count = 0;
    for (std::size_t i = 0; i < packets.size(); ++i) {
      if (has_parted(packets[i])) {
        parted[parted_count++] = i;
      } else {
        packets_[size_++] = &packets[i];
      }
    }
    if (parted_count < fewest_parted) {
      for (const std::size_t i : std::span(parted, parted_count)) packets_[size_++] = &packets[i];
      return;
    }
    RayOrder order;
    for (const std::size_t i : std::span(parted, parted_count)) order.add(packets[i], i * sizeof(Packet));
    const std::span<const std::uint32_t> places = order.sorted();
    for (std::size_t start = 0; start < places.size(); start += lanes) {
      gather(packets, places.subspan(start), spare.next());
      spare.push_whole();
    }
    add(spare.packets());
  }

 private:
  /// Fewer have too little to trade.
  static constexpr std::size_t fewest_parted = 4;

  const Packet* packets_[RayQueue<Packet>::capacity];
  std::size_t size_ = 0;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
