#pragma once

#include "bvh/shortlists.hpp"
#include "integrators/rays/interaction.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Up to `lanes` packets that lie side by side, and share their way down the tree: that of their own rays,
/// and that of their shadow rays to each light. For one thread.
class Bundle {
 public:
  /// Finds what the packets' rays meet first, and forgets the packets before. The last is as in Sight.
  void trace(const BatchTrace& trace, std::span<const RayPacket* const> packets, bool culls_backfaces);

  GLINT_INLINE Contact& contact(int packet) { return contacts_[packet]; }

  /// For shadow_rays from the packet's contact to a light. It may be null.
  GLINT_INLINE const Shortlist* shortlist(int packet, std::uint32_t light) {
    if (light >= most_lights || tables_->lights[light].samples > 0) return nullptr;
    if ((listed_lights_ >> light & 1) == 0) list_light(light);
    return to_lights_[light].of(packet);
  }

 private:
  static constexpr std::uint32_t most_lights = 32;

  void list_light(std::uint32_t light);

  PacketBoxes starts_, ends_;
  Contact contacts_[lanes];
  Boxes<lanes> surfaces_;  ///< Where each packet's shadow rays start.
  Shortlists own_, to_lights_[most_lights];
  const SceneTables* tables_ = nullptr;
  std::uint32_t hitting_ = 0;  ///< The packets that have a box in `surfaces_`.
  std::uint32_t listed_lights_ = 0;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
