#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "glint/scene.hpp"

/// A scene as plain values, for a program to fill. Each member means what the key of its name does in a scene
/// file. Lengths have any unit, angles are degrees, and colours are linear.
namespace glint::plain {

using Vector = std::array<double, 3>;
using Color = std::array<double, 3>;

/// The top three rows of a 4 x 4 matrix.
using Transform = std::array<double, 12>;

struct Camera {
  Vector eye{0, 0, 5}, look_at{}, up{0, 1, 0};
  double fov = 35;
  /// If given, the camera is orthographic, with a window this high.
  std::optional<double> height;
};

struct Material {
  Color kd{0.6, 0.6, 0.6}, ks{}, km{}, kt{}, ke{};
  double phong_exponent = 32;
  /// If given, the model is ggx and not blinn_phong.
  std::optional<double> roughness;
  double metallic = 0, ior = 1.5;
  bool fresnel = false;
  /// Multiplies `kd`, unless it is empty.
  Image texture;
};

struct PointLight {
  Vector position{};
  Color color{1, 1, 1};
  Vector attenuation{1, 0, 0};
};

struct DirectionalLight {
  Vector direction{0, -1, 0};
  Color color{1, 1, 1};
  double angle = 0;
};

struct AreaLight {
  Vector corner{};
  std::array<Vector, 2> edges{};
  Color color{1, 1, 1};
};

using Light = std::variant<PointLight, DirectionalLight, AreaLight>;

struct Mesh {
  std::vector<Vector> vertices;
  std::vector<std::array<std::uint32_t, 3>> faces;
  // Each is empty, or has one item a vertex. Without normals, the shading is flat.
  std::vector<Vector> normals;
  std::vector<std::array<double, 2>> uvs;
  std::vector<Color> colors;
};

struct Sphere {
  Vector center{};
  double radius = 1;
};

struct Plane {
  Vector point{}, normal{0, 1, 0};
};

struct Box {
  Vector min{}, max{1, 1, 1};
};

/// One of Scene::meshes, which is stored once however often it is used.
struct Instance {
  std::size_t mesh = 0;
};

struct Object {
  std::variant<Sphere, Plane, Box, Instance> shape;
  /// An index into Scene::materials. Without one, the object is matte grey.
  std::optional<std::size_t> material;
  Transform transform{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
  std::string name;
};

/// With no camera it is framed, and with no light or glowing material it is lit, as a model file is.
struct Scene {
  std::optional<Camera> camera;
  Settings settings;
  std::vector<Material> materials;
  std::vector<Light> lights;
  std::vector<Mesh> meshes;
  std::vector<Object> objects;
};

}  // namespace glint::plain

namespace glint {

/// Validates and copies the values. Throws Error, which names the bad one, as in "objects[3]: radius".
Scene make_scene(const plain::Scene& scene, const std::function<void(const std::string&)>& on_warning = {});

}  // namespace glint
