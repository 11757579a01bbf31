#include "render/plain_tracer.hpp"

// A whole ray tracer, written to be read: one ray at a time, in double, against every object in turn.
namespace glint::testing {
namespace {

/// Rays ignore what is nearer than this, so that they do not hit the surface that they leave.
constexpr double own_surface = 1e-7;
constexpr double endless = std::numeric_limits<double>::infinity();

struct PlainRay {
  Vec3 origin, direction;

  Vec3 at(double t) const { return origin + direction * t; }
};

struct PlainHit {
  double t = endless;
  Vec3 outward;  ///< The unit normal on the outer side.
  const Material* material = nullptr;
};

/// Calls found(t, outward normal) for each place where the ray's line crosses the shape.
template <typename Found>
void each_crossing(const Shape& shape, const PlainRay& ray, Found found) {
  if (const auto* sphere = std::get_if<Sphere>(&shape)) {
    // |origin + t direction - center| = radius is a quadratic in t.
    const Vec3 from = ray.origin - sphere->center;
    const double a = dot(ray.direction, ray.direction), b = dot(from, ray.direction);
    const double discriminant = b * b - a * (dot(from, from) - sphere->radius * sphere->radius);
    if (discriminant < 0) return;
    for (const double t : {(-b - std::sqrt(discriminant)) / a, (-b + std::sqrt(discriminant)) / a})
      found(t, ray.at(t) - sphere->center);
  } else if (const auto* plane = std::get_if<Plane>(&shape)) {
    found(dot(plane->point - ray.origin, plane->normal) / dot(ray.direction, plane->normal), plane->normal);
  } else {
    const Mesh& mesh = *std::get<MeshShape>(shape).mesh;
    for (const Triangle& corners : mesh.triangles) {
      const Vec3 a = mesh.positions[corners[0]], b = mesh.positions[corners[1]],
                 c = mesh.positions[corners[2]];
      const Vec3 normal = cross(b - a, c - a);
      const double t = dot(a - ray.origin, normal) / dot(ray.direction, normal);
      const auto left_of = [&](const Vec3& from, const Vec3& to) {
        return dot(cross(to - from, ray.at(t) - from), normal) >= 0;
      };
      if (left_of(a, b) && left_of(b, c) && left_of(c, a)) found(t, normal);
    }
  }
}

/// Every hit on the way, in no order. The ray moves into each object's own space, where t means the same.
std::vector<PlainHit> hits_along(const SceneDescription& scene, const PlainRay& ray, double t_max) {
  std::vector<PlainHit> hits;
  for (const Object& object : scene.objects) {
    const Transform to_object = object.transform->inverse();
    each_crossing(object.shape, {to_object.point(ray.origin), to_object.vector(ray.direction)},
                  [&](double t, const Vec3& normal) {
                    if (t > own_surface && t < t_max)
                      hits.push_back({t, normalized(object.transform->for_normals().vector(normal)),
                                      &scene.materials[object.material]});
                  });
  }
  return hits;
}

Vec3 color_of(const Textured<Color>& color) { return color.value.as<double>(); }

/// What one light adds at a point with the normal `n`, seen from the direction `v`.
Vec3 light_term(const SceneDescription& scene, const Light& light, const MaterialDraft& material,
                const Vec3& point, const Vec3& n, const Vec3& v) {
  const bool sun = light.type == Light::Type::directional;
  const Vec3 l = sun ? -light.direction : normalized(light.position - point);
  const double d = sun ? endless : length(light.position - point);
  if (dot(n, l) <= 0) return {};

  Vec3 arriving = light.color.as<double>();
  if (!sun) arriving = arriving / dot(light.attenuation, {1, d, d * d});
  if (light.type == Light::Type::spot) {
    const double cosine = -dot(l, light.direction);
    arriving = arriving * (cosine >= std::cos(radians(light.cutoff)) ? std::pow(cosine, light.exponent) : 0);
  }
  // The shadow ray. An opaque surface has a kt of 0.
  for (const PlainHit& blocker : hits_along(scene, {point, l}, d))
    arriving = arriving * color_of(blocker.material->get<part::Specular>().kt);

  const double alignment =
      material.model == ReflectionModel::phong ? dot(n * (2 * dot(n, l)) - l, v) : dot(n, normalized(l + v));
  const double highlight = std::pow(std::max(alignment, 0.0), material.phong_exponent.value);
  return arriving * (color_of(material.kd) * dot(n, l) + color_of(material.ks) * highlight);
}

/// The share of unpolarised light that a boundary reflects. `eta` is this side's index over the other's.
double fresnel_share(double cos_in, double cos_out, double eta) {
  const double across = (eta * cos_in - cos_out) / (eta * cos_in + cos_out);
  const double along = (cos_in - eta * cos_out) / (cos_in + eta * cos_out);
  return (across * across + along * along) / 2;
}

Vec3 trace_plainly(const SceneDescription& scene, const PlainRay& ray, int bounces_left) {
  PlainHit hit;
  for (const PlainHit& each : hits_along(scene, ray, endless)) hit = each.t < hit.t ? each : hit;
  if (hit.material == nullptr) return scene.environment.color.as<double>();

  const MaterialDraft material = hit.material->draft();
  const Vec3 point = ray.at(hit.t), v = -ray.direction;
  const bool entering = dot(hit.outward, v) > 0;
  const Vec3 n = entering ? hit.outward : -hit.outward;

  Vec3 color =
      color_of(material.ke) + color_of(material.ka.value_or(material.kd)) * scene.ambient.as<double>();
  for (const Light& light : scene.lights) color += light_term(scene, light, material, point, n, v);

  if (bounces_left > 0) {
    // Snell's law. Where it has no solution, all of kt is reflected.
    const double eta = entering ? 1 / material.ior.value : material.ior.value;
    const double cos_in = dot(n, v), square_cos_out = 1 - eta * eta * (1 - cos_in * cos_in);
    const double cos_out = std::sqrt(std::max(square_cos_out, 0.0));
    const double turned_back = square_cos_out < 0 ? 1
                               : material.fresnel ? fresnel_share(cos_in, cos_out, eta)
                                                  : 0;
    const Vec3 tint = color_of(material.kt),
               room = Vec3::all(1) - color_of(material.kd) - color_of(material.km);
    const Vec3 face = material.fresnel ? max(tint, min(Vec3::all(max_component(tint)), room)) : tint;
    const Vec3 km = color_of(material.km) + face * turned_back;
    const Vec3 kt = tint * (1 - turned_back);
    if (km != Vec3{}) color += km * trace_plainly(scene, {point, n * (2 * cos_in) - v}, bounces_left - 1);
    if (kt != Vec3{})
      color += kt * trace_plainly(scene, {point, n * (eta * cos_in - cos_out) - v * eta}, bounces_left - 1);
  }

  if (!scene.depth_cue) return color;
  const DepthCue& cue = *scene.depth_cue;
  const double kept =
      cue.min + (cue.max - cue.min) * std::clamp((cue.far - hit.t) / (cue.far - cue.near), 0.0, 1.0);
  return color * kept + cue.color.as<double>() * (1 - kept);
}

}  // namespace

Vec3 plain_pixel(const SceneDescription& scene, int x, int y) {
  const Camera& camera = scene.camera;
  const RenderSettings& image = scene.settings;
  const Vec3 right = normalized(cross(camera.look, camera.up)), up = cross(right, camera.look);
  const double pixel = camera.window_height / image.height;
  const Vec3 through = camera.look + right * ((x + 0.5 - image.width / 2.0) * pixel) +
                       up * ((image.height / 2.0 - y - 0.5) * pixel);
  return trace_plainly(scene, {camera.eye, normalized(through)}, image.depth_limit());
}

}  // namespace glint::testing
