#include "shading/presence.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Takes only the material's `features` into account. alpha_of(alpha, role) gives one of its two alphas,
/// times those of the vertices if they have that role.
template <typename AlphaOf>
GLINT_INLINE Float presence_by(const part::Presence& own, Features features, const AlphaOf& alpha_of) {
  Float there = 1.0F;
  if (features.has(feature::blended)) {
    // Filtering leaves a solid texel a rounding error short of 1.
    const Float opacity = alpha_of(own.opacity, VertexAlpha::blends);
    there = select(opacity > 0.9999F, 1.0F, max(opacity, 0.0F));
  }
  if (features.has(feature::cutout))
    there = select(alpha_of(own.alpha, VertexAlpha::masks) < own.alpha_cutoff, 0.0F, there);
  return there;
}

GLINT_INLINE Float vertex_alpha(const Mesh& mesh, const Triangle& corners, const Float (&weights)[2]) {
  if (mesh.alphas.empty()) return 1.0F;
  const Float values[3] = {mesh.alphas[corners[0]], mesh.alphas[corners[1]], mesh.alphas[corners[2]]};
  return interpolated(values, weights);
}

Float vertex_alphas(const Geometry& geometry, const Hits& hits, Mask active) {
  Float alpha = 1.0F;
  for (const HitGroup& group : HitGroups(geometry, hits, active)) {
    if (const MeshShape* shape = group.placement->mesh()) {
      const Mesh& mesh = *shape->mesh;
      alpha = select(group.mask(), vertex_alpha(mesh, mesh.triangles[group.primitive], hits.detail), alpha);
    }
  }
  return alpha;
}

HWY_NOINLINE Float textured_alpha(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                                  Mask group, const Textured<float>& alpha) {
  const TextureRecord& texture = (*tables.textures)[alpha.texture];
  Surface surface;
  describe_geometry(rays, hits, group, surface);
  find_coordinates(tables, rays, hits, surface, width, group, texture.uv_set, surface.coordinates);
  return alpha.value * mean(look_up(texture, surface.coordinates.footprint, group));
}

GLINT_INLINE Point2 uv_at(const std::vector<Vec2f>& uvs, const Triangle& corners, const Float (&weights)[2]) {
  const Vec2f a = uvs[corners[0]], b = uvs[corners[1]], c = uvs[corners[2]];
  const Float u[3] = {a.x, b.x, c.x}, v[3] = {a.y, b.y, c.y};
  return {interpolated(u, weights), interpolated(v, weights)};
}

}  // namespace

Float presence(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width, Mask active) {
  Float result = 1.0F;
  for (Mask left = active; any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, hits.material & material_flag::index, index);
    const MaterialRecord& record = tables.materials->records[index];
    const auto& given = record.get<part::Presence>();
    const auto alpha_of = [&](const Textured<float>& alpha, VertexAlpha role) GLINT_LAMBDA {
      // A cut-out is not filtered, so that the camera and the lights agree on its outline.
      const Float footprint = role == VertexAlpha::masks ? 0.0F : width;
      const Float own = alpha.texture == no_texture
                            ? alpha.value
                            : textured_alpha(tables, rays, hits, footprint, group, alpha);
      return given.vertex_alpha == role ? own * vertex_alphas(*tables.geometry, hits, group) : own;
    };
    result = select(group, presence_by(given, record.features, alpha_of), result);
  }
  return result;
}

Holes::Cover MeshHoles::cover(const Primitive& primitive, const Float (&detail)[2],
                              std::uint32_t crossing) const {
  const Cover in_doubt{crossing, 0};
  const MaterialRecord& record = tables_.materials->records[primitive.material & material_flag::index];
  if (!record.features.has(features_)) return in_doubt;
  const Geometry& geometry = *tables_.geometry;
  const std::size_t object = geometry.object_of(primitive.id);
  const MeshShape* shape = geometry.placement(object).mesh();
  if (shape == nullptr) return in_doubt;
  const Mesh& mesh = *shape->mesh;
  const Triangle& corners = mesh.triangles[geometry.index_within(object, primitive.id, primitive.inner_id)];

  const auto& given = record.get<part::Presence>();
  bool known = true;
  const auto alpha_of = [&](const Textured<float>& alpha, VertexAlpha role) GLINT_LAMBDA {
    Float own = alpha.value;
    if (alpha.texture != no_texture) {
      const TextureRecord& texture = (*tables_.textures)[alpha.texture];
      const std::vector<Vec2f>& uvs = uvs_of(mesh, texture.uv_set);
      known = known && texture.by_uv_alone && !uvs.empty();
      if (known) own = own * mean(look_up_point(texture, uv_at(uvs, corners, detail), mask_of(crossing)));
    }
    return given.vertex_alpha == role ? own * vertex_alpha(mesh, corners, detail) : own;
  };
  const Features ignored = feature::blended.without(features_);
  const Float there = presence_by(given, record.features.without(ignored), alpha_of);
  if (!known) return in_doubt;
  return {crossing & ~bits(equal(there, 0.0F)),
          record.features.has(feature::transmission | ignored) ? 0 : crossing & bits(there >= 1.0F)};
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
