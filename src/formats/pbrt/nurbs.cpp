#include "base/fail.hpp"
#include "formats/pbrt/shapes.hpp"
#include "scene/normals.hpp"

// Version 3's NURBS patches.
namespace glint::pbrt {
namespace {

struct SplineAxis {
  int count, order;
  std::span<const double> knots;
  double start, end;

  SplineAxis(const Statement& shape, const std::string& name)
      : count(shape.integer("n" + name, 2, {2, 1e6})),
        order(shape.integer(name + "order", 2, {2, std::min(count, 32) * 1.0})) {
    const Parameter& list = shape.require(name + "knots", type::number);
    knots = list.exactly(count + order);
    if (!std::ranges::is_sorted(knots) || knots[order - 1] == knots[count]) list.fail("must rise");
    const auto limit = [&](const char* which, double fallback) {
      return std::clamp(shape.number(name + which, fallback), knots[order - 1], knots[count]);
    };
    start = limit("0", knots[order - 1]);
    end = limit("1", knots[count]);
  }

  /// Gives the weights of `order` points by Cox and de Boor's recurrence, and returns the first of those.
  int weigh(double t, std::vector<double>& weights) const {
    int span = order - 1;
    while (span + 1 < count && (knots[span + 1] < t || knots[span + 1] == knots[span])) ++span;
    weights.assign(1, 1);
    for (int degree = 1; degree < order; ++degree) {
      double carried = 0;
      for (int i = 0; i < degree; ++i) {
        const double low = knots[span + 1 + i - degree], high = knots[span + 1 + i];
        const double share = high > low ? weights[i] / (high - low) : 0;
        weights[i] = std::exchange(carried, share * (t - low)) + share * (high - t);
      }
      weights.push_back(carried);
    }
    return span + 1 - order;
  }
};

}  // namespace

Mesh nurbs_mesh(Context& /*context*/, const Statement& shape) {
  constexpr int cells = 29;  // As pbrt dices it.
  const SplineAxis along(shape, "u"), across(shape, "v");
  const Parameter* rational = shape.find("Pw", type::number);
  const std::size_t width = rational != nullptr ? 4 : 3;
  const auto net = (rational != nullptr ? *rational : shape.require("P", type::triple))
                       .exactly(width * along.count * across.count);
  Mesh mesh;
  std::vector<double> u_weights, v_weights;
  add_grid(mesh, cells, cells, [&](double u, double v) {
    u = std::lerp(along.start, along.end, u);
    v = std::lerp(across.start, across.end, v);
    const std::size_t column = along.weigh(u, u_weights), row = across.weigh(v, v_weights);
    Vec3 sum;
    double total = 0;
    for (int j = 0; j < across.order; ++j) {
      for (int i = 0; i < along.order; ++i) {
        const double* point = &net[width * ((row + j) * along.count + column + i)];
        sum += Vec3{point[0], point[1], point[2]} * (u_weights[i] * v_weights[j]);
        total += (width == 4 ? point[3] : 1) * u_weights[i] * v_weights[j];
      }
    }
    if (!is_valid_position(sum / total)) shape.place.fail(invalid_position);
    mesh.positions.push_back(sum / total);
    mesh.uvs.push_back({tamed(u), tamed(v)});
  });
  compute_normals(mesh, 180);
  return mesh;
}

}  // namespace glint::pbrt
