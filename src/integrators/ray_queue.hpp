#pragma once

#include "bvh/trace.hpp"
#include "render/kernel.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Rays on their way, each for a different sample of the batch.
struct RayPacket {
  Rays rays;   ///< Directions have unit length.
  Rgb weight;  ///< How much a ray's colour counts in its sample.
  UInt slot;   ///< The sample's place in the batch.
  UInt media;  ///< A MediumStack.
  Float cone_width, cone_spread;
  /// What the integrator wants to remember of the way so far.
  Float history;
  Mask active;
  /// Lane i is for slot first_slot + i, or anywhere if this is negative.
  int first_slot;
};

/// The packets that one bounce of a batch makes. Full ones stay as they are, which keeps their rays
/// coherent; thin ones fill each other's empty lanes.
class RayQueue {
 public:
  RayQueue() : packets_(SampleBatch::capacity / lanes + 1) {}

  GLINT_INLINE std::span<const RayPacket> packets() const { return {packets_.data(), size_}; }
  GLINT_INLINE void clear() {
    size_ = 0;
    open_ = nullptr;
  }

  /// Fill this in, with at least one active ray, then call push().
  GLINT_INLINE RayPacket& next() { return packets_[size_]; }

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

 private:
  struct LaneMove {
    UInt sources;
    Mask targets;

    GLINT_INLINE void operator()(Float from, Float& into) const {
      into = select(targets, permute(from, sources), into);
    }
    GLINT_INLINE void operator()(UInt from, UInt& into) const {
      into = choose(targets, as_bits(permute(from_bits(from), sources)), into);
    }
    GLINT_INLINE void operator()(const Vec& from, Vec& into) const {
      (*this)(from.x, into.x);
      (*this)(from.y, into.y);
      (*this)(from.z, into.z);
    }
  };

  /// Queued rays all have the same t_min and t_max.
  GLINT_INLINE static void merge(const RayPacket& from, RayPacket& into) {
    UInt sources = 0U;
    const std::uint32_t were_free = ~bits(into.active);
    std::uint32_t free = were_free;
    for (const int lane : EachLane(from.active)) {
      sources.set(first(free), lane);
      free &= free - 1;
    }
    const Mask filled = mask_of(were_free & ~free);
    const LaneMove move{sources, filled};
    move(from.rays.origin, into.rays.origin);
    move(from.rays.direction, into.rays.direction);
    move(from.weight, into.weight);
    move(from.slot, into.slot);
    move(from.media, into.media);
    move(from.cone_width, into.cone_width);
    move(from.cone_spread, into.cone_spread);
    move(from.history, into.history);
    into.active |= filled;
    into.first_slot = -1;
  }

  Buffer<RayPacket> packets_;
  std::size_t size_ = 0;
  RayPacket* open_ = nullptr;
};

/// Queues for reuse.
class QueuePool {
 public:
  RayQueue* take() {
    if (free_.empty()) return all_.emplace_back(std::make_unique<RayQueue>()).get();
    RayQueue* queue = free_.back();
    free_.pop_back();
    return queue;
  }
  void give_back(RayQueue* queue) {
    queue->clear();
    free_.push_back(queue);
  }

 private:
  std::vector<std::unique_ptr<RayQueue>> all_;
  std::vector<RayQueue*> free_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
