#pragma once

#include "integrators/rays/interaction.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What the volumes before a packet's hits do to its rays.
struct Veil {
  Rgb left;   ///< Of the light behind them.
  Rgb light;  ///< That they emit, and scatter once. It includes the rays' weight.
};

void find_veil(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
               const Interaction& at, Veil& veil);

/// What the hits reflect of the volumes that glow.
Rgb firelight(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
              const Interaction& at);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
