#include "api/plain_camera.hpp"
#include "base/fail.hpp"
#include "formats/load.hpp"
#include "image/bitmap.hpp"
#include "scene/box_mesh.hpp"
#include "scene/normals.hpp"
#include "stage/draft.hpp"

// Each function checks a program's values as the reader of scene files would, and names a bad one by its
// `key`.
namespace glint {
namespace {

double plain_number(const char* key, double number, Range range = {}) {
  if (!range.holds(number)) fail("{} {}", key, range.fault(number));
  return number;
}

float plain_float(const char* key, double number, Range range) {
  return static_cast<float>(plain_number(key, number, range));
}

Vec3 plain_vector(const char* key, const plain::Vector& v, Range range = {}) {
  return {plain_number(key, v[0], range), plain_number(key, v[1], range), plain_number(key, v[2], range)};
}

Vec3 plain_direction(const char* key, const plain::Vector& v) {
  if (v == plain::Vector{}) fail("{} cannot be [0, 0, 0]", key);
  return direction_of(plain_vector(key, v));
}

Color plain_color(const char* key, const plain::Color& color) {
  return plain_vector(key, color, ranges::not_negative).as<float>();
}

/// Calls add(item, its name) for each item, and puts that name before any Error.
template <typename Item, typename Add>
void add_each(const char* list, const std::vector<Item>& items, const Add& add) {
  if (std::ssize(items) > limits::objects) fail("there are more than {} {}", limits::objects, list);
  for (std::size_t i = 0; i < items.size(); ++i) {
    const std::string name = fmt::format("{}[{}]", list, i);
    try {
      add(items[i], name);
    } catch (const Error& error) {
      fail("{}: {}", name, error.what());
    }
  }
}

Texture plain_texture(const Image& image) {
  Bitmap bitmap{.width = image.width(), .height = image.height(), .linear = true};
  const std::span<const float> values = image.values();
  for (std::size_t i = 0; i < values.size(); i += image.channels()) {
    const Color texel = plain_color("texture", {values[i], values[i + 1], values[i + 2]});
    bitmap.floats.insert(bitmap.floats.end(), {texel.x, texel.y, texel.z, 1});
  }
  return {.bitmap = std::make_shared<const Bitmap>(std::move(bitmap))};
}

Material checked_material(const plain::Material& given, const std::string& name,
                          std::vector<Texture>& textures) {
  MaterialDraft material{.name = name};
  material.kd.value = plain_color("kd", given.kd);
  material.ks.value = plain_color("ks", given.ks);
  material.km.value = plain_color("km", given.km);
  material.kt.value = plain_color("kt", given.kt);
  material.ke.value = plain_color("ke", given.ke);
  material.phong_exponent.value = plain_float("phong_exponent", given.phong_exponent, {0, 1e9});
  material.metallic.value = plain_float("metallic", given.metallic, ranges::unit);
  material.ior.value = plain_float("ior", given.ior, {0.01, 100});
  material.fresnel = given.fresnel;
  if (given.roughness) {
    material.model = ReflectionModel::ggx;
    material.roughness.value = plain_float("roughness", *given.roughness, ranges::unit);
  }
  if (!given.texture.values().empty()) {
    material.kd.texture = static_cast<int>(textures.size());
    textures.push_back(plain_texture(given.texture));
  }
  return material;
}

Light plain_light(const plain::Light& given, const std::string& name) {
  Light light{.name = name,
              .color = plain_color("color", std::visit([](auto each) { return each.color; }, given))};
  if (const auto* point = std::get_if<plain::PointLight>(&given)) {
    light.position = plain_vector("position", point->position);
    light.attenuation = plain_vector("attenuation", point->attenuation, ranges::not_negative);
    if (light.attenuation == Vec3{}) fail("attenuation cannot be [0, 0, 0]");
  } else if (const auto* sun = std::get_if<plain::DirectionalLight>(&given)) {
    light.type = Light::Type::directional;
    light.direction = plain_direction("direction", sun->direction);
    light.angle = plain_number("angle", sun->angle, {.min = 0, .max = 180, .excludes_max = true});
  } else {
    const auto& area = std::get<plain::AreaLight>(given);
    light.type = Light::Type::area;
    light.position = plain_vector("corner", area.corner);
    light.edges = {plain_vector("edges", area.edges[0]), plain_vector("edges", area.edges[1])};
    if (length(cross(light.edges[0], light.edges[1])) == 0) fail("the edges span no area");
  }
  return light;
}

MeshShape plain_mesh(const plain::Mesh& given) {
  const std::size_t count = given.vertices.size();
  if (given.faces.empty() || std::ssize(given.faces) > limits::triangles)
    fail("a mesh needs from 1 to {} faces", limits::triangles);
  for (const std::size_t size : {given.normals.size(), given.uvs.size(), given.colors.size()}) {
    if (size != 0 && size != count)
      fail("normals, uvs and colors need one item for each of {} vertices", count);
  }
  for (const Triangle& face : given.faces) {
    if (std::ranges::max(face) >= count)
      fail("vertex index {} is out of range: there are {} vertices", std::ranges::max(face), count);
  }
  Mesh mesh{.triangles = given.faces};
  for (const plain::Vector& vertex : given.vertices)
    mesh.positions.push_back(plain_vector("vertices", vertex));
  for (const plain::Vector& normal : given.normals)
    mesh.normals.push_back(unit_normal(plain_vector("normals", normal)));
  for (const auto [u, v] : given.uvs)
    mesh.uvs.push_back({plain_float("uvs", u, {}), plain_float("uvs", v, {})});
  for (const plain::Color& color : given.colors) mesh.colors.push_back(plain_color("colors", color));
  return {std::make_shared<const Mesh>(std::move(mesh)),
          given.normals.empty() ? MeshShading::flat : MeshShading::phong};
}

Shape plain_shape(const plain::Object& given, const std::vector<MeshShape>& meshes) {
  if (const auto* sphere = std::get_if<plain::Sphere>(&given.shape))
    return Sphere{plain_vector("center", sphere->center),
                  plain_number("radius", sphere->radius, ranges::positive)};
  if (const auto* plane = std::get_if<plain::Plane>(&given.shape))
    return Plane{plain_vector("point", plane->point), plain_direction("normal", plane->normal)};
  if (const auto* box = std::get_if<plain::Box>(&given.shape)) {
    const Bounds bounds{plain_vector("min", box->min), plain_vector("max", box->max)};
    if (max_component(bounds.low - bounds.high) >= 0) fail("max must be more than min on every axis");
    return MeshShape{std::make_shared<const Mesh>(box_mesh(bounds)), MeshShading::flat};
  }
  const std::size_t mesh = std::get<plain::Instance>(given.shape).mesh;
  if (mesh >= meshes.size()) fail("there is no mesh {}", mesh);
  return meshes[mesh];
}

Object plain_object(const plain::Object& given, const std::string& name,
                    const std::vector<MeshShape>& meshes) {
  Object object{.shape = plain_shape(given, meshes), .name = given.name.empty() ? name : given.name};
  if (given.transform == plain::Object{}.transform) return object;
  for (const double entry : given.transform) plain_number("transform", entry);
  object.transform = compose_steps(std::array{TransformStep::matrix}, given.transform);
  if (!is_usable(*object.transform)) fail("the transform flattens space, or scales it out of range");
  return object;
}

}  // namespace

Scene make_scene(const plain::Scene& given, const std::function<void(const std::string&)>& on_warning) {
  const std::string source = "scene in memory";
  Draft draft{.scene = {.settings = {.samples = antialiased_samples}, .source_files = {source}},
              .settings = Statements(with_camera(given.camera, given.settings), source)};
  SceneDescription& scene = draft.scene;
  add_each("materials", given.materials, [&](const auto& material, const auto& name) {
    scene.materials.push_back(checked_material(material, name, scene.textures));
  });
  add_each("lights", given.lights,
           [&](const auto& light, const auto& name) { scene.lights.push_back(plain_light(light, name)); });
  std::vector<MeshShape> meshes;
  add_each("meshes", given.meshes,
           [&](const auto& mesh, const auto&) { meshes.push_back(plain_mesh(mesh)); });
  std::optional<int> fallbacks[2];
  add_each("objects", given.objects, [&](const auto& item, const auto& name) {
    Object& object = scene.objects.emplace_back(plain_object(item, name, meshes));
    if (item.material && item.material >= given.materials.size())
      fail("there is no material {}", *item.material);
    const auto* mesh = std::get_if<MeshShape>(&object.shape);
    const bool is_colored = mesh != nullptr && !mesh->mesh->colors.empty();
    std::optional<int>& fallback = fallbacks[is_colored];
    if (!item.material && !fallback) {
      fallback = static_cast<int>(scene.materials.size());
      scene.materials.push_back(fallback_material(is_colored));
    }
    object.material = item.material ? static_cast<int>(*item.material) : fallback.value_or(0);
  });
  if (!scene.lights.empty()) draft.lights = std::move(scene.lights);
  draft.is_subject = !draft.lights && std::ranges::count(given.materials, plain::Color{},
                                                         &plain::Material::ke) == std::ssize(given.materials);
  return Scene(std::make_shared<const SceneDescription>(
      finish_loading(std::move(draft), warnings_for({.on_warning = on_warning}))));
}

}  // namespace glint
