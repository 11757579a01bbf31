#include "batch/statistics.hpp"

#include "scene/fur.hpp"
#include "scene/scene.hpp"

namespace glint {

PrimitiveCounts count_primitives(const SceneDescription& scene) {
  PrimitiveCounts counts{};
  for (const Object& object : scene.objects) counts[object.shape.index()] += primitives_in(object.shape);
  for (const Pelt& pelt : pelts_of(scene.objects))
    counts[scene.objects[pelt.first_coat].shape.index()] += pelt.style->count;
  return counts;
}

RenderStatistics& RenderStatistics::operator+=(const RenderStatistics& other) {
  rendered += other.rendered;
  skipped += other.skipped;
  failed += other.failed;
  if (samples == 0 || (other.samples > 0 && other.samples < samples)) samples = other.samples;
  seconds.load += other.seconds.load;
  seconds.build += other.seconds.build;
  seconds.render += other.seconds.render;
  seconds.write += other.seconds.write;
  rays += other.rays;
  for (std::size_t i = 0; i < primitives.size(); ++i) primitives[i] += other.primitives[i];
  return *this;
}

}  // namespace glint
