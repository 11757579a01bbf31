#include "prepare/fur_growth.hpp"

#include "base/fail.hpp"
#include "base/stop.hpp"
#include "scene/strands.hpp"

namespace glint {
namespace {

/// Steele, Lea and Flood's SplitMix64.
class FurDice {
 public:
  explicit FurDice(std::uint64_t seed) : state_(seed) {}

  FurDice branch(std::int64_t number) const {
    return FurDice(FurDice(state_ ^ static_cast<std::uint64_t>(number)).word());
  }
  double share() { return static_cast<double>(word() >> 11) * 0x1p-53; }
  Vec3 in_cube() { return {share(), share(), share()}; }
  Vec3 in_ball() {
    for (;;) {
      if (Vec3 point = in_cube() * 2 - Vec3::all(1); dot(point, point) <= 1) return point;
    }
  }

 private:
  std::uint64_t word() {
    std::uint64_t x = state_ += 0x9E3779B97F4A7C15U;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9U;
    x = (x ^ x >> 27) * 0x94D049BB133111EBU;
    return x ^ x >> 31;
  }

  std::uint64_t state_;
};

struct Tuft {
  Vec3 offset;  ///< From the root, in lengths of the fur.
  FurDice dice;
};

/// The nearest of the tufts, of which each cell of a grid has one.
Tuft tuft_near(const FurStyle& style, const Vec3& root, const FurDice& dice) {
  constexpr double cell_size = 0.4;
  const Vec3 place = min(max(root / (cell_size * style.length), Vec3::all(-1e15)), Vec3::all(1e15));
  Tuft nearest{Vec3::all(1e9), dice};
  for (int i = 0; i < 8; ++i) {
    const Vec3 cell{std::floor(place.x() + (i & 1) - 0.5), std::floor(place.y() + (i >> 1 & 1) - 0.5),
                    std::floor(place.z() + (i >> 2) - 0.5)};
    const auto [x, y, z] = cell.as<std::int64_t>();
    FurDice own = dice.branch(x).branch(y).branch(z);
    const Vec3 offset = (cell + own.in_cube() - place) * cell_size;
    if (dot(offset, offset) < dot(nearest.offset, nearest.offset)) nearest = {offset, own};
  }
  return nearest;
}

/// Along a triangle's first edge, across it, and out of its plane, with its origin at the root.
Transform frame_on(const Mesh& mesh, const FurRoot& root, const Transform& to_fur) {
  const Triangle& corners = mesh.triangles[root.primitive];
  const Vec3 a = to_fur.point(mesh.positions[corners[0]]);
  const Vec3 ab = to_fur.point(mesh.positions[corners[1]]) - a,
             ac = to_fur.point(mesh.positions[corners[2]]) - a;
  const Vec3 x = normalized(ab), z = normalized(cross(ab, ac));
  return Transform::from_columns(x, cross(z, x), z, a + ab * root.weights.x + ac * root.weights.y);
}

/// A strand before it droops, in the fur's space.
struct Sprout {
  Vec3 root, normal;
  Vec3 lean, bend;  ///< What is added to the normal: at the root, and further by the tip.
  double length;
};

Sprout sprout_at(const FurStyle& style, const Vec3& root, const Vec3& normal, FurDice own,
                 const FurDice& common) {
  Sprout sprout{root, normal, own.in_ball() * style.frizz, own.in_ball() * (2 * style.frizz),
                style.length * (1 - style.variation * own.share())};
  if (style.clump == 0) return sprout;
  Tuft tuft = tuft_near(style, root, common);
  const Vec3 inward = tuft.offset - normal * dot(tuft.offset, normal);
  // Within a tuft, strands share most of their whims.
  sprout.lean += (tuft.dice.in_ball() * style.frizz - sprout.lean + inward * 1.5) * style.clump;
  sprout.bend += (tuft.dice.in_ball() * (2 * style.frizz) - sprout.bend - inward) * style.clump;
  return sprout;
}

/// Steps of equal length, none of which goes back into the skin.
void walk_strand(const Sprout& sprout, const Vec3& droop, std::span<ControlPoint> points) {
  constexpr double least_rise = 0.15;
  const auto steps = static_cast<double>(points.size() - 1);
  points[0].position = sprout.root;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const double along = (static_cast<double>(i) - 0.5) / steps;
    Vec3 way = sprout.normal + sprout.lean + (sprout.bend + droop * 3) * along;
    way += sprout.normal * std::max(least_rise - dot(way, sprout.normal), 0.0);
    points[i].position = points[i - 1].position + normalized(way) * (sprout.length / steps);
  }
}

}  // namespace

Curves grow_strands(const FurStyle& style, const FurBed& bed, const Mesh* posed) {
  const Transform to_fur = bed.skin_to_fur * bed.roots_to_skin, normal_map = to_fur.for_normals();
  const Transform to_skin = bed.skin_to_fur.inverse();
  const double scale = length(to_skin.vector(normalized(Vec3::all(1))));
  const FurDice dice = FurDice(0).branch(style.seed), tufts = dice.branch(-1);
  std::vector<ControlPoint> points(style.segments + 1);
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i].radius =
        scale * std::lerp(style.root_radius, style.tip_radius, static_cast<double>(i) / style.segments);
  StrandsBuilder builder(CurveBasis::catmull_rom);
  builder.reserve(bed.roots.size(), points.size());
  for (const FurRoot& root : bed.roots) {
    stop_if_asked();
    Sprout sprout = sprout_at(style, to_fur.point(root.position.as<double>()),
                              normalized(normal_map.vector(root.normal.as<double>())),
                              dice.branch(&root - bed.roots.data()), tufts);
    if (posed != nullptr) {
      const Transform now = frame_on(*posed, root, bed.skin_to_fur);
      const Transform turn = now * Transform{frame_on(*bed.mesh, root, bed.skin_to_fur).linear.transpose()};
      sprout = {now.offset, turn.vector(sprout.normal), turn.vector(sprout.lean), turn.vector(sprout.bend),
                sprout.length};
    }
    walk_strand(sprout, bed.droop, points);
    for (ControlPoint& point : points) point.position = to_skin.point(point.position);
    const std::string fault = builder.add(points, std::span(&root.color, style.takes_color ? 1 : 0));
    if (!fault.empty()) fail("{}", fault);
  }
  return std::move(builder).finish();
}

}  // namespace glint
