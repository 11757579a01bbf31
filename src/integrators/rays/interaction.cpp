#include "integrators/rays/interaction.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

Rgb Interaction::weight_at(const SceneTables& tables, const RayPacket& packet, Float t, Mask active) const {
  if (!tables.uses(feature::absorption)) return packet.weight;
  const Mask leaving = active & hits.found() & (dot(hits.normal, packet.rays.direction) > 0.0F);
  const Stretch way{packet.rays.origin, packet.rays.direction, 0.0F, t};
  return packet.weight *
         transmittance(tables, packet.media, way, active, leaving, hits.material & material_flag::index);
}

Mask Interaction::disperses(const RayPacket& packet) const {
  if (none(hit)) return hit;
  return hit & (material.with(feature::dispersion) |
                except(material.with(feature::transmission), equal(packet.media, 0U)));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
