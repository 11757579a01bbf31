#pragma once

#include "integrators/rays/batch_trace.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The rays that are to leave a packet's hits.
struct Branches {
  Rgb reflected_weight, refracted_weight;
  Mask reflecting, refracting;
};

/// Between facing panes that both reflect and transmit, a sample's tree doubles with each bounce. This keeps
/// the trees of one batch in bounds.
class Pruning {
 public:
  explicit Pruning(const BatchTrace& trace);

  /// Whether it may have anything to do at this depth.
  GLINT_INLINE bool watches(int depth) const { return depth >= first_depth_; }

  /// `bounces` lie behind the packet's rays, and the branches take `shares` of their weight.
  void prune(const RayPacket& packet, std::uint32_t stream, UInt bounces, const Rgb& shares,
             Branches& branches);

 private:
  void drop(UInt spent, Branches& branches) const;
  void end_unseen(const RayPacket& packet, Mask deepest, Branches& branches);
  void thin_out(const Sampler& sampler, UInt spent, UInt bounces, const Rgb& shares,
                Branches& branches) const;

  const BatchTrace& trace_;
  int first_depth_;
  std::vector<std::uint32_t> spent_;  ///< Rays so far, for each slot.
  std::vector<float> ended_;          ///< The weight that end_unseen has taken from each.
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
