#pragma once

#include <map>

#include "formats/models/classic_material.hpp"
#include "formats/models/model_images.hpp"

namespace glint {

/// Materials by name. One that is not yet defined is empty.
using MtlMaterials = std::map<std::string, std::optional<ClassicMaterial>, std::less<>>;

/// Defines those of `wanted` that the library holds. The others' textures are not looked for.
void read_mtl(std::string_view text, const std::filesystem::path& library, MtlMaterials& wanted,
              ModelImages& images, const Warn& warn);

/// `text` without the double quotes around it, if any.
std::string_view unquoted(std::string_view text);

/// Reads the name after `newmtl` or `usemtl`.
std::string scan_material_name(Scanner& scanner);

}  // namespace glint
