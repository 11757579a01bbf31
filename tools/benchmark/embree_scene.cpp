#include "embree_scene.hpp"

#include <cstring>

#include "base/fail.hpp"
#include "base/stopwatch.hpp"

namespace glint {
namespace {

template <typename T>
void fill_buffer(RTCGeometry geometry, RTCBufferType type, RTCFormat format, const std::vector<T>& items) {
  void* buffer = rtcSetNewGeometryBuffer(geometry, type, 0, format, sizeof(T), items.size());
  if (!items.empty()) std::memcpy(buffer, items.data(), items.size() * sizeof(T));
}

/// Calls one of Embree's queries, whose arguments differ between versions 3 and 4.
template <typename Query, typename Rays, typename... Leading>
void call(Query query, [[maybe_unused]] bool coherent, Rays* rays, Leading... leading) {
#if RTC_VERSION_MAJOR >= 4
  query(leading..., rays, nullptr);
#else
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  if (coherent) context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  query(leading..., &context, rays);
#endif
}

}  // namespace

EmbreeScene::EmbreeScene(const Geometry& geometry) {
  std::vector<Vec3f> vertices;
  std::vector<Triangle> triangles;
  std::vector<std::array<float, 4>> spheres;
  for (const Placement& placement : geometry.placements) {
    const auto* sphere = std::get_if<Sphere>(&placement.shape);
    if (placement.instance >= 0 || (sphere == nullptr && placement.mesh() == nullptr))
      fail("it has more than plain triangles and spheres");
    if (sphere != nullptr) {
      const Vec3f center = placement.to_render().point(sphere->center).as<float>();
      spheres.push_back({center.x, center.y, center.z,
                         static_cast<float>(sphere->radius * length(placement.to_render().row(0)))});
      continue;
    }
    const Mesh& mesh = *placement.mesh()->mesh;
    const auto first = static_cast<std::uint32_t>(vertices.size());
    for (const Vec3& position : mesh.positions)
      vertices.push_back(placement.to_render().point(position).as<float>());
    for (const auto& [a, b, c] : mesh.triangles) triangles.push_back({first + a, first + b, first + c});
  }

  device_ = rtcNewDevice(nullptr);
  scene_ = rtcNewScene(device_);
  RTCGeometry mesh = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_TRIANGLE);
  fill_buffer(mesh, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, vertices);
  fill_buffer(mesh, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, triangles);
  RTCGeometry points = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_SPHERE_POINT);
  fill_buffer(points, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT4, spheres);
  for (const auto& [part, size] : {std::pair{mesh, triangles.size()}, {points, spheres.size()}}) {
    rtcCommitGeometry(part);
    if (size > 0) rtcAttachGeometry(scene_, part);
    rtcReleaseGeometry(part);
  }
  const Stopwatch stopwatch;
  rtcCommitScene(scene_);
  build_seconds_ = stopwatch.seconds();
}

EmbreeScene::~EmbreeScene() {
  rtcReleaseScene(scene_);
  rtcReleaseDevice(device_);
}

void EmbreeScene::cast_singly(std::span<BareRay> rays, bool shadow) const {
  for (BareRay& bare : rays) {
    const Vec3f o = bare.origin, d = bare.direction;
    RTCRayHit query;
    query.ray = {o.x, o.y, o.z, 0, d.x, d.y, d.z, 0, bare.t_max, ~0U, 0, 0};
    if (shadow) {
      call(rtcOccluded1, false, &query.ray, scene_);
    } else {
      call(rtcIntersect1, false, &query, scene_);
    }
    bare.hit = query.ray.tfar < bare.t_max;
  }
}

void EmbreeScene::cast_packets(std::span<BareRay> rays, bool shadow) const {
  alignas(64) std::array<int, 16> valid{};
  valid.fill(-1);
  RTCRayHit16 query{};
  RTCRay16& packet = query.ray;
  for (std::size_t first = 0; first < rays.size(); first += 16) {
    for (std::size_t i = 0; i < 16; ++i) {
      const BareRay& bare = rays[first + i];
      packet.org_x[i] = bare.origin.x;
      packet.org_y[i] = bare.origin.y;
      packet.org_z[i] = bare.origin.z;
      packet.dir_x[i] = bare.direction.x;
      packet.dir_y[i] = bare.direction.y;
      packet.dir_z[i] = bare.direction.z;
      packet.tfar[i] = bare.t_max;
      packet.mask[i] = ~0U;
    }
    if (shadow) {
      call(rtcOccluded16, true, &packet, valid.data(), scene_);
    } else {
      call(rtcIntersect16, true, &query, valid.data(), scene_);
    }
    for (std::size_t i = 0; i < 16; ++i) rays[first + i].hit = packet.tfar[i] < rays[first + i].t_max;
  }
}

}  // namespace glint
