#include "bvh/shortlists.hpp"

#include "bvh/child_order.hpp"
#include "simd/closed_set.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// A beam's radius within a distance of 1, which is about the size of what the camera sees. A wider one
/// shares little with its neighbours.
constexpr float widest_beam = 0.03F;
/// A packet goes on by itself in a node that is smaller than this many of its beam's radii.
constexpr float smallest_shared_node = 8;
/// Fewer packets test a leaf's primitives sooner than their beams can.
constexpr int fewest_sifting = 8;

GLINT_INLINE Boxes<wide> box_around(const Boxes<lanes>& boxes, Mask active) {
  float greatest[16];
  reduce_each(outermost_sides(boxes.low, boxes.high, active), greatest);
  return {Vec3f{-greatest[0], -greatest[1], -greatest[2]}, Vec3f{greatest[3], greatest[4], greatest[5]}};
}

/// The line along the middle of each beam, and how far a ray can be from it. The names are as in BeamSection.
struct Spines {
  LaneVec start, run, start_reach, run_reach;
  Float run_length, start_radius, end_radius;

  GLINT_INLINE Spines(const Boxes<lanes>& starts, const Boxes<lanes>& ends)
      : start((starts.low + starts.high) * 0.5F),
        run((ends.low + ends.high) * 0.5F - start),
        start_reach(max(starts.high - start, start - starts.low)),
        run_reach(start_reach + (ends.high - ends.low) * 0.5F),
        run_length(length(run)),
        start_radius(length(start_reach)),
        end_radius(length(ends.high - ends.low) * 0.5F) {}

  GLINT_INLINE Float radius_at(Float share) const { return mix(start_radius, end_radius, share); }

  /// Of the beams in one register, at a share of their run that lies within the box.
  GLINT_INLINE BeamSection section(int part, const OneRecord<register_lanes>& box, Register share) const {
    const auto own = [part](const LaneVec& v) GLINT_LAMBDA {
      return BeamVec{register_of(v.x, part), register_of(v.y, part), register_of(v.z, part)};
    };
    const Register size = register_of(run_length, part), first_radius = register_of(start_radius, part),
                   last_radius = register_of(end_radius, part);
    const BeamVec point = own(start) + own(run) * share;
    const BeamVec farthest{max(box(1) - point.x, point.x - box(0)), max(box(3) - point.y, point.y - box(2)),
                           max(box(5) - point.z, point.z - box(4))};
    const Register corners = sqrt(rough_dot(farthest, farthest));
    // Rounding moves a primitive by a share of its distance from the ray's origin.
    const Register radius =
        first_radius * (1.0F - share) + last_radius * share +
        0x1p-19F * (corners + (size + first_radius + last_radius) * share + sum(abs(point)));
    return {own(start),
            own(start_reach),
            own(run),
            own(run_reach),
            size + first_radius + last_radius,
            point,
            size * radius + (first_radius + last_radius) * (corners + radius),
            corners + radius};
  }
};

template <typename Kind>
concept Siftable = requires(const BeamSection& beams, OneRecord<register_lanes> record, Sifted& out) {
  sift(ShapeTag<Kind>(), beams, record, out);
};

class BeamWalk {
 public:
  GLINT_INLINE BeamWalk(const Tree& tree, const Boxes<lanes>& starts, const Boxes<lanes>& ends,
                        const Spines& spines, Mask active, const std::uint32_t* tints, Shortlist* lists)
      : beams_(starts, ends),
        all_(box_around(starts, active), box_around(ends, active)),
        spines_(spines),
        root_(tree.root),
        lists_(lists),
        tints_(tints),
        active_(bits(active)) {
    const Vec3f run = spines.run[first(active_)];
    // Shadow rays start at the far side, as in Traversal.
    signs_ = ((run.x < 0 ? 1 : 0) | (run.y < 0 ? 2 : 0) | (run.z < 0 ? 4 : 0)) ^ (tints == nullptr ? 0 : 7);
    Float(1.0F).store(horizons_);
  }

  /// Returns the packets whose lists are of use.
  GLINT_INLINE std::uint32_t run() {
    for (const int packet : EachLane(active_)) lists_[packet].size = 0;
    open(root_, active_);
    for (const int packet : EachLane(active_)) {
      lists_[packet].horizon = horizons_[packet];
      lists_[packet].blocked = (blocked_ >> packet & 1) != 0;
    }
    return (active_ & ~overflowed_) | blocked_;
  }

 private:
  void open(Child parent, std::uint32_t packets) {
    const Node& node = parent.node();
    for (Visits visits = Visits::of(parent, signs_, children_met(all_, node)); !visits.done();) {
      const int slot = visits.take();
      Float entry, exit;
      const std::uint32_t meeting = packets & ~(overflowed_ | blocked_) &
                                    bits(beams_.meet(OneRecord<>{&node.bounds[0][slot], node_width},
                                                     Float::load(horizons_), entry, exit));
      if (meeting == 0) continue;
      const Child child = node.children[slot];
      if (child.is_leaf()) {
        list_leaf(node, slot, meeting, 0.5F * (entry + exit));
        continue;
      }
      const float size =
          std::max({node.bounds[1][slot] - node.bounds[0][slot], node.bounds[3][slot] - node.bounds[2][slot],
                    node.bounds[5][slot] - node.bounds[4][slot]});
      const std::uint32_t parting =
          count(meeting) == 1 ? meeting
                              : meeting & bits(spines_.radius_at(entry) * smallest_shared_node > size);
      for (const int packet : EachLane(parting)) list(packet, node, slot, 0);
      if (meeting != parting) open(child, meeting & ~parting);
    }
  }

  GLINT_INLINE void list(int packet, const Node& node, int slot, std::uint32_t primitives) {
    Shortlist& own = lists_[packet];
    own.entries[own.size++] = {&node, static_cast<std::uint8_t>(slot), static_cast<std::uint8_t>(primitives)};
    overflowed_ |= std::uint32_t{own.size == Shortlist::capacity} << packet;
  }

  GLINT_INLINE void list_leaf(const Node& node, int slot, std::uint32_t packets, const Float& middle) {
    const Child leaf = node.children[slot];
    if (count(packets) >= fewest_sifting && leaf.kind() != instance_kind) {
      with_index<instance_kind>(leaf.kind(), [&](auto kind) GLINT_LAMBDA {
        using Kind = std::variant_alternative_t<kind(), Shape>;
        if constexpr (Siftable<Kind>) {
          for (int part = 0; packets != 0; ++part, packets >>= register_lanes) {
            const std::uint32_t own = packets & ((1U << register_lanes) - 1);
            if (own != 0) this->template sift_leaf<Kind>(node, slot, part, own, register_of(middle, part));
          }
        }
      });
    }
    for (const int packet : EachLane(packets)) list(packet, node, slot, leaf.primitives());
  }

  /// Lists the leaf for the beams of one register, each with the primitives that it may cross.
  template <typename Kind>
  HWY_NOINLINE void sift_leaf(const Node& node, int slot, int part, std::uint32_t packets, Register share) {
    const BeamSection beams = spines_.section(part, {&node.bounds[0][slot], node_width}, share);
    const Child leaf = node.children[slot];
    const float* records = leaf.records();
    const int size = leaf.size(), first_packet = part * register_lanes;
    const BeamMask active{{mask_of(packets).raw[0]}};
    Register primitives = 0.0F, horizon = Register::load(horizons_ + first_packet);
    for (int i = 0; i < size; ++i) {
      Sifted sifted{active, horizon};
      sift(ShapeTag<Kind>(), beams, OneRecord<register_lanes>{records + i, size}, sifted);
      primitives = select(sifted.near, primitives + static_cast<float>(1 << i), primitives);
      if (tints_ == nullptr ||
          tints_[reveal_integer(records[field::material * size + i]) & material_flag::index] == 0)
        horizon = sifted.crossed;
    }
    if (tints_ == nullptr) {
      horizon.store(horizons_ + first_packet);
    } else {
      blocked_ |= bits(horizon < 1.0F) << first_packet;
    }
    for (const int i : EachLane(primitives > 0.0F))
      list(first_packet + i, node, slot, static_cast<std::uint32_t>(primitives[i]));
  }

  Beams<lanes> beams_;
  Beams<wide> all_;  ///< One beam around the others.
  alignas(Float) float horizons_[lanes];
  const Spines& spines_;
  Child root_;
  Shortlist* lists_;
  const std::uint32_t* tints_;
  std::uint32_t active_, blocked_ = 0, overflowed_ = 0;
  std::uint32_t signs_;
};

}  // namespace

void Shortlists::make(const Tree& tree, const Boxes<lanes>& starts, const Boxes<lanes>& ends,
                      std::uint32_t packets, const std::uint32_t* tints) {
  listed_ = 0;
  if (tree.empty() || count(packets) < fewest_packets) return;
  // This is more than rounding moves the ends, and than Slabs lets a ray miss a box by.
  const LaneVec margin =
      LaneVec::all(0x1p-17F * max_component(max(max(-starts.low, starts.high), max(-ends.low, ends.high))));
  const Boxes<lanes> wider_ends{ends.low - margin, ends.high + margin};
  const Spines spines(starts, wider_ends);
  // Far from what the camera sees, all is larger.
  const Float widest = widest_beam * (1.0F + max_component(abs(spines.start)));
  const Mask narrow = mask_of(packets) & (spines.start_radius < widest) &
                      (spines.radius_at(min(1.0F / spines.run_length, 1.0F)) < widest);
  if (count(narrow) >= fewest_packets)
    listed_ = BeamWalk(tree, starts, wider_ends, spines, narrow, tints, lists_).run();
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
