#pragma once

#include "bvh/ray_times.hpp"
#include "integrators/observer.hpp"
#include "integrators/rays/regrouping.hpp"
#include "shading/medium_stack.hpp"
#include "shading/sampler.hpp"
#include "shading/sight.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A packet's place in its samples' ray trees.
struct TreePlace {
  RayKind kind;
  int depth;
  std::uint32_t stream;           ///< For the Sampler.
  int layer = 0;                  ///< How many blended surfaces its rays have already gone on behind.
  bool reflected_before = false;  ///< Anywhere on the way from the root.
};

/// That, and where its children go.
template <typename Packet>
struct Generation : TreePlace {
  RayQueue<Packet>* reflected;
  RayQueue<Packet>* refracted;
  RayQueue<Packet>* behind;  ///< For the same rays, which go on at the same depth.
};

GLINT_INLINE Rgb load_planes(const Samples::Plane* planes, int slot) {
  return {Float::load(&planes[0][slot]), Float::load(&planes[1][slot]), Float::load(&planes[2][slot])};
}

GLINT_INLINE void store_planes(const Rgb& values, Samples::Plane* planes, int slot) {
  values.x.store(&planes[0][slot]);
  values.y.store(&planes[1][slot]);
  values.z.store(&planes[2][slot]);
}

/// Adds to three planes, for those of the packet's samples that are in `where`.
GLINT_INLINE void add_to_planes(Samples::Plane* planes, const RayPacket& packet, Mask where,
                                const Rgb& color) {
  if (const int slot = packet.first_slot; slot >= 0) {
    const Rgb before = load_planes(planes, slot);
    return store_planes(select(where, before + color, before), planes, slot);
  }
  for (const int lane : EachLane(where)) {
    const std::uint32_t slot = packet.slot[lane];
    planes[0][slot] += color.x[lane];
    planes[1][slot] += color.y[lane];
    planes[2][slot] += color.z[lane];
  }
}

/// One batch of samples being traced.
struct BatchTrace : TraceTask {
  SampleBatch& batch;
  Observer* observer = nullptr;
  RayCounts& counts = batch.counts;

  /// Without an observer, this is one branch that is never taken.
  template <typename Event, typename... Facts>
  GLINT_INLINE void tell(Event Observer::*event, const Facts&... facts) const {
    if (observer != nullptr) [[unlikely]]
      (observer->*event)(facts...);
  }

  /// Of one value for each sample, those of the packet's.
  template <typename T, typename Lanes = std::conditional_t<std::is_same_v<T, float>, Float, UInt>>
  GLINT_INLINE static Lanes read(const T* values, const RayPacket& packet) {
    if (packet.first_slot >= 0) return Lanes::load(values + packet.first_slot);
    Lanes result = T{};
    for (const int lane : EachLane(packet.active)) result.set(lane, values[packet.slot[lane]]);
    return result;
  }

  /// Call before any ray is sent for the packet.
  GLINT_INLINE void take_up(const RayPacket& packet) const {
    if (scene.tables.geometry->glides) [[unlikely]]
      ray_times() = read(batch.times.data(), packet);
  }

  GLINT_INLINE Sampler sampler(const RayPacket& packet, std::uint32_t stream) const {
    return {hash(read(batch.x, packet) | read(batch.y, packet) << 16) + hash(scene.settings.seed),
            read(batch.index, packet), stream};
  }

  /// For rays that stop at a blended surface by chance. `looking` is as in Sight, and the other rays only
  /// glance.
  GLINT_INLINE Sight random_sight(const RayPacket& packet, const TreePlace& place, Mask looking) const {
    const bool blends = scene.tables.uses(feature::blended);
    return {place.depth == 0 && scene.lens.cull_backfaces,
            looking,
            blends ? sampler(packet, place.stream).draw(Use::layer).u : 0.0F,
            nullptr,
            except(packet.active, looking),
            mix_choice(packet, place)};
  }
  GLINT_INLINE Float mix_choice(const RayPacket& packet, const TreePlace& place) const {
    return scene.tables.uses(feature::mixed) ? sampler(packet, place.stream).draw(Use::layer, 1).u : 0.0F;
  }

  /// For Whitted's rays, which stop at every blended surface; and where the first hit is all, at all but the
  /// faintest.
  GLINT_INLINE float least_presence() const { return sampling == Sampling::light ? 0 : 0.01F; }

  /// Adds to the colours of the packet's samples.
  GLINT_INLINE void add(const RayPacket& packet, const Rgb& color) const {
    add_to_planes(batch.color, packet, packet.active, color);
    tell(&Observer::added, color);
  }

  /// Call for camera packets.
  GLINT_INLINE void cover(const RayPacket& packet, Mask hit) const {
    counts.camera_hits += count(hit);
    select(hit, 1.0F, 0.0F).store(&batch.coverage[packet.first_slot]);
  }

  /// For camera packets, once all else has covered them: lays volumes over that, which leave this share of
  /// what is behind them and add this light.
  void cover_by_volumes(const RayPacket& packet, Mask missed, const Rgb& left, const Rgb& light) const;

  /// For rays that have only passed through glass, and now find the page with this weight. What all channels
  /// share makes their samples clear. Returns the rest, the tint, as it would show over white.
  Rgb find_page(const RayPacket& packet, Mask where, const Rgb& weight) const;
};

/// Fills in the rays for the samples from `first_slot` on, and sets their colours to zero.
void start_at_camera(const BatchTrace& trace, int first_slot, RayPacket& packet);

/// Shades the packets of a queue, or without one the first of `size` rays. A shader with `shade_together`
/// gets them all at once, as a Lineup, and one that declares `regroups` gets all its queued rays sorted.
template <typename Packet, typename Shader>
GLINT_INLINE void shade_generation(QueuePool<Packet>& queues, RayQueue<Packet>* queue, int size,
                                   Shader& shader, const Generation<Packet>& generation) {
  if constexpr (requires { shader.shade_together({}, generation); }) {
    if (queue == nullptr) {
      queue = queues.take();
      for (int slot = 0; slot < size; slot += lanes) {
        shader.start(slot, queue->next());
        queue->push_whole();
      }
    }
    RayQueue<Packet>* spare = queues.take();
    Lineup<Packet> lineup;
    // Camera rays, and those behind a blended surface, have ranges of their own.
    if (generation.depth > 0 && generation.layer == 0) {
      lineup.add_regrouped(queue->packets(), *spare);
    } else {
      lineup.add(queue->packets());
    }
    shader.shade_together(lineup.packets(), generation);
    queues.give_back(spare);
  } else if (queue == nullptr) {
    for (int slot = 0; slot < size; slot += lanes) {
      Packet started;
      shader.start(slot, started);
      shader.shade(started, generation);
    }
  } else if constexpr (requires { Shader::regroups; }) {
    regroup(queue->packets(), [&](const Packet& packet) GLINT_LAMBDA { shader.shade(packet, generation); });
  } else {
    for (const Packet& packet : queue->packets()) shader.shade(packet, generation);
  }
  if (queue != nullptr) queues.give_back(queue);
}

/// Calls shader.start(first_slot, packet) for each first packet of `size` rays, and shader.shade(packet,
/// generation) for those and all that follow from them.
///
/// A queue holds at most one ray of each sample, and queues are taken depth first, reflected, refracted,
/// then behind. So a sample's terms are summed in the same order however its rays were packed, and memory
/// grows only with depth.
template <typename Packet, typename Shader>
GLINT_INLINE void trace_trees(QueuePool<Packet>& queues, int size, Shader& shader) {
  struct Waiting {
    RayQueue<Packet>* queue;
    TreePlace place;
  };
  MediumStack::forget_long_ones();
  std::vector<Waiting> stack;
  for (Waiting now{nullptr, {RayKind::camera, 0, 0}};; now = stack.back(), stack.pop_back()) {
    const Generation<Packet> generation{now.place, queues.take(), queues.take(), queues.take()};
    shade_generation(queues, now.queue, size, shader, generation);
    const auto [kind, depth, stream, layer, reflected] = now.place;
    for (const Waiting& child :
         {Waiting{generation.behind, {kind, depth, stream_of(stream, Use::layer), layer + 1, reflected}},
          Waiting{generation.refracted,
                  {RayKind::refracted, depth + 1, stream_of(stream, Use::snell_ray), 0, reflected}},
          Waiting{generation.reflected,
                  {RayKind::reflected, depth + 1, stream_of(stream, Use::mirror_ray), 0, true}}}) {
      if (child.queue->packets().empty()) {
        queues.give_back(child.queue);
      } else {
        stack.push_back(child);
      }
    }
    if (stack.empty()) return;
  }
}

/// A ray of full weight, outside any solid, for each slot from `first_slot` up to `size`.
GLINT_INLINE void start_packet(int first_slot, int size, RayPacket& packet) {
  packet.weight = one();
  packet.slot = UInt::counting_from(first_slot);
  packet.media = 0U;
  packet.cone_width = packet.cone_spread = 0.0F;
  packet.active = first_lanes(std::min(size - first_slot, lanes));
  packet.first_slot = first_slot;
}

/// Absurd colours can overflow. The image gets neither NaN nor infinity, and the samples that had one are
/// counted.
void keep_finite(SampleBatch& batch);

/// Takes what the samples have seen of the page out of their coverages.
void uncover_page(SampleBatch& batch);

/// Traces each batch with a new Shader, which is made from a BatchTrace and the `Memory` that it keeps
/// between batches.
template <typename Shader, typename Memory>
class TreeTracer final : public SampleTracer {
 public:
  explicit TreeTracer(const TraceTask& task) : SampleTracer(task) {}

 private:
  void trace_rays(const TraceTask& task, SampleBatch& batch, BatchObserver* observer) override {
    const BatchTrace work{task, batch, static_cast<Observer*>(observer)};
    if (observer != nullptr) observer->start(task, batch);
    batch.counts.camera += batch.size;
    Shader shader(work, memory_);
    if (task.sees_page()) batch.cleared = {};
    trace_trees(queues_, batch.size, shader);
    if (task.sees_page()) uncover_page(batch);
    keep_finite(batch);
  }

  QueuePool<typename Shader::Packet> queues_;
  Memory memory_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
