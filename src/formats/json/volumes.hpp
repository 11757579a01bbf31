#pragma once

#include "formats/json/shapes.hpp"
#include "media/field.hpp"

// The keys of volumes, and of the materials that fill them.
namespace glint {

Drawing read_volume(Fields& fields, Assets& assets);

/// A formula or a grid, if `value` is one. Then `strength` is set as for any texture.
std::optional<Texture> to_field_texture(const Json& value, Assets& assets, float& strength);

std::vector<TransferStop> to_transfer(const Json& value);

/// What the keys of a varying medium mean for the others.
void reconcile_varying_medium(const Json& value, MaterialDraft& material);

/// Why a volume with this material would not show as it is meant to, if so.
std::optional<std::string> fault_of_volume(const Volume& volume, const Material& material);

}  // namespace glint
