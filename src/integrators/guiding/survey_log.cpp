#include "integrators/guiding/survey_log.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

void log_met_light(SurveyLog& log, const PathPacket& packet, const Interaction& at, const Rgb& sky,
                   const Rgb& lamps) {
  const Float of_sky = mean(sky), of_lamps = mean(lamps);
  const std::uint32_t missed = bits(at.missed);
  for (const int lane : EachLane(except(packet.active, packet.seen_directly()))) {
    SurveyLog::Path& path = log.paths[packet.slot[lane]];
    if (path.per_weight == 0) continue;
    SurveyStep& step = path.steps[path.size - 1];
    if (path.just_left && packet.bounce_density[lane] > 0) {
      step.met_sky += of_sky[lane] * path.per_weight;
      step.met_lamps += of_lamps[lane] * path.per_weight;
      step.escaped = (missed >> lane & 1) != 0;
    } else {
      step.mirrored += (of_sky[lane] + of_lamps[lane]) * path.per_weight;
    }
  }
}

void log_vertices(SurveyLog& log, const Vertices& vertices, Mask matte, const DirectLight& light,
                  const Rgb& reflected) {
  const Interaction& at = vertices.at;
  const Float more = mean(reflected), returned = mean(at.weight * vertices.scattering->albedo());
  const UInt side = side_of_normal(at.surface.facing), sky_bin = bin_of_direction(light.to_sky);
  for (const int lane : EachLane(vertices.active)) {
    SurveyLog::Path& path = log.paths[vertices.packet.slot[lane]];
    path.just_left = false;
    if ((bits(matte) >> lane & 1) == 0) {
      if (path.per_weight > 0) path.steps[path.size - 1].mirrored += more[lane] * path.per_weight;
      continue;
    }
    const float per_weight = std::exchange(path.per_weight, 0);
    path.just_left = path.size < SurveyLog::most_steps;
    if (!path.just_left) continue;
    if (per_weight > 0) path.steps[path.size - 1].onward = returned[lane] * per_weight;
    path.to_sky[path.size] = light.to_sky[lane];
    path.sky_bins[path.size] = static_cast<std::uint16_t>(sky_bin[lane]);
    path.steps[path.size++] = {.point = at.surface.point[lane],
                               .normal = at.surface.facing[lane],
                               .side = static_cast<std::uint8_t>(side[lane]),
                               .lamps = light.lamps[lane],
                               .lamps_offered = light.lamps_offered[lane],
                               .sky = light.sky[lane]};
  }
}

void log_bounces(SurveyLog& log, const PathPacket& packet, Mask matte, const LaneVec& direction,
                 const Rgb& weight, Float white_weight) {
  const UInt bin = bin_of_direction(direction);
  const Float per_weight = white_weight / max(mean(weight), tiny);
  for (const int lane : EachLane(matte)) {
    SurveyLog::Path& path = log.paths[packet.slot[lane]];
    if (!path.just_left) continue;
    path.steps[path.size - 1].bounce_bin = static_cast<std::uint16_t>(bin[lane]);
    path.bounce[path.size - 1] = direction[lane];
    path.steps[path.size - 1].even = white_weight[lane];
    path.per_weight = per_weight[lane];
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
