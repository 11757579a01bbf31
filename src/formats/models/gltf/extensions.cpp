#include "formats/models/gltf/extensions.hpp"

#include "base/fail.hpp"

namespace glint {
namespace {

/// Compression and image formats speak up where they are used, if their library is missing.
constexpr std::string_view known_gltf_extensions[] = {"EXT_mesh_gpu_instancing",
                                                      "EXT_meshopt_compression",
                                                      "KHR_animation_pointer",
                                                      "KHR_draco_mesh_compression",
                                                      "KHR_lights_punctual",
                                                      "KHR_materials_anisotropy",
                                                      "KHR_materials_diffuse_transmission",
                                                      "KHR_materials_dispersion",
                                                      "KHR_materials_iridescence",
                                                      "KHR_materials_clearcoat",
                                                      "KHR_materials_emissive_strength",
                                                      "KHR_materials_ior",
                                                      "KHR_materials_pbrSpecularGlossiness",
                                                      "KHR_materials_sheen",
                                                      "KHR_materials_specular",
                                                      "KHR_materials_transmission",
                                                      "KHR_materials_unlit",
                                                      "KHR_materials_variants",
                                                      "KHR_materials_volume",
                                                      "KHR_mesh_quantization",
                                                      "KHR_meshopt_compression",
                                                      "KHR_node_visibility",
                                                      "KHR_texture_transform",
                                                      "VRM",
                                                      "VRMC_node_constraint",
                                                      "VRMC_springBone",
                                                      "VRMC_vrm"};

/// Names are the vendor's prefix, then the subject. These subjects leave the geometry alone.
bool leaves_geometry_alone(std::string_view name) {
  constexpr std::string_view subjects[] = {
      "material",      "texture",           "technique",         "blend", "lights", "xmp",
      "interactivity", "node_hoverability", "node_selectability"};
  name.remove_prefix(name.find('_') + 1);
  return std::ranges::any_of(subjects, [&](std::string_view subject) { return name.starts_with(subject); });
}

}  // namespace

void check_required_extension(std::string_view name, const ModelFile& file) {
  if (std::ranges::count(known_gltf_extensions, name) > 0) return;
  const std::string message = fmt::format(
      "{}: the file requires the extension {}, which glint does not support", file.name(), quoted_word(name));
  if (!leaves_geometry_alone(name)) throw Error(message);
  file.warn(message + "; rendering without it");
}

}  // namespace glint
