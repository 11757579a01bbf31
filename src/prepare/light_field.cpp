#include "prepare/light_field.hpp"

#include <numeric>

#include "base/parallel.hpp"

namespace glint {
namespace {

using SurveyRuns = std::span<const SurveyRun>;
using GridPlace = Vector3<int>;

constexpr int normal_sides = 6;
constexpr std::uint32_t outside_grid = ~0U;

/// Around nearly all steps. The rest may lie at the horizon.
void lay_out_grid(SurveyRuns runs, std::size_t steps, LightField& field) {
  Vec3f size;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<float> places;
    for (const SurveyRun& run : runs) {
      for (std::size_t i = 0; i < run.steps.size(); i += steps / 4096 + 1)
        places.push_back(run.steps[i].point[axis]);
    }
    std::ranges::sort(places);
    field.corner[axis] = places[places.size() / 200];
    size[axis] = places[places.size() - 1 - places.size() / 200] - field.corner[axis];
  }
  const float margin = std::max(0.04F * max_component(size), 1e-6F);
  field.corner += Vec3f::all(-margin);
  size += Vec3f::all(2 * margin);
  const auto cells_at = [&](float rate) { return (size * rate).as<int>() + GridPlace::all(1); };
  const auto wanted = static_cast<int>(std::min<std::size_t>(steps / 8, 1 << 16));
  field.cells_per_unit = 256 / max_component(size);
  for (;; field.cells_per_unit *= 0.95F) {
    field.cells = cells_at(field.cells_per_unit);
    if (field.cells.x * field.cells.y * field.cells.z <= wanted) break;
  }
  field.region_of_cell.resize(static_cast<std::size_t>(normal_sides) * field.cells.x * field.cells.y *
                              field.cells.z);
}

std::uint32_t cell_index(const LightField& field, int side, GridPlace at) {
  return ((side * field.cells.z + at.z) * field.cells.y + at.y) * field.cells.x + at.x;
}

std::uint32_t cell_of_step(const LightField& field, const SurveyStep& step) {
  const Vec3f place = (step.point - field.corner) * field.cells_per_unit;
  for (int axis = 0; axis < 3; ++axis) {
    if (!(place[axis] >= 0 && place[axis] < static_cast<float>(field.cells[axis]))) return outside_grid;
  }
  return cell_index(field, step.side, place.as<int>());
}

struct UsedCell {
  GridPlace place;
  std::uint32_t steps;
};

/// Halves a box of cells until its parts hold just enough steps to learn from.
void divide_into_regions(LightField& field, int side, GridPlace low, GridPlace high,
                         std::span<UsedCell> used) {
  constexpr std::uint32_t enough = 800;
  GridPlace first = high, last = low;
  std::uint32_t steps = 0;
  for (const UsedCell& cell : used) {
    first = min(first, cell.place);
    last = max(last, cell.place);
    steps += cell.steps;
  }
  if (steps < enough / 8) return;
  const GridPlace size = last - first;
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  if (steps >= 2 * enough && size[axis] > 0) {
    GridPlace middle_high = high, middle_low = low;
    middle_high[axis] = middle_low[axis] = (first[axis] + last[axis] + 1) / 2;
    const auto count =
        std::partition(used.begin(), used.end(),
                       [&](const UsedCell& cell) { return cell.place[axis] < middle_low[axis]; }) -
        used.begin();
    divide_into_regions(field, side, low, middle_high, used.first(count));
    divide_into_regions(field, side, middle_low, high, used.subspan(count));
    return;
  }
  if (field.regions.size() > std::numeric_limits<std::uint16_t>::max()) return;
  for (int z = low.z; z < high.z; ++z) {
    for (int y = low.y; y < high.y; ++y) {
      std::fill_n(&field.region_of_cell[cell_index(field, side, {low.x, y, z})], high.x - low.x,
                  field.regions.size());
    }
  }
  field.regions.emplace_back();
}

/// The steps by region, with what is known of the light at the step after each.
class FieldLearner {
 public:
  FieldLearner(SurveyRuns runs, std::size_t steps, LightField& field) : field_(field) {
    lay_out_grid(runs, steps, field);
    std::vector<std::vector<std::uint32_t>> cells(runs.size());
    parallel_chunks(runs.size(), 1, [&](std::size_t run, std::size_t /*end*/) {
      cells[run].reserve(runs[run].steps.size());
      for (const SurveyStep& step : runs[run].steps) cells[run].push_back(cell_of_step(field, step));
    });
    sum_direct_light(runs, cells);
    find_regions();
    sort_by_region(runs, cells);
    skies_.resize(field.regions.size());
    for (std::size_t run = 0; run < runs.size(); ++run) {
      for (const auto& [direction, light, step, bin] : runs[run].skies) {
        if (const std::uint32_t region = region_of(cells[run][step]); region != 0)
          skies_[region].rays.push_back({{runs[run].steps[step].point, direction}, light, bin});
      }
    }
  }

  void learn() {
    bounced_.resize(field_.regions.size());
    for (int sweep = 0; sweep < 5; ++sweep) carry_light();
    rate_bounces();
    field_.bounces = Buffer<DirectionTable>(field_.regions.size());
    for_each_region([&](std::size_t region, std::span<const Link> links) { describe(region, links); });
    field_.hot_spots = seek_hot_spots();
    if (!field_.hot_spots.empty())
      for_each_region(
          [&](std::size_t region, std::span<const Link> links) { aim_at_hot_spots(region, links); });
    field_.sky = learn_sky_guide(skies_, field_.corner,
                                 field_.corner + field_.cells.as<float>() / field_.cells_per_unit);
  }

 private:
  struct CellSum {
    float direct = 0;
    std::uint32_t steps = 0;
  };

  /// Of the light that a region's bounces bring by way of other surfaces; and of all that they bring.
  struct Bounced {
    float mean = 0, mean_square = 0;
  };

  struct Link {
    const SurveyStep* step;
    float known;  ///< What the bounce brings, but for the indirect light at the next step.
    float found;  ///< The same as this very bounce found it, and with what it met itself.
    float onward, chance;
    std::uint32_t next_region;
  };

  static float direct_light(const SurveyStep& step) {
    return step.lamps + step.sky + step.met_lamps + step.met_sky;
  }
  float bounced_light(const Link& link) const {
    return link.known + link.onward * bounced_[link.next_region].mean;
  }
  float bounced_square(const Link& link) const {
    const Bounced& next = bounced_[link.next_region];
    return link.chance * (link.found * (link.found + 2 * link.onward * next.mean) +
                          link.onward * link.onward * next.mean_square);
  }
  std::uint32_t region_of(std::uint32_t cell) const {
    return cell == outside_grid ? 0 : field_.region_of_cell[cell];
  }

  void sum_direct_light(SurveyRuns runs, const std::vector<std::vector<std::uint32_t>>& cells) {
    sums_.resize(field_.region_of_cell.size());
    for (std::size_t run = 0; run < runs.size(); ++run) {
      for (std::size_t i = 0; i < runs[run].steps.size(); ++i) {
        if (cells[run][i] == outside_grid) continue;
        sums_[cells[run][i]].direct += direct_light(runs[run].steps[i]);
        ++sums_[cells[run][i]].steps;
      }
    }
  }

  void find_regions() {
    field_.regions.resize(1);
    const GridPlace size = field_.cells;
    for (int side = 0; side < normal_sides; ++side) {
      std::vector<UsedCell> used;
      const CellSum* sum = &sums_[cell_index(field_, side, {})];
      for (int i = 0; i < size.x * size.y * size.z; ++i) {
        if (sum[i].steps > 0)
          used.push_back({{i % size.x, i / size.x % size.y, i / size.x / size.y}, sum[i].steps});
      }
      divide_into_regions(field_, side, {}, size, used);
    }
  }

  void sort_by_region(SurveyRuns runs, const std::vector<std::vector<std::uint32_t>>& cells) {
    starts_.resize(field_.regions.size() + 1);
    for (const std::vector<std::uint32_t>& run : cells) {
      for (const std::uint32_t cell : run) ++starts_[region_of(cell) + 1];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    std::vector<std::size_t> next = starts_;
    links_.resize(starts_.back());
    for (std::size_t run = 0; run < runs.size(); ++run) {
      for (std::size_t i = 0; i < runs[run].steps.size(); ++i) {
        const SurveyStep& step = runs[run].steps[i];
        Link link{&step,       step.mirrored, step.mirrored + step.relayed + step.met_lamps + step.met_sky,
                  step.onward, step.chance,   0};
        if (step.onward > 0) {
          // The mean of a cell has less noise than the one shadow ray of a step.
          const std::uint32_t cell = cells[run][i + 1];
          link.known += step.onward * (cell == outside_grid
                                           ? direct_light(runs[run].steps[i + 1])
                                           : sums_[cell].direct / static_cast<float>(sums_[cell].steps));
          link.next_region = region_of(cell);
        }
        links_[next[region_of(cells[run][i])]++] = link;
      }
    }
  }

  std::span<const Link> links_of(std::size_t region) const {
    return std::span(links_).subspan(starts_[region], starts_[region + 1] - starts_[region]);
  }

  template <typename Visit>
  void for_each_region(const Visit& visit) {
    parallel_chunks(field_.regions.size(), 32, [&](std::size_t begin, std::size_t end) {
      for (std::size_t region = std::max<std::size_t>(begin, 1); region < end; ++region)
        visit(region, links_of(region));
    });
  }

  /// One bounce further.
  void carry_light() {
    std::vector<Bounced> further(bounced_.size());
    for_each_region([&](std::size_t region, std::span<const Link> links) {
      double light = 0, squares = 0;
      for (const Link& link : links) {
        light += bounced_light(link);
        squares += bounced_square(link);
      }
      const auto count = static_cast<double>(links.size());
      further[region] = {static_cast<float>(light / count), static_cast<float>(squares / count)};
    });
    bounced_ = std::move(further);
  }

  void rate_bounces() {
    std::vector<float> ratios;
    for (const auto& [mean, mean_square] : bounced_) {
      if (const float ratio = mean / mean_square; std::isnormal(ratio)) ratios.push_back(ratio);
    }
    std::ranges::sort(ratios);
    for (std::size_t i = 0; i < bounced_.size(); ++i) {
      const float promise = ratios.empty() ? 0 : bounced_[i].mean_square * ratios[ratios.size() / 2];
      // The squares of very faint or bright light leave the range of floats.
      field_.regions[i].promise = std::isnormal(promise) ? promise : bounced_[i].mean;
    }
  }

  /// The light of the bounces, less what those that go by the cosine find anyway (Karlik et al., "MIS
  /// Compensation", 2019).
  DirectionTable::Histogram beyond_cosine(std::span<const Link> links) const {
    DirectionTable::Histogram light{}, cosine{};
    for (const Link& link : links) {
      light[link.step->bounce_bin] += bounced_light(link) + link.step->met_lamps + link.step->met_sky;
      cosine[link.step->bounce_bin] += link.step->even;
    }
    light = blurred(blurred(light, 0.7F), 0.5F);
    cosine = blurred(blurred(blurred(cosine, 0.8F), 0.8F), 0.8F);
    const float scale = 0.55F * std::accumulate(light.begin(), light.end(), 0.0F) /
                        std::accumulate(cosine.begin(), cosine.end(), 1e-30F);
    for (int bin = 0; bin < DirectionTable::bins; ++bin)
      light[bin] = std::max(light[bin] - scale * cosine[bin], 0.0F);
    return light;
  }

  void describe(std::size_t index, std::span<const Link> links) {
    float lamps = 0, offered = 0, sky = 0, direct = 0;
    for (const Link& link : links) {
      const SurveyStep& step = *link.step;
      lamps += step.lamps;
      offered += step.lamps_offered;
      sky += step.sky + step.met_sky;
      direct += direct_light(step);
    }
    const auto count = static_cast<float>(links.size());
    LightField::Region& region = field_.regions[index];
    skies_[index].total = region.total = bounced_[index].mean + direct / count;
    for (std::size_t i = 0; i < links.size(); i += links.size() / 128 + 1)
      skies_[index].spots.push_back({links[i].step->point, links[i].step->normal});
    if (field_.bounces[index].fill(beyond_cosine(links))) region.bounce_share = 0.5F;
    // A kind of light is worth shadow rays by the square root of its share (Neyman allocation).
    region.sky_chance =
        sky > 0 && std::isfinite(sky) ? std::min(std::sqrt(sky / count / region.total) * 3, 1.0F) : 0;
    if (offered > 0) region.lamp_chance = std::clamp(std::sqrt(lamps / offered) * 3, 0.25F, 1.0F);
  }

  std::vector<HotSpot> seek_hot_spots() const {
    // In units of a region's mean light. The top one keeps a few freaks from outvoting the rest.
    constexpr float least_flash = 25, greatest_flash = 400;
    std::vector<Flash> flashes;
    double all_noise = 0;
    for (std::size_t region = 1; region < field_.regions.size(); ++region) {
      const float total = field_.regions[region].total;
      for (const Link& link : links_of(region)) {
        const SurveyStep& step = *link.step;
        const float light =
            std::min(greatest_flash, (step.mirrored + step.relayed) / std::max(total, 1e-30F));
        // The rest of a path has about as much noise as it has light.
        all_noise += light * light + 1;
        if (light > least_flash && step.reach > 0)
          flashes.push_back({step.point, step.bounce, step.reach, step.density, light * light});
      }
    }
    return find_hot_spots(std::move(flashes), static_cast<float>(all_noise));
  }

  void aim_at_hot_spots(std::size_t index, std::span<const Link> links) {
    LightField::Region& region = field_.regions[index];
    float all = 0;
    for (std::size_t i = 0; i < field_.hot_spots.size(); ++i) {
      float light = 0, aimed = 0, in_view = 0;
      for (const Link& link : links) {
        const SurveyStep& step = *link.step;
        const HotSpot& spot = field_.hot_spots[i];
        if (dot(spot.center - step.point, step.normal) > -spot.radius) ++in_view;
        if (spot.density(step.point, step.bounce) == 0) continue;
        light += step.mirrored + step.relayed;
        ++aimed;
      }
      const auto count = static_cast<float>(links.size());
      const float share = std::min(1.0F, light / std::max(count * region.total, 1e-30F));
      // Until some bounces have gone there, nothing is known.
      constexpr float enough = 12, unknown = 0.08F;
      all += region.spot_shares[i] =
          in_view / count * (aimed < enough ? unknown : 0.05F + 0.5F * std::sqrt(share));
    }
    constexpr float most = 0.5F;
    for (float& share : region.spot_shares) share *= most / std::max(all, most);
  }

  LightField& field_;
  std::vector<RegionSky> skies_;
  std::vector<Bounced> bounced_;  ///< By region.
  std::vector<CellSum> sums_;
  std::vector<Link> links_;
  std::vector<std::size_t> starts_;  ///< Of each region's links, then their number.
};

}  // namespace

LightField learn_light_field(SurveyRuns runs) {
  constexpr std::size_t fewest_steps = 2000;
  std::size_t steps = 0;
  for (const SurveyRun& run : runs) steps += run.steps.size();
  LightField field;
  if (steps >= fewest_steps) FieldLearner(runs, steps, field).learn();
  return field;
}

}  // namespace glint
