#include "scene/particles.hpp"

#include "formats/json/shapes.hpp"

namespace glint {
namespace {

/// These keep every place that a particle reaches within limits::coordinate.
constexpr Range particle_length{-1e12, 1e12}, particle_size{0, 1e12}, particle_time{-1e6, 1e6};

ParticleSystem::Source to_particle_source(const Json& value) {
  using enum ParticleSystem::Source::Type;
  if (!value.is(Json::Kind::object)) return {.center = to_vector(value, particle_length)};
  Fields fields(value);
  ParticleSystem::Source source{
      .type = to_choice<ParticleSystem::Source::Type>(fields.require("type"),
                                                      {{"box", box}, {"sphere", sphere}, {"disc", disc}})};
  if (source.type == box) {
    const Vec3 low = to_vector(fields.require("min"), particle_length),
               high = to_vector(fields.require("max"), particle_length);
    if (max_component(low - high) > 0)
      fields.require("max").fail(R"("max" must be at least "min" on every axis)");
    source.center = (low + high) / 2;
    source.half_size = (high - low) / 2;
  } else {
    fields.read("center", source.center, particle_length);
    source.radius = to_number(fields.require("radius"), particle_size);
    if (const Json* normal = source.type == disc ? fields.find("normal") : nullptr)
      source.normal = to_direction(*normal);
  }
  fields.finish();
  return source;
}

/// The items of a list, or else the value alone.
std::span<const Json> steps_over_life(const Json& value, bool is_list) {
  if (!is_list) return {&value, 1};
  if (value.children.empty()) value.fail("this needs at least one value");
  return to_list(value);
}

void read_particle_times(Fields& fields, const Assets& assets, ParticleSystem& system) {
  if (const Json* life = fields.find("life")) {
    const auto ends =
        life->is(Json::Kind::array) ? to_list(*life, 2, "seconds, or [least, most]") : std::span(life, 1);
    system.least_life = to_number(ends.front(), {1e-6, 1e6});
    system.most_life = to_number(ends.back(), {system.least_life, 1e6});
  }
  fields.read("burst", system.burst);
  if (const Json* start = fields.find("start")) system.start = to_number(*start, particle_time);
  if (system.burst) return assets.refuse_idle(fields.find("stop"), R"(on a "burst")");
  if (const Json* stop = fields.find("stop"))
    system.stop = to_number(*stop, {system.start.value_or(particle_time.min), particle_time.max});
}

void read_particle_motion(Fields& fields, const Assets& assets, ParticleSystem& system) {
  fields.read("velocity", system.velocity, particle_length);
  fields.read("spread", system.spread, {0, 180});
  fields.read("speed_spread", system.speed_spread, ranges::unit);
  for (const char* key : {"spread", "speed_spread"}) {
    if (fields.find("velocity") == nullptr) assets.refuse_idle(fields.find(key), R"(without a "velocity")");
  }
  if (const Json* gravity = fields.find("gravity")) {
    system.gravity = gravity->is(Json::Kind::number) ? Vec3{0, -to_number(*gravity, particle_size), 0}
                                                     : to_vector(*gravity, particle_length);
  }
  fields.read("drag", system.drag, {0, 1e6});
  fields.read("wind", system.wind, particle_length);
  if (fields.find("drag") == nullptr) assets.refuse_idle(fields.find("wind"), R"(without a "drag")");
  fields.read("flutter", system.flutter, particle_size);
  if (const Json* floor = fields.find("floor")) system.floor = to_number(*floor, particle_length);
  fields.read("bounce", system.bounce, ranges::unit);
  if (!system.floor) assets.refuse_idle(fields.find("bounce"), R"(without a "floor")");
  fields.read("space", system.in_world, {{"object", false}, {"world", true}});
}

void read_particle_look(Fields& fields, ParticleSystem& system) {
  if (const Json* size = fields.find("size")) {
    system.sizes.clear();
    for (const Json& step : steps_over_life(*size, size->is(Json::Kind::array)))
      system.sizes.push_back(to_number(step, particle_size));
  }
  fields.read("size_spread", system.size_spread, ranges::unit);
  if (const Json* color = fields.find("color")) {
    const bool is_rgb =
        color->children.size() == 3 &&
        std::ranges::all_of(color->children, [](const Json& item) { return item.is(Json::Kind::number); });
    for (const Json& step : steps_over_life(*color, color->is(Json::Kind::array) && !is_rgb))
      system.colors.push_back(to_color(step));
  }
  fields.read("trail", system.trail, {0, 1e6});
}

}  // namespace

Drawing read_particles(Fields& fields, Assets& assets) {
  ParticleSystem system;
  if (const Json* emitter = fields.find("emitter")) system.source = to_particle_source(*emitter);
  fields.read("count", system.count, {0, limits::particles});
  if (const Json* seed = fields.find("seed"))
    system.seed = static_cast<std::uint32_t>(to_integer(*seed, {0, 4294967295.0}));
  read_particle_times(fields, assets, system);
  read_particle_motion(fields, assets, system);
  read_particle_look(fields, system);
  return {{Particles{std::make_shared<const ParticleSystem>(std::move(system))}}};
}

}  // namespace glint
