#include "integrators/rays/batch_trace.hpp"
#include "shading/hit_groups.hpp"

// Rays on a grid finer than the pixels find the surface. An edge lies between two neighbours that disagree on
// it (Saito and Takahashi, "Comprehensible Rendering of 3-D Shapes", 1990), and is drawn with a round pen.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

constexpr int rays_a_side = 4;

/// The same view, with a pixel for each ray of the grid.
PreparedScene finer_view(const PreparedScene& scene) {
  PreparedScene view;
  Lens& lens = view.lens = scene.lens;
  lens.size = {lens.size.x * rays_a_side, lens.size.y * rays_a_side};
  lens.center = {lens.center.x * rays_a_side, lens.center.y * rays_a_side};
  lens.pixel /= rays_a_side;
  return view;
}

/// What the rays of a part of the grid see.
class SurfaceGrid {
 public:
  struct Seen {
    LaneVec point, facing, normal;
    Float spacing;      ///< From ray to ray at the hit; 0 where there is none.
    Float solid, face;  ///< From 1, on a CAD solid; else 0.
  };

  SurfaceGrid(const PreparedScene& scene, const PixelArea& grid)
      : tables_(scene.tables), pitch_(grid.width + lanes + 1), values_(pitch_ * channels * grid.height) {
    const PreparedScene view = finer_view(scene);
    const Survey no_survey;
    const auto batch = std::make_unique<SampleBatch>();
    const BatchTrace trace{{view, no_survey, Sampling::center}, *batch};
    for (int y = 0; y < grid.height; ++y) {
      for (int x = 0; x < grid.width; x += lanes) {
        batch->size = std::min(lanes, grid.width - x);
        for (int lane = 0; lane < lanes; ++lane) {
          batch->x[lane] = grid.x + x + lane;
          batch->y[lane] = grid.y + y;
        }
        RayPacket packet;
        start_at_camera(trace, 0, packet);
        look(trace, packet, &values_[y * channels * pitch_ + x]);
      }
    }
  }

  Seen at(int x, int y) const {
    const float* start = &values_[y * channels * pitch_ + x];
    const auto triple = [&](int first) GLINT_LAMBDA -> LaneVec {
      return {Float::load(start + first * pitch_), Float::load(start + (first + 1) * pitch_),
              Float::load(start + (first + 2) * pitch_)};
    };
    return {triple(0),
            triple(3),
            triple(6),
            Float::load(start + 9 * pitch_),
            Float::load(start + 10 * pitch_),
            Float::load(start + 11 * pitch_)};
  }

 private:
  static constexpr std::size_t channels = 12;

  void look(const BatchTrace& trace, const RayPacket& packet, float* out) const {
    const Lens& lens = trace.scene.lens;
    Hits hits;
    const MeshHoles holes = MeshHoles::for_cones(tables_);
    find_hits(*tables_.geometry, packet.rays, packet.active, hits, {.holes = holes.if_any()});
    if (const Sight sight{lens.cull_backfaces, packet.active, trace.least_presence()};
        has_unseen_hits(tables_, sight))
      look_through(tables_, packet.rays, packet.active, sight, packet.cone_width, packet.cone_spread, hits);
    Mask hit = packet.active & hits.found();
    for (Mask left = tables_.uses(feature::catcher) ? hit : no_lanes(); any(left);) {
      std::uint32_t material = 0;
      const Mask group = take_group(left, hits.material & material_flag::index, material);
      if (tables_.materials->records[material].features.has(feature::catcher)) hit = except(hit, group);
    }
    if (none(hit)) return;
    Surface surface;
    describe_surface(tables_, packet.rays, hits, hit, surface);
    for (const LaneVec* vector : {&surface.point, &surface.facing, &surface.normal}) {
      for (const Float* part : {&vector->x, &vector->y, &vector->z}) {
        select(hit, *part, 0.0F).store(out);
        out += pitch_;
      }
    }
    const Float spacing = (lens.type == Camera::Type::orthographic ? 1.0F : hits.t) * lens.pixel;
    select(hit, spacing + surface.margin, 0.0F).store(out);
    Float solid = 0.0F, face = 0.0F;
    for (const HitGroup& group : HitGroups(*tables_.geometry, hits, hit)) {
      const MeshShape* shape = group.placement->mesh();
      if (shape == nullptr || shape->mesh->cad_faces.empty()) continue;
      solid = select(group.mask(), static_cast<float>(group.object + 1), solid);
      face = select(group.mask(), static_cast<float>(shape->mesh->cad_faces[group.primitive] + 1), face);
    }
    solid.store(out + pitch_);
    face.store(out + 2 * pitch_);
  }

  const SceneTables& tables_;
  std::size_t pitch_;
  std::vector<float> values_;
};

Mask edge_between(const SurfaceGrid::Seen& a, const SurfaceGrid::Seen& b, float crease_cosine) {
  const Mask both = min(a.spacing, b.spacing) > 0.0F, either = max(a.spacing, b.spacing) > 0.0F;
  if (none(both)) return either;
  // On one surface each lies near the other's plane, even where the view grazes it.
  const LaneVec apart = a.point - b.point;
  const Mask step =
      max(abs(dot(apart, a.facing)), abs(dot(apart, b.facing))) > 4.0F * min(a.spacing, b.spacing);
  const Mask other_face = abs(a.solid - b.solid) + abs(a.face - b.face) > 0.0F;
  return except(either, both) | (both & (step | other_face | (dot(a.normal, b.normal) < crease_cosine)));
}

/// How much of each cell of the grid is inked.
class Ink {
 public:
  Ink(const PixelArea& grid, float radius)
      : grid_(grid), radius_(radius), cells_(static_cast<std::size_t>(grid.width) * grid.height) {}

  /// Draws a dot at the cell's centre plus (right, down).
  void dab(int x, int y, float right, float down) {
    const int reach = static_cast<int>(radius_) + 2;
    for (int row = std::max(y - reach, 0); row < std::min(y + reach + 1, grid_.height); ++row) {
      for (int column = std::max(x - reach, 0); column < std::min(x + reach + 1, grid_.width); ++column) {
        const float dx = static_cast<float>(column - x) - right, dy = static_cast<float>(row - y) - down;
        float& cell = cells_[row * grid_.width + column];
        cell = std::max(cell, std::min(radius_ + 0.5F - std::sqrt(dx * dx + dy * dy), 1.0F));
      }
    }
  }

  float of_pixel(int x, int y) const {
    const float* first = &cells_[(y * rays_a_side - grid_.y) * grid_.width + x * rays_a_side - grid_.x];
    float sum = 0;
    for (int i = 0; i < rays_a_side * rays_a_side; ++i)
      sum += first[i / rays_a_side * grid_.width + i % rays_a_side];
    return sum / (rays_a_side * rays_a_side);
  }

 private:
  PixelArea grid_;
  float radius_;
  std::vector<float> cells_;
};

}  // namespace

std::vector<float> cover_by_edges(const PreparedScene& scene, const PixelArea& area) {
  const EdgeStyle& style = *scene.settings.edges;
  const float radius = style.width * rays_a_side / 2;
  const int apron = static_cast<int>(radius) + 2;
  const PixelArea grid =
      PixelArea{area.x * rays_a_side - apron, area.y * rays_a_side - apron,
                area.width * rays_a_side + 2 * apron, area.height * rays_a_side + 2 * apron}
          .within({0, 0, scene.settings.width * rays_a_side, scene.settings.height * rays_a_side});
  const SurfaceGrid surfaces(scene, grid);
  // A prism whose sides turn by just the angle must not get lines by the chance of rounding.
  const float crease_cosine = cos_turns(static_cast<float>((style.angle + 0.05) / 360))[0];
  Ink ink(grid, radius);
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; x += lanes) {
      const SurfaceGrid::Seen here = surfaces.at(x, y);
      const Mask across = edge_between(here, surfaces.at(x + 1, y), crease_cosine);
      for (const int lane : EachLane(across & first_lanes(std::min(lanes, grid.width - x - 1))))
        ink.dab(x + lane, y, 0.5F, 0);
      if (y + 1 == grid.height) continue;
      for (const int lane : EachLane(edge_between(here, surfaces.at(x, y + 1), crease_cosine)))
        ink.dab(x + lane, y, 0, 0.5F);
    }
  }
  std::vector<float> cover;
  for (int y = area.y; y < area.y + area.height; ++y) {
    for (int x = area.x; x < area.x + area.width; ++x) cover.push_back(ink.of_pixel(x, y));
  }
  return cover;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
