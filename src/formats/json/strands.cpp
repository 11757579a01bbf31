#include "formats/json/strands.hpp"

#include "base/fail.hpp"
#include "formats/json/parse.hpp"
#include "scene/strands.hpp"

namespace glint {
namespace {

/// At the root and at the tip.
std::pair<double, double> to_radii(const Json& value) {
  if (!value.is(Json::Kind::array)) {
    const double radius = to_number(value, ranges::positive);
    return {radius, radius};
  }
  const std::span<const Json> both = to_list(value, 2, "[root, tip]");
  const double root = to_number(both[0], ranges::not_negative);
  return {root, to_number(both[1], root > 0 ? ranges::not_negative : ranges::positive)};
}

std::shared_ptr<const FurStyle> to_fur(const Json& value, MaterialLibrary& materials) {
  Fields fields(value);
  FurStyle style;
  fields.read("count", style.count, {1, 25'000'000});
  style.length = to_number(fields.require("length"), ranges::positive);
  const Json* radius = fields.find("radius");
  std::tie(style.root_radius, style.tip_radius) =
      radius != nullptr ? to_radii(*radius) : std::pair(style.length / 80, style.length / 400);
  if (const Json* droop = fields.find("droop")) {
    constexpr Range pull{-100, 100};
    style.droop =
        droop->is(Json::Kind::array) ? to_vector(*droop, pull) : Vec3{0, -to_number(*droop, pull), 0};
  }
  fields.read("frizz", style.frizz, ranges::unit);
  fields.read("clump", style.clump, ranges::unit);
  fields.read("variation", style.variation, ranges::unit);
  fields.read("segments", style.segments, {1, 64});
  fields.read("seed", style.seed, {0, std::numeric_limits<int>::max()});
  style.material = materials.for_fur(fields.find("material"), style.takes_color);
  fields.finish();
  if (style.count * (style.segments + 3.0) > limits::curve_points) {
    value.fail(fmt::format("{} strands of {} segments have more than the limit of {} points", style.count,
                           style.segments, limits::curve_points));
  }
  return std::make_shared<const FurStyle>(style);
}

}  // namespace

Drawing read_curves(Fields& fields, Assets& /*assets*/) {
  using enum CurveBasis;
  CurveBasis basis = linear;
  fields.read("basis", basis,
              {{"linear", linear}, {"bezier", bezier}, {"bspline", bspline}, {"catmull_rom", catmull_rom}});
  const Json& strands = fields.require("strands");
  const std::pair<double, double> radii = to_radii(fields.require("radius"));
  if (!strands.is(Json::Kind::array)) strands.fail_expecting("a list of strands, each a list of points");
  StrandsBuilder builder(basis);
  std::vector<ControlPoint> points;
  for_each_item(strands, [&](const Json& strand) {
    points.clear();
    for (const Json& point : to_list(strand)) points.push_back({to_vector(point)});
    // Most strands are alike, but this guess must not ask for much more than the text takes.
    if (builder.empty()) builder.reserve(item_count(strands), std::min<std::size_t>(points.size(), 32));
    taper(points, basis, radii.first, radii.second);
    if (const std::string fault = builder.add(points); !fault.empty()) strand.fail(fault);
  });
  return {{std::move(builder).finish()}};
}

std::shared_ptr<const Model> with_line_radius(const Model& model, const Json& radius) {
  const auto [root, tip] = to_radii(radius);
  auto changed = std::make_shared<Model>(model);
  bool has_lines = false;
  for (Object& object : changed->objects) {
    auto* lines = std::get_if<Curves>(&object.shape);
    if (lines == nullptr) continue;
    *lines = with_radii(*lines, root, tip);
    has_lines = true;
  }
  if (!has_lines) radius.fail("only a model of lines, with no faces, has a radius");
  return changed;
}

std::vector<std::shared_ptr<const FurStyle>> read_furs(const Json& value, MaterialLibrary& materials) {
  if (!value.is(Json::Kind::array)) return {to_fur(value, materials)};
  std::vector<std::shared_ptr<const FurStyle>> styles;
  for (const Json& item : to_list(value)) styles.push_back(to_fur(item, materials));
  return styles;
}

}  // namespace glint
