#include "batch/statistics.hpp"

#include "base/json_writer.hpp"
#include "base/memory.hpp"
#include "base/version.hpp"
#include "scene/scene.hpp"

namespace glint {

PrimitiveCounts count_primitives(const SceneDescription& scene) {
  PrimitiveCounts counts{};
  for (const Object& object : scene.objects) counts[object.shape.index()] += primitives_in(object.shape);
  return counts;
}

RenderStatistics& RenderStatistics::operator+=(const RenderStatistics& other) {
  rendered += other.rendered;
  skipped += other.skipped;
  failed += other.failed;
  seconds.load += other.seconds.load;
  seconds.build += other.seconds.build;
  seconds.render += other.seconds.render;
  seconds.write += other.seconds.write;
  rays += other.rays;
  for (std::size_t i = 0; i < primitives.size(); ++i) primitives[i] += other.primitives[i];
  return *this;
}

std::string statistics_json(const RenderStatistics& statistics, double total_seconds, const std::string& simd,
                            int threads) {
  const auto& [rendered, skipped, failed, seconds, rays, primitives] = statistics;
  JsonWriter json;
  json.begin_object().member("version", version());

  json.key("images").begin_object();
  json.member("rendered", rendered).member("skipped", skipped).member("failed", failed).end();

  json.key("seconds").begin_object();
  json.member("load", seconds.load).member("build", seconds.build).member("render", seconds.render);
  json.member("write", seconds.write).member("total", total_seconds).end();

  json.key("rays").begin_object();
  json.member("camera", rays.camera).member("camera_hits", rays.camera_hits);
  json.member("reflection", rays.reflection).member("refraction", rays.refraction);
  json.member("shadow", rays.shadow)
      .member("dropped", rays.dropped)
      .member("non_finite", rays.non_finite)
      .end();

  json.key("primitives").begin_object();
  for (std::size_t i = 0; i < primitives.size(); ++i) json.member(shape_traits[i].primitives, primitives[i]);
  json.end();

  json.member("simd", simd).member("threads", threads).member("peak_memory_bytes", peak_memory_bytes());
  return json.end().text();
}

}  // namespace glint
