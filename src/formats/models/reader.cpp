#include "formats/models/reader.hpp"

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/srgb.hpp"
#include "formats/models/model_limits.hpp"
#include "scene/keyframes.hpp"
#include "scene/normals.hpp"
#include "scene/splats.hpp"
#include "scene/weld.hpp"

namespace glint {
namespace {

/// Some writers of 0 to 1 overshoot a little, and a dark model in bytes still passes 2.
float guessed_white(const std::vector<Color>& colors) {
  return std::any_of(colors.begin(), colors.end(), [](Color c) { return max_component(c) >= 2; }) ? 255 : 1;
}

}  // namespace

MaterialDraft plain_material(bool tinted) {
  MaterialDraft material;
  material.name = "default";
  material.is_stand_in = !tinted;
  material.kd.value = Color::all(tinted ? 1.0F : 0.6F);
  material.ks.value = Color::all(tinted ? 0.04F : 0.15F);
  material.phong_exponent.value = 48;
  return material;
}

bool is_valid_position(Vec3 position) {
  const Vec3 size = abs(position);
  return size.x() <= limits::coordinate && size.y() <= limits::coordinate && size.z() <= limits::coordinate;
}

Vec3 scan_position(Scanner& scanner, int dimensions) {
  std::array<double, 3> position{};
  for (int axis = 0; axis < dimensions; ++axis) {
    position[axis] = scanner.number("a coordinate");
    if (std::abs(position[axis]) > limits::coordinate) {
      scanner.fail(fmt::format("the coordinate is beyond the limit of {}", limits::coordinate));
    }
  }
  return {position[0], position[1], position[2]};
}

std::size_t scan_count(Scanner& scanner, std::string_view items, std::size_t words) {
  const std::int64_t count = scanner.integer("a count");
  if (count < 0) scanner.fail_expected("a count");
  if (static_cast<std::size_t>(count) > scanner.bytes_left() / (2 * words)) {
    scanner.fail(fmt::format("the file is cut short: it cannot hold {} {}", count, items));
  }
  return static_cast<std::size_t>(count);
}

std::uint32_t scan_vertex_index(Scanner& scanner, std::size_t count, int first) {
  const std::int64_t index = scanner.integer("a vertex index");
  if (index < first || static_cast<std::size_t>(index - first) >= count) {
    scanner.fail(
        fmt::format("there is no vertex {}; the file has {}, numbered from {}", index, count, first));
  }
  return static_cast<std::uint32_t>(index - first);
}

float tamed(double value) { return std::isnan(value) ? 0 : static_cast<float>(std::clamp(value, -1e9, 1e9)); }

Color tamed_color(Vec3 value) {
  return max(Color{tamed(value.x()), tamed(value.y()), tamed(value.z())}, Color{});
}

void decode_vertex_colors(std::vector<Color>& colors, float white) {
  if (colors.empty()) return;
  if (white == 0) white = guessed_white(colors);
  std::array<float, 256> of_byte{};
  for (int i = 0; i < 256; ++i) of_byte[i] = static_cast<float>(srgb_to_linear(i / 255.0));
  const auto decoded = [&](float value) {
    value = std::clamp(value, 0.0F, white);
    const auto whole = static_cast<std::size_t>(value);
    if (white == 255 && value == static_cast<float>(whole)) return of_byte[whole];
    return static_cast<float>(srgb_to_linear(static_cast<double>(value) / white));
  };
  parallel_chunks(colors.size(), 1 << 14, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      colors[i] = {decoded(colors[i].x), decoded(colors[i].y), decoded(colors[i].z)};
    }
  });
}

void require_triangles_within_limit(std::size_t count, const ModelFile& file) {
  if (count > limits::triangles) {
    fail("{}: {} triangles are more than the limit of {}", file.name(), count, limits::triangles);
  }
}

void require_objects_within_limit(std::size_t count, const ModelFile& file) {
  if (count > limits::objects) {
    fail("{}: its instances are more than the limit of {} objects", file.name(), limits::objects);
  }
}

Object mesh_object(Mesh mesh, const ModelOptions& options, std::string name) {
  Object object;
  object.name = std::move(name);
  auto& offsets = mesh.material_offsets;
  if (!offsets.empty() && std::equal(offsets.begin() + 1, offsets.end(), offsets.begin())) {
    object.material = static_cast<int>(offsets.front());
    offsets = std::vector<std::uint32_t>();
  }
  drop_unused_vertices(mesh);
  if (options.compute_normals) compute_normals(mesh, options.crease_angle);
  object.shape = MeshShape{std::make_shared<const Mesh>(std::move(mesh))};
  return object;
}

void place_object(Model& model, Object object, const Transform& transform, const ModelFile& file) {
  require_objects_within_limit(model.objects.size() + 1, file);
  if (!is_valid_position(transform.offset) ||
      !std::ranges::all_of(std::array{transform.row(0), transform.row(1), transform.row(2)},
                           is_valid_position)) {
    fail("{}: the transform of {} is not finite, or is too large", file.name(), quoted_word(object.name));
  }
  if (const std::optional<Transform> usable = made_invertible(transform)) {
    object.transform = *usable;
    model.objects.push_back(std::move(object));
  }
}

Model single_mesh_model(Mesh mesh, ModelFile& file) {
  file.free_bytes();
  require_triangles_within_limit(mesh.triangles.size(), file);
  Model model;
  model.materials.emplace_back(plain_material(!mesh.colors.empty()));
  if (!mesh.triangles.empty()) {
    model.objects.push_back(mesh_object(std::move(mesh), file.options, file.path.filename()));
  }
  return model;
}

std::optional<Object> cloud_object(Mesh points, const ModelFile& file, std::string name) {
  if (points.positions.size() > limits::points) {
    fail("{}: {} points are more than the limit of {}", file.name(), points.positions.size(), limits::points);
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < points.positions.size(); ++i) {
    if (!is_finite(points.positions[i])) continue;
    if (!is_valid_position(points.positions[i])) fail("{}: point {}: {}", file.name(), i, invalid_position);
    points.positions[kept] = points.positions[i];
    if (!points.normals.empty()) points.normals[kept] = points.normals[i];
    if (!points.colors.empty()) points.colors[kept] = points.colors[i];
    ++kept;
  }
  if (kept == 0) return std::nullopt;
  points.positions.resize(kept);
  return Object{.shape = PointCloud{std::make_shared<const Splats>(splats_of(std::move(points)))},
                .name = std::move(name)};
}

Model point_cloud_model(Mesh points, ModelFile& file) {
  file.free_bytes();
  Model model;
  model.materials.emplace_back(plain_material(!points.colors.empty()));
  std::optional<Object> cloud = cloud_object(std::move(points), file, file.path.filename());
  if (!cloud) fail("{}: the model has no faces, and no finite points", file.name());
  model.objects.push_back(std::move(*cloud));
  return model;
}

}  // namespace glint
