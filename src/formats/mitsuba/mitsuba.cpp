#include "formats/mitsuba/mitsuba.hpp"

#include "base/fail.hpp"
#include "formats/mitsuba/reading.hpp"

namespace glint {
namespace mitsuba {
namespace {

/// glint finds by itself which solids a ray is in. What no shape holds can only fill all space.
void read_surrounding_medium(Reading& reading, const Element& root, const Element* sensor,
                             const std::set<const Element*>& held) {
  const Element* around = sensor != nullptr && reading.traces_media ? sensor->first("medium") : nullptr;
  if (around != nullptr && !held.contains(around)) {
    const MaterialDraft medium = filled(reading, foreign::null_surface(), *around);
    reading.scene.atmosphere = static_cast<int>(reading.scene.materials.size());
    reading.scene.materials.emplace_back(medium);
  }
  if (!reading.traces_media) return;
  for (const char* kind : {"shape", "emitter"}) {
    for (const Element* thing : root.nested(kind)) {
      for (const Element* child : thing->children) {
        if (child->target == around || held.contains(child->target)) child->is_read = true;
      }
    }
  }
}

}  // namespace

void Reading::warn(const Element& element, std::string_view what) {
  const auto [message, is_new] = warnings.insert(fmt::format("{}: {}", element.place(), what));
  if (is_new) file.warn(*message);
}

void Reading::replace(const Element& element, std::string_view substitute) {
  warn(element, fmt::format("{} is approximated by {}", element.description(), substitute));
  for (const Element* child : element.children) child->is_read = true;
}

void Reading::leave_out(const Element& element) {
  warn(element, element.description() + " is left out");
  for (const Element* child : element.children) child->is_read = true;
}

void Reading::count_triangles(const Element& shape, std::size_t more) {
  triangles += more;
  if (triangles > limits::triangles)
    shape.fail(fmt::format("the meshes have more than the limit of {} triangles", limits::triangles));
}

}  // namespace mitsuba

std::set<std::string> read_mitsuba(ModelFile& file, const Definitions& definitions, Draft& draft) {
  const mitsuba::Document document(file, definitions);
  const mitsuba::Element& root = document.root();
  mitsuba::Reading reading{file, document, draft};
  // These count only where something refers to them.
  for (const char* kind : {"bsdf", "texture", "spectrum", "medium", "volume", "phase", "subsurface"})
    root.nested(kind);
  root.ignore({"embree_use_robust_intersections", "allow_thread_reordering"});

  read_integrator(reading, root.first("integrator"));
  const mitsuba::Element* sensor = root.first("sensor");
  if (sensor != nullptr) read_sensor(reading, *sensor);
  const std::set<const mitsuba::Element*> held_media = read_shapes(reading, root);
  for (const mitsuba::Element* emitter : root.nested("emitter")) read_emitter(reading, *emitter);
  mitsuba::read_surrounding_medium(reading, root, sensor, held_media);
  Model none;
  reading.images.decode(none);
  document.report_unread();
  return document.used_names();
}

void follow_mitsuba_includes(ModelFile& file, const Definitions& definitions) {
  const mitsuba::Document document(file, definitions);
}

}  // namespace glint
