#pragma once

#include "bvh/trace.hpp"
#include "integrators/sample_tracer.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Rays on their way, each for a different sample of the batch. An integrator derives its own packet, to
/// remember more of their way. That has a `move_own(from, move)`, which applies a LaneMove or LaneGather to
/// the further members.
struct RayPacket {
  Rays rays;   ///< Directions have unit length.
  Rgb weight;  ///< How much a ray's colour counts in its sample.
  UInt slot;   ///< The sample's place in the batch.
  UInt media;  ///< A MediumStack.
  Float cone_width, cone_spread;
  Mask active;
  /// Lane i is for slot first_slot + i, or anywhere if this is negative.
  int first_slot;
};

/// Copies some lanes of one packet to empty lanes of another.
struct LaneMove {
  UInt sources;
  Mask targets;

  GLINT_INLINE void operator()(Float from, Float& into) const {
    into = select(targets, permute(from, sources), into);
  }
  GLINT_INLINE void operator()(UInt from, UInt& into) const {
    into = choose(targets, as_bits(permute(from_bits(from), sources)), into);
  }
  GLINT_INLINE void operator()(const LaneVec& from, LaneVec& into) const {
    (*this)(from.x, into.x);
    (*this)(from.y, into.y);
    (*this)(from.z, into.z);
  }
};

/// Moves all but the rays' ranges.
template <typename Packet, typename Move = LaneMove>
GLINT_INLINE void move_rays(const Packet& from, Packet& into, const Move& move) {
  move(from.rays.origin, into.rays.origin);
  move(from.rays.direction, into.rays.direction);
  move(from.weight, into.weight);
  move(from.slot, into.slot);
  move(from.media, into.media);
  move(from.cone_width, into.cone_width);
  move(from.cone_spread, into.cone_spread);
  into.move_own(from, move);
  into.active |= move.targets;
}

/// The packets that one bounce of a batch makes. Full ones stay as they are, which keeps their rays
/// coherent; thin ones fill each other's empty lanes.
template <typename Packet>
class RayQueue {
 public:
  static constexpr std::size_t capacity = SampleBatch::capacity / lanes;

  RayQueue() : packets_(capacity + 1) {}

  GLINT_INLINE std::span<const Packet> packets() const { return {packets_.data(), size_}; }
  GLINT_INLINE void clear() {
    size_ = 0;
    open_ = nullptr;
  }

  /// Fill this in, with at least one active ray, then call push().
  GLINT_INLINE Packet& next() { return packets_[size_]; }

  GLINT_INLINE void push() {
    const int rays = count(next().active);
    if (rays > lanes * 3 / 4) {
      ++size_;
    } else if (open_ != nullptr && count(open_->active) + rays <= lanes) {
      merge(next(), *open_);
    } else {
      open_ = &packets_[size_++];
    }
  }

  /// Like push(), for a packet that must not merge, as its rays have ranges of their own.
  GLINT_INLINE void push_whole() { ++size_; }

 private:
  /// Queued rays all have the same t_min and t_max.
  GLINT_INLINE static void merge(const Packet& from, Packet& into) {
    UInt sources = 0U;
    const std::uint32_t were_free = ~bits(into.active);
    std::uint32_t free = were_free;
    for (const int lane : EachLane(from.active)) {
      sources.set(first(free), lane);
      free &= free - 1;
    }
    const Mask filled = mask_of(were_free & ~free);
    move_rays(from, into, {sources, filled});
    into.first_slot = -1;
  }

  Buffer<Packet> packets_;
  std::size_t size_ = 0;
  Packet* open_ = nullptr;
};

/// Queues for reuse.
template <typename Packet>
class QueuePool {
 public:
  RayQueue<Packet>* take() {
    if (free_.empty()) return all_.emplace_back(std::make_unique<RayQueue<Packet>>()).get();
    RayQueue<Packet>* queue = free_.back();
    free_.pop_back();
    return queue;
  }
  void give_back(RayQueue<Packet>* queue) {
    queue->clear();
    free_.push_back(queue);
  }

 private:
  std::vector<std::unique_ptr<RayQueue<Packet>>> all_;
  std::vector<RayQueue<Packet>*> free_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
