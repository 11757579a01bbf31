#include "base/fail.hpp"
#include "formats/mitsuba/geometry.hpp"
#include "formats/models/bytes.hpp"
#include "formats/text.hpp"
#include "scene/strands.hpp"

namespace glint::mitsuba {
namespace {

/// Places the points, but not their radii, as Mitsuba does.
class StrandGatherer {
 public:
  StrandGatherer(CurveBasis basis, const Transform& to_world) : builder_(basis), to_world_(to_world) {}

  void add(Vec3 position, double radius) { points_.push_back({to_world_.point(position), radius}); }
  /// Returns the fault, if any. A hair of one point is nothing.
  std::string end_strand() {
    std::string fault = points_.size() > 1 ? builder_.add(points_) : "";
    points_.clear();
    return fault;
  }
  std::optional<Geometry> finish() {
    return builder_.empty() ? std::nullopt : std::optional(Geometry{std::move(builder_).finish()});
  }

 private:
  StrandsBuilder builder_;
  const Transform& to_world_;
  std::vector<ControlPoint> points_;
};

/// One point a line, with its radius unless that is given. An empty line ends a strand.
void gather_text(const std::string& text, const std::string& name, std::optional<double> radius,
                 StrandGatherer& strands) {
  Scanner scanner(text, name, Scanner::Layout::lines);
  const auto end_strand = [&] {
    if (const std::string fault = strands.end_strand(); !fault.empty()) scanner.fail(fault);
  };
  for (; !scanner.finished(); scanner.next_line()) {
    if (!scanner.more()) {
      end_strand();
      continue;
    }
    const Vec3 position = scan_position(scanner);
    strands.add(position, radius ? *radius : scanner.number("a radius"));
  }
  end_strand();
}

/// A count of points, then three floats for each. An infinity before one starts a strand.
void gather_binary(std::string_view body, const std::string& name, double radius, StrandGatherer& strands) {
  const auto take = [&]<typename T>(T /*kind*/) {
    if (body.size() < sizeof(T)) fail("{}: the file is cut short", name);
    const T value = load<T>(body.data(), std::endian::little);
    body.remove_prefix(sizeof(T));
    return value;
  };
  const auto end_strand = [&] {
    if (const std::string fault = strands.end_strand(); !fault.empty()) fail("{}: {}", name, fault);
  };
  for (std::uint32_t left = take(std::uint32_t()); left > 0; --left) {
    float x = take(0.0F);
    if (std::isinf(x)) {
      end_strand();
      x = take(0.0F);
    }
    strands.add({x, take(0.0F), take(0.0F)}, radius);
  }
  end_strand();
}

}  // namespace

std::optional<Geometry> curves_from_file(Reading& reading, const Element& shape, const Transform& to_world) {
  const FileGate::Found found = reading.document.file_of(shape, "the curves");
  std::optional<double> radius;
  if (shape.type() == "hair") {
    radius = shape.number("radius", 0.025, above_zero) * length(to_world.column(2));
    // Both trade quality for speed.
    shape.ignore({"angle_threshold", "reduction"});
  }
  StrandGatherer strands(shape.type() == "bsplinecurve" ? CurveBasis::bspline : CurveBasis::linear, to_world);
  std::optional<Geometry> curves = at_place_of(shape, [&] {
    constexpr std::string_view signature = "BINARY_HAIR";
    std::string bytes = reading.file.gate.read(found);
    if (radius && bytes.starts_with(signature)) {
      gather_binary(std::string_view(bytes).substr(signature.size()), found.name, *radius, strands);
    } else {
      gather_text(decode_text(std::move(bytes), found.name), found.name, radius, strands);
    }
    return strands.finish();
  });
  if (!curves) reading.warn(shape, found.name.string() + " has no strands");
  return curves;
}

}  // namespace glint::mitsuba
