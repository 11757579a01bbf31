#pragma once

#include "integrators/rays/regrouping.hpp"
#include "shading/sampler.hpp"
#include "shading/sight.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A packet's place in its samples' ray trees.
struct TreePlace {
  ProbedRay::Kind kind;
  int depth;
  std::uint32_t stream;  ///< For the Sampler.
  int layer = 0;         ///< How many blended surfaces its rays have already gone on behind.
};

/// That, and where its children go.
template <typename Packet>
struct Generation : TreePlace {
  RayQueue<Packet>* reflected;
  RayQueue<Packet>* refracted;
  RayQueue<Packet>* behind;  ///< For the same rays, which go on at the same depth.
};

/// One batch of samples being traced.
struct BatchTrace : TraceTask {
  SampleBatch& batch;
  RayCounts& counts;
  std::vector<ProbedRay>* probe;

  GLINT_INLINE static UInt read(const std::uint32_t* values, const RayPacket& packet) {
    if (packet.first_slot >= 0) return UInt::load(values + packet.first_slot);
    UInt result = 0U;
    for (const int lane : EachLane(packet.active)) result.set(lane, values[packet.slot[lane]]);
    return result;
  }

  GLINT_INLINE Sampler sampler(const RayPacket& packet, std::uint32_t stream) const {
    return {hash(read(batch.x, packet) | read(batch.y, packet) << 16) + hash(scene.settings.seed),
            read(batch.index, packet), stream};
  }

  /// For rays that stop at a blended surface by chance. `looking` is as in Sight, and the other rays only
  /// glance.
  GLINT_INLINE Sight random_sight(const RayPacket& packet, const TreePlace& place, Mask looking) const {
    const bool blends = scene.tables.uses(feature::blended);
    return {place.depth == 0 && scene.lens.cull_backfaces, looking,
            blends ? sampler(packet, place.stream).draw(Use::layer).u : 0.0F, nullptr,
            except(packet.active, looking)};
  }

  /// Adds to the colours of the packet's samples.
  GLINT_INLINE void add(const RayPacket& packet, const Rgb& color) const {
    if (const int at = packet.first_slot; at >= 0) {
      const Rgb before{Float::load(batch.red + at), Float::load(batch.green + at),
                       Float::load(batch.blue + at)};
      const Rgb after = select(packet.active, before + color, before);
      after.x.store(batch.red + at);
      after.y.store(batch.green + at);
      after.z.store(batch.blue + at);
      return;
    }
    for (const int lane : EachLane(packet.active)) {
      const std::uint32_t slot = packet.slot[lane];
      batch.red[slot] += color.x[lane];
      batch.green[slot] += color.y[lane];
      batch.blue[slot] += color.z[lane];
    }
  }

  /// Call for camera packets.
  GLINT_INLINE void cover(const RayPacket& packet, Mask hit) const {
    counts.camera_hits += count(hit);
    select(hit, 1.0F, 0.0F).store(batch.coverage + packet.first_slot);
  }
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
  std::vector<Waiting> stack;
  for (Waiting now{nullptr, {ProbedRay::Kind::camera, 0, 0}};; now = stack.back(), stack.pop_back()) {
    const Generation<Packet> generation{now.place, queues.take(), queues.take(), queues.take()};
    shade_generation(queues, now.queue, size, shader, generation);
    const auto [kind, depth, stream, layer] = now.place;
    for (const Waiting& child :
         {Waiting{generation.behind, {kind, depth, stream_of(stream, Use::layer), layer + 1}},
          Waiting{generation.refracted,
                  {ProbedRay::Kind::refracted, depth + 1, stream_of(stream, Use::snell_ray)}},
          Waiting{generation.reflected,
                  {ProbedRay::Kind::reflected, depth + 1, stream_of(stream, Use::mirror_ray)}}}) {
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
void keep_finite(SampleBatch& batch, RayCounts& counts);

/// Traces each batch with a new Shader, which is made from a BatchTrace, and from the `Memory` that it keeps
/// between batches if it has one.
template <typename Shader, typename Memory = std::monostate>
class TreeTracer final : public SampleTracer {
 public:
  explicit TreeTracer(const TraceTask& task) : task_(task) {}

  void trace(SampleBatch& batch, RayCounts& counts, std::vector<ProbedRay>* probe) override {
    const BatchTrace work{task_.for_batch(batch), batch, counts, probe};
    counts.camera += batch.size;
    if constexpr (std::is_empty_v<Memory>) {
      Shader shader(work);
      trace_trees(queues_, batch.size, shader);
    } else {
      Shader shader(work, memory_);
      trace_trees(queues_, batch.size, shader);
    }
    keep_finite(batch, counts);
  }

 private:
  TraceTask task_;
  QueuePool<typename Shader::Packet> queues_;
  Memory memory_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
