#pragma once

#include "bvh/ray_times.hpp"
#include "bvh/slabs.hpp"

// Gliding nodes and records, as rays of different times see them.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Each step is monotonic, so a box stays within its parent's.
template <typename Value>
GLINT_INLINE Value mix_poses(Value start, Value end, Value share) {
  return start * (1.0F - share) + end * share;
}

/// A OneRecord or ManyRecords, on the way to the one that lies `to_end` floats further on.
template <int N, typename Record>
struct GlidingRecord {
  Record start;
  std::ptrdiff_t to_end;
  Floats<N> share;

  GLINT_INLINE Floats<N> operator()(std::ptrdiff_t place) const {
    return mix_poses(start(place), Record{start.fields + to_end, start.stride}(place), share);
  }
};

/// A gliding triangle has only the sign of its normal.
template <int N, typename Record>
struct WithNormal : Record {
  GLINT_INLINE Floats<N> operator()(std::ptrdiff_t place) const {
    constexpr int corners = MeshShape::Field::corners, first = MeshShape::Field::normal;
    const Record& own = *this;
    if (place < first) return own(place);
    const Vectors<N> a = vector_at<N>(own, corners);
    const Vectors<N> area = cross(vector_at<N>(own, corners + 3) - a, vector_at<N>(own, corners + 6) - a);
    // The square of a small triangle's area would underflow.
    const Vectors<N> scaled = area * (1.0F / max(abs(area.x), max(abs(area.y), abs(area.z))));
    return (place == first       ? scaled.x
            : place == first + 1 ? scaled.y
                                 : scaled.z) *
           (own(first) / sqrt(dot(scaled, scaled)));
  }
};

/// How lone rays read a tree that stands still.
struct StillPoses {
  static constexpr bool glides = false;
  template <typename Kind>
  static constexpr bool holds = Kind::traits.in_tree;

  GLINT_INLINE static auto boxes(const Node& node, std::uint32_t /*lane*/) { return boxes_of(node); }
  template <typename Kind>
  GLINT_INLINE static ManyRecords<wide> records(Child leaf, int first, std::uint32_t /*lane*/) {
    return {leaf.records() + first, leaf.size()};
  }
};

/// And one that glides.
struct GlidingPoses {
  static constexpr bool glides = true;
  template <typename Kind>
  static constexpr bool holds = std::is_same_v<Kind, MeshShape> || std::is_same_v<Kind, Sphere>;
  using Rows = GlidingRecord<wide, ManyRecords<wide>>;

  const Float& shares;

  GLINT_INLINE auto boxes(const Node& node, std::uint32_t lane) const {
    return [&node, share = shares[lane]](int first) GLINT_LAMBDA {
      return Rows{boxes_of(node)(first), GlidingNode::to_end, share};
    };
  }
  template <typename Kind>
  GLINT_INLINE Rows records(Child leaf, int first, std::uint32_t lane) const {
    return {{leaf.records() + first, leaf.size()}, glide_field::end<Kind> * leaf.size(), shares[lane]};
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
