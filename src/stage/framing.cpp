#include "stage/framing.hpp"

#include <functional>
#include <unordered_map>

#include "base/parallel.hpp"
#include "scene/displacement_bounds.hpp"
#include "scene/fur.hpp"

// A camera fits a subject once each side of its frustum touches it. So all that framing needs to know of a
// subject is its reach: how far it extends in a given direction (its support function).
namespace glint {
namespace {

using Directions = std::vector<Vec3>;
using Reach = std::function<std::vector<double>(const Directions&)>;

constexpr double nowhere = -std::numeric_limits<double>::infinity();
/// Beyond this many vertices in repeated meshes, their boxes stand in for them.
constexpr std::size_t most_repeated_vertices = 5'000'000;

/// For each object, the corners of the box that stands in for it, or null.
class StandIns {
 public:
  explicit StandIns(std::span<const Object> objects) {
    std::size_t repeated_vertices = 0;
    std::unordered_map<const Mesh*, int> uses;
    for (const Object& object : objects) {
      const auto* shape = std::get_if<MeshShape>(&object.shape);
      if (shape != nullptr && ++uses[shape->mesh.get()] > 1)
        repeated_vertices += shape->mesh->positions.size();
    }
    if (repeated_vertices <= most_repeated_vertices) return;
    for (const auto& [mesh, count] : uses) {
      if (count == 1 || mesh->positions.empty()) continue;
      Bounds bounds;
      for (const Vec3& position : mesh->positions) bounds.include(position);
      for (int i = 0; i < 8; ++i) corners_[mesh][i] = bounds.corner(i);
    }
  }

  const std::array<Vec3, 8>* find(const Object& object) const {
    const auto* shape = std::get_if<MeshShape>(&object.shape);
    const auto found = corners_.find(shape != nullptr ? shape->mesh.get() : nullptr);
    return found == corners_.end() ? nullptr : &found->second;
  }

 private:
  std::unordered_map<const Mesh*, std::array<Vec3, 8>> corners_;
};

/// Raises the skins by the length of their fur.
std::vector<Displacement> with_fur(const SceneDescription& scene, std::vector<Displacement> displacements) {
  for (const Pelt& pelt : pelts_of(scene.objects)) {
    for (const std::size_t skin : pelt.skins) {
      const Transform to_skin =
          scene.objects[skin].transform->inverse() * *scene.objects[pelt.first_coat].transform;
      displacements[skin].height += pelt.style->length * scale_of(to_skin);
    }
  }
  return displacements;
}

/// `displacements` has one for each object, or is empty.
std::vector<double> objects_reach(std::span<const Object> objects,
                                  std::span<const Displacement> displacements, const Directions& directions) {
  const StandIns stand_ins(objects);
  std::vector<double> reach(directions.size(), nowhere);
  parallel_chunks(directions.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
    double farthest = nowhere;
    for (const Object& object : objects) {
      if (object.is_piece) continue;
      const Vec3 local = Transform{object.transform->linear.transpose()}.vector(directions[i]);
      const auto* corners = stand_ins.find(object);
      double own = corners != nullptr ? points_reach(*corners, local) : reach_of_shape(object.shape, local);
      if (!displacements.empty()) own += displacements[&object - objects.data()].height * length(local);
      farthest = std::max(farthest, own + dot(object.transform->offset, directions[i]));
    }
    reach[i] = farthest;
  });
  return reach;
}

Reach scene_reach(const SceneDescription& scene, std::span<const Object> sweep) {
  return [&scene, sweep, displacements = with_fur(scene, displacements_of(scene, scene.objects))](
             const Directions& directions) {
    std::vector<double> reach = objects_reach(scene.objects, displacements, directions);
    const std::vector<double> swept = objects_reach(sweep, {}, directions);
    for (std::size_t i = 0; i < reach.size(); ++i) reach[i] = std::max(reach[i], swept[i]);
    return reach;
  };
}

/// The eye's place along `side` that centres the subject in the image. It narrows the frustum from `slope`
/// until both sides nearly touch, by false position, which here never cuts into the subject.
double centering_offset(Vec3 side, Vec3 look, double depth, double slope, double extent,
                        std::vector<double> reach, const Reach& reach_of) {
  for (int step = 0; step < 3 && extent > 0; ++step) {
    const double slack = -2 * slope * depth - reach[0] - reach[1];
    if (slack <= 0.01 * extent) break;
    slope *= extent / (extent + slack);
    reach = reach_of({side - look * slope, -side - look * slope});
  }
  return (reach[0] - reach[1]) / 2;
}

void fit_camera(Camera& camera, const RenderSettings& settings, const Reach& reach_of) {
  const auto [columns, rows] = camera.frame_size(settings.width, settings.height);
  const double aspect = columns * camera.pixel_aspect / rows;
  const double upright_share =
      camera.frame_share * (rows / camera.window_rows(settings.width, settings.height));
  const Vec3 look = camera.look;
  const Vec3 right = camera.image_right(), up = camera.image_up();
  const bool perspective = camera.type == Camera::Type::perspective;
  // The slopes of the frustum's sides.
  const double slope_y = perspective ? upright_share * camera.window_height / 2 : 0;
  const double slope_x = slope_y * aspect;
  // An oblique view shears the subject.
  const Vec3 across = right + look * camera.oblique_x;
  const Vec3 upwards = up + look * camera.oblique_y;
  const auto reach = reach_of({across - look * slope_x, -across - look * slope_x, upwards - look * slope_y,
                               -upwards - look * slope_y, look, -look, right, -right, up, -up});
  if (reach[0] == nowhere) {
    camera.eye = up - look * 5;
    return;
  }
  const double width = reach[0] + reach[1];
  const double height = reach[2] + reach[3];
  const double nearest = -reach[5];
  const double extent = std::max({reach[4] + reach[5], reach[6] + reach[7], reach[8] + reach[9]});
  const double size = extent > 0 ? extent : 1;

  // The eye's place along `look`. It keeps clear of the subject even if that is a rod seen end on.
  double depth = nearest - size / 2;
  double x = (reach[0] - reach[1]) / 2;
  double y = (reach[2] - reach[3]) / 2;
  if (perspective) {
    depth = std::min({depth, -width / (2 * slope_x), -height / (2 * slope_y)});
    x = centering_offset(across, look, depth, slope_x, reach[6] + reach[7], {reach[0], reach[1]}, reach_of);
    y = centering_offset(upwards, look, depth, slope_y, reach[8] + reach[9], {reach[2], reach[3]}, reach_of);
  } else if (camera.type == Camera::Type::orthographic && camera.framing_fits_window) {
    camera.window_height = std::max({width / aspect, height, size * 1e-6}) / upright_share;
  }
  camera.eye = right * (x - depth * camera.oblique_x) + up * (y - depth * camera.oblique_y) + look * depth;
  camera.focus_distance = (nearest + reach[4]) / 2 - depth;
}

}  // namespace

void aim_camera(Camera& camera, View view, Vec3 up_axis) {
  const Vec3 right = perpendicular(up_axis);
  const Transform turn =
      Transform::rotation(up_axis, view.azimuth) * Transform::rotation(right, -view.elevation);
  camera.look = turn.vector(cross(up_axis, right));
  camera.up = turn.vector(up_axis);
}

void frame_objects(SceneDescription& scene, std::span<const Object> sweep) {
  fit_camera(scene.camera, scene.settings, scene_reach(scene, sweep));
}

void frame_all_round(SceneDescription& scene, std::span<const Object> sweep, Vec3 center, Vec3 axis) {
  // The reach of the solid that the objects sweep out, sampled at this many angles. The margin round the
  // image covers what lies between them.
  constexpr std::size_t angles = 16;
  const Reach reach_of = scene_reach(scene, sweep);
  fit_camera(scene.camera, scene.settings, [&](const Directions& directions) {
    Directions turned;
    for (const Vec3& direction : directions) {
      for (std::size_t i = 0; i < angles; ++i) {
        turned.push_back(
            Transform::rotation(axis, 360.0 * static_cast<double>(i) / angles).vector(direction));
      }
    }
    const auto samples = reach_of(turned);
    std::vector<double> reach(directions.size(), nowhere);
    for (std::size_t i = 0; i < turned.size(); ++i) {
      reach[i / angles] =
          std::max(reach[i / angles], samples[i] + dot(center, directions[i / angles] - turned[i]));
    }
    return reach;
  });
}

double reach_along(const SceneDescription& scene, std::span<const Object> sweep, Vec3 direction) {
  return scene_reach(scene, sweep)({direction})[0];
}

Bounds tight_bounds(std::span<const Object> objects) {
  const auto reach =
      objects_reach(objects, {}, {{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  return {{-reach[0], -reach[1], -reach[2]}, {reach[3], reach[4], reach[5]}};
}

}  // namespace glint
