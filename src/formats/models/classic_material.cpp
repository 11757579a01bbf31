#include "formats/models/classic_material.hpp"

#include <set>

#include "formats/models/classic_maps.hpp"
#include "formats/models/model_images.hpp"
#include "image/bitmap.hpp"

// Exporters stray far from the MTL specification, so this follows what they mean by what they write.
namespace glint {
namespace {

/// What the meshes that use one material are like.
struct MaterialUse {
  double area = 0, uv_area = 0;
  std::size_t mesh_triangles = 0;
  bool has_colors = false;
  bool is_painted = false;  ///< Whether any of those is not white.
};

std::vector<MaterialUse> material_uses(const Model& model, const std::vector<ClassicMaterial>& materials) {
  const bool needs_areas = std::any_of(materials.begin(), materials.end(),
                                       [](const auto& m) { return m.bump_map || m.displacement_map; });
  std::vector<MaterialUse> uses(materials.size());
  std::set<std::pair<const Mesh*, int>> seen;
  for (const Object& object : model.objects) {
    if (const auto* lines = std::get_if<Curves>(&object.shape)) {
      uses[object.material].has_colors = !lines->strands->colors.empty();
      continue;
    }
    const Mesh& mesh = *std::get<MeshShape>(object.shape).mesh;
    if (!seen.emplace(&mesh, object.material).second || (mesh.colors.empty() && !needs_areas)) continue;
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      MaterialUse& use =
          uses[object.material + (mesh.material_offsets.empty() ? 0 : mesh.material_offsets[i])];
      use.has_colors = use.has_colors || !mesh.colors.empty();
      use.is_painted =
          use.is_painted || (!mesh.colors.empty() && mesh.colors[mesh.triangles[i][0]] != Color::all(1));
      if (!needs_areas || mesh.uvs.empty()) continue;
      const auto [a, b, c] = mesh.triangles[i];
      const auto uv = [&](std::uint32_t vertex) { return Vec3{mesh.uvs[vertex].x, mesh.uvs[vertex].y, 0}; };
      use.area += length(cross(mesh.positions[b] - mesh.positions[a], mesh.positions[c] - mesh.positions[a]));
      use.uv_area += length(cross(uv(b) - uv(a), uv(c) - uv(a)));
      use.mesh_triangles = std::max(use.mesh_triangles, mesh.triangles.size());
    }
  }
  return uses;
}

/// The mean colour of some of the pixels, as stored.
Vec3 mean_stored_color(const Bitmap& bitmap) {
  const std::size_t pixels = static_cast<std::size_t>(bitmap.width) * bitmap.height;
  const auto at = [&](std::size_t i) {
    return bitmap.bytes.empty() ? bitmap.floats[i] : bitmap.bytes[i] / 255.0;
  };
  Vec3 sum;
  double count = 0;
  for (std::size_t i = 0; i < pixels; i += (pixels / 4096) | 1) {
    sum += {at(4 * i), at(4 * i + 1), at(4 * i + 2)};
    ++count;
  }
  return sum / count;
}

/// Blender and others list normal maps as bump maps. Their mean is near (0.5, 0.5, 1); heights are grey.
bool holds_normals(const ClassicMap& map) {
  if (!map) return false;
  const Vec3 mean = mean_stored_color(*map.texture.bitmap);
  return std::abs(mean.x() - 0.5) < 0.25 && std::abs(mean.y() - 0.5) < 0.25 &&
         mean.z() > std::max(mean.x(), mean.y()) + 0.1;
}

bool has_clear_pixels(const Bitmap& bitmap) {
  for (std::size_t i = 3; bitmap.has_alpha && i < bitmap.bytes.size() + bitmap.floats.size(); i += 4) {
    if (bitmap.bytes.empty() ? bitmap.floats[i] < 1 : bitmap.bytes[i] < 255) return true;
  }
  return false;
}

/// Maya writes black beside a map and means the map alone.
Textured<Color> classic_color(Model& model, std::optional<Color> color, const ClassicMap& map,
                              Color fallback) {
  if (!map) return {color.value_or(fallback)};
  return {color.value_or(Color{}) == Color{} ? Color::all(1) : *color, add_image_texture(model, map.texture)};
}

Textured<float> classic_scalar(Model& model, float value, const ClassicMap& map) {
  Texture texture = map.texture;
  texture.srgb = false;
  return {value, add_image_texture(model, texture)};
}

void set_classic_highlight(Model& model, const ClassicMaterial& source, MaterialDraft& material) {
  if (source.is_physical || source.roughness || source.metallic || source.roughness_map ||
      source.metallic_map) {
    const auto unit = [&](std::optional<float> value, const ClassicMap& map, float fallback) {
      return classic_scalar(model, map ? 1 : std::clamp(value.value_or(fallback), 0.0F, 1.0F), map);
    };
    material.model = ReflectionModel::ggx;
    material.ks = {Color::all(0.04F)};
    material.roughness = unit(source.roughness, source.roughness_map, 0.5F);
    material.metallic = unit(source.metallic, source.metallic_map, 0);
    material.fresnel = source.is_physical;
    if (source.is_physical && (source.specular || source.specular_map)) {
      const Color share = source.specular_map ? Color::all(1) : min(*source.specular, Color::all(1));
      material.ks = {share * 0.08F, classic_scalar(model, 1, source.specular_map).texture};
    }
    return;
  }
  if (source.illumination < 2) {
    material.ks = {};
    return;
  }
  material.ks = classic_color(model, source.specular, source.specular_map, material.ks.value);
  if (source.illumination == 3 || source.illumination == 5 || source.illumination == 8) {
    if (source.specular || source.specular_map) material.km = material.ks;
    if (!source.specular_map) {
      material.kd.value = material.kd.value * std::max(0.0F, 1 - max_component(material.km.value));
    }
  }
  const float exponent = source.shininess.value_or(material.phong_exponent.value);
  material.phong_exponent = classic_scalar(model, std::max(exponent, 1.0F), source.shininess_map);
  // Scanners write `Ks 1 1 1` with `Ns 0`, which would paint the whole lit side white.
  material.ks.value = material.ks.value * std::clamp(exponent / 10, 0.0F, 1.0F);
}

/// `d` outranks `Tr`, whose sense differs between programs: MeshLab writes `Tr 1` for opaque.
float classic_opacity(const ClassicMaterial& source) {
  const float transparency = source.transparency.value_or(1) < 1 ? *source.transparency : 0;
  return std::clamp(source.opacity.value_or(1 - transparency), 0.0F, 1.0F);
}

void set_physical_transparency(const ClassicMaterial& source, float opacity, MaterialDraft& material) {
  if (source.transmission > 0.0F && material.metallic.value < 1) {
    material.transmission = {std::min(*source.transmission, 1.0F)};
    material.blur = material.roughness;
    material.ior.value = std::clamp(source.ior.value_or(1.5F), 1.0F, 10.0F);
    material.thin = source.is_from_blender;  // As in its glTF.
  } else if (opacity == 0) {
    material.alpha = {0};
  } else {
    material.opacity = {opacity};
  }
}

void set_classic_transparency(Model& model, const ClassicMaterial& source, float opacity,
                              MaterialDraft& material) {
  if (source.opacity_map) {
    ClassicMap map = source.opacity_map;
    if (map.texture.channel == Texture::Channel::rgb && has_clear_pixels(*map.texture.bitmap)) {
      map.texture.channel = Texture::Channel::alpha;
    } else if (map.texture.bitmap == source.diffuse_map.texture.bitmap) {
      map = {};  // It means the alpha of the colours, and they have none.
    } else if (map.is_inverted) {
      std::swap(map.texture.low, map.texture.high);
    }
    material.alpha = classic_scalar(model, 1, map);
    if (opacity == 0) return;  // The map replaces it.
  }
  if (source.is_physical) return set_physical_transparency(source, opacity, material);
  // `Ni` and `Tf` are written for opaque materials too, so only these two models are taken for glass.
  const bool glass =
      (source.illumination == 6 || source.illumination == 7) && (opacity < 1 || source.ior > 1.0F);
  const Color filter = min(source.filter.value_or(Color::all(1)), Color::all(1));
  material.kt.value = glass ? filter * (opacity < 1 ? 1 - opacity : 1) : Color::all(1 - opacity);
  material.kd.value = material.kd.value * (opacity < 1 ? opacity : 1 - max_component(material.kt.value));
  material.thin = !glass && opacity < 1;
  if (material.thin && opacity == 0) material.alpha = {0};
  material.fresnel = glass;
  if (glass) material.ior.value = std::clamp(source.ior.value_or(1.5F), 0.1F, 10.0F);
}

/// The files give heights no unit, so they are shares of the width that one copy of the image covers.
void set_classic_relief(Model& model, const ClassicMaterial& source, const MaterialUse& use,
                        MaterialDraft& material) {
  constexpr double bump_share = 0.005;
  constexpr double displacement_share = 0.02;
  constexpr std::size_t displaced_triangles = 500'000;
  const auto heights = [&](const ClassicMap& map, double share) {
    const double uv_area = use.uv_area * std::abs(map.texture.transform.determinant());
    const double width = uv_area > 0 ? std::sqrt(use.area / uv_area) : 0;
    return classic_scalar(model, tamed(map.strength * share * width), map);
  };
  const auto set_normal_map = [&](const ClassicMap& map) {
    if (material.normal_map.texture == no_texture)
      material.normal_map = classic_scalar(model, map.strength, map);
  };
  set_normal_map(source.normal_map);
  if (holds_normals(source.bump_map)) {
    set_normal_map(source.bump_map);
  } else if (source.bump_map) {
    material.bump = heights(source.bump_map, bump_share);
  }
  if (const ClassicMap& map = source.displacement_map; holds_normals(map)) {
    set_normal_map(map);
  } else if (map && use.mesh_triangles > 0) {
    material.displacement =
        map.has_range ? classic_scalar(model, map.strength, map) : heights(map, displacement_share);
    for (std::size_t count = 4 * use.mesh_triangles; count <= displaced_triangles; count *= 4) {
      ++material.subdivisions;
    }
  }
}

}  // namespace

bool names_physical_blender(std::string_view writer) {
  const std::size_t digit = writer.find_first_of("0123456789");
  double version = 0;
  if (digit != std::string_view::npos)
    std::from_chars(&writer[digit], writer.data() + writer.size(), version);
  return writer.starts_with("Blender") && version >= 2.8;
}

void give_replacing_map(ClassicMaterial& material, ClassicMap ClassicMaterial::*role, const ClassicMap& map) {
  material.*role = map;
  // If the map is lost, the black beside it was not meant, and the white of an emission would outshine all
  // else.
  if (role == &ClassicMaterial::diffuse_map && (map || material.diffuse == Color{})) material.diffuse.reset();
  if (role == &ClassicMaterial::emission_map && !map) material.emission.reset();
  if (role == &ClassicMaterial::opacity_map) material.opacity.reset();
}

void add_classic_materials(Model& model, const std::vector<ClassicMaterial>& materials) {
  const std::vector<MaterialUse> uses = material_uses(model, materials);
  // Nobody exports a model that cannot be seen: its exporter takes 0 for opaque.
  const bool is_unseen = std::ranges::all_of(materials, [](const ClassicMaterial& each) {
    const bool is_glass = !each.is_physical && (each.illumination == 6 || each.illumination == 7);
    return classic_opacity(each) == 0 && !each.opacity_map && !is_glass;
  });
  for (std::size_t i = 0; i < materials.size(); ++i) {
    const ClassicMaterial& source = materials[i];
    MaterialDraft material = plain_material(uses[i].has_colors || source.diffuse || source.diffuse_map);
    if (!source.name.empty()) material.name = source.name;
    material.kd = classic_color(model, source.diffuse, source.diffuse_map, material.kd.value);
    // Blender writes its default grey for a base colour that comes from the vertices.
    if (source.is_from_blender && uses[i].is_painted && source.diffuse == Color::all(0.8F))
      material.kd.value = Color::all(1);
    material.ke = classic_color(model, source.emission, source.emission_map, {});
    set_classic_highlight(model, source, material);
    set_classic_transparency(model, source, is_unseen ? 1 : classic_opacity(source), material);
    material.single_sided = source.single_sided;
    set_classic_relief(model, source, uses[i], material);
    material.unlit = source.unlit;
    if (source.unlit && !source.diffuse && !source.diffuse_map && !uses[i].has_colors) material.kd = {};
    if (source.specular || source.emission || source.metallic || source.roughness ||
        material.kt.value != Color{})
      material.is_stand_in = false;
    settle_classic_maps(model, material, source.is_from_blender);
    model.materials.emplace_back(material);
  }
}

}  // namespace glint
