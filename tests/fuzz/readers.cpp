#include <cstdlib>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/isolation.hpp"
#include "formats/ies.hpp"
#include "formats/load.hpp"
#include "formats/mitsuba/serialized.hpp"
#include "formats/models/mtl.hpp"
#include "formats/pbrt/nanovdb.hpp"
#include "formats/text.hpp"
#include "image/codecs.hpp"
#include "image/texture_image.hpp"
#include "models/zip_files.hpp"
#include "scene/keyframes.hpp"

// The libFuzzer target. Each input stands for the file named by GLINT_FUZZ_SEED: its extension picks the
// reader, and other files are looked for beside it. A reader may throw Error, or else must return what the
// renderer can use without further checks.
namespace glint {
namespace {

void promise(bool kept, const char* what) {
  if (kept) return;
  fmt::print(stderr, "a reader broke its promise: {}\n", what);
  std::abort();
}

void check_mesh(const Mesh& mesh, std::size_t materials) {
  const std::size_t vertices = mesh.positions.size();
  for (const std::size_t size :
       {mesh.normals.size(), mesh.uvs.size(), mesh.colors.size(), mesh.alphas.size(), mesh.tangents.size()}) {
    promise(size == 0 || size == vertices, "one value a vertex");
  }
  for (const auto& uvs : mesh.more_uvs) promise(uvs.empty() || uvs.size() == vertices, "one value a vertex");
  for (const Vec3& position : mesh.positions) promise(is_finite(position), "finite positions");
  for (const Vec3f& normal : mesh.normals) {
    promise(normal == Vec3f{} || std::abs(length(normal) - 1) < 1e-3, "unit normals");
  }
  for (const Vec2f& uv : mesh.uvs) promise(std::isfinite(uv.x) && std::isfinite(uv.y), "finite uvs");
  for (const Color& color : mesh.colors) promise(is_finite(color), "finite colours");
  for (const Triangle& triangle : mesh.triangles) {
    for (const std::uint32_t vertex : triangle) promise(vertex < vertices, "vertex indices in range");
  }
  const auto& offsets = mesh.material_offsets;
  promise(offsets.empty() || offsets.size() == mesh.triangles.size(), "one material a triangle");
  for (const std::uint32_t offset : offsets) promise(offset < materials, "material offsets in range");
}

void check_bitmap(const Bitmap& bitmap) {
  promise(bitmap.width > 0 && bitmap.height > 0, "an image has pixels");
  promise(bitmap.bytes.size() + bitmap.floats.size() == value_count(bitmap), "four values a pixel");
}

void check_splats(const Splats& splats) {
  promise(!splats.list.empty() && is_finite(splats.bounds.size()), "a cloud has finite bounds");
  promise(splats.colors.empty() || splats.colors.size() == splats.list.size(), "one colour a point");
  for (const Splat& splat : splats.list)
    promise(is_finite(splat.center) && is_finite(splat.normal) && splat.radius > 0,
            "finite points with a size");
}

void check_strands(const Strands& strands) {
  for (const Float4 ball : strands.points)
    promise(is_finite(center_of(ball)) && std::isfinite(ball[3]), "finite strands");
  promise(strands.starts.back() == strands.points.size(), "whole strands");
}

/// For a Model or a SceneDescription.
template <typename Contents>
void check_contents(const Contents& contents) {
  for (const Texture& texture : contents.textures) {
    texture.any_within([](const Texture& each) {
      if (each.pattern == Texture::Pattern::image) check_bitmap(*each.bitmap);
      return false;
    });
  }
  for (const Material& material : contents.materials) {
    const MaterialDraft draft = material.draft();
    promise(std::max(draft.materials().first, draft.materials().second) < std::ssize(contents.materials),
            "mixes of materials in range");
    for_each_textured(draft, [&](const auto& term) {
      promise(term.texture >= no_texture && term.texture < std::ssize(contents.textures),
              "textures in range");
      if constexpr (requires { term.value; })
        promise(is_finite(Color::all(1) * term.value), "finite materials");
    });
  }
  for (const Light& light : contents.lights) {
    promise(is_finite(light.color) && is_finite(light.position) && is_finite(light.direction),
            "finite lights");
  }
  for (const Object& object : contents.objects) {
    promise(object.material >= 0 && object.material < std::ssize(contents.materials), "materials in range");
    promise(std::isnormal(object.transform->determinant()), "invertible transforms");
    if (const auto* cloud = std::get_if<PointCloud>(&object.shape)) check_splats(*cloud->splats);
    if (const auto* curves = std::get_if<Curves>(&object.shape)) check_strands(*curves->strands);
    if (const auto* shape = std::get_if<MeshShape>(&object.shape)) {
      check_mesh(*shape->mesh, shape->own_materials ? contents.materials.size() - object.material : SIZE_MAX);
    }
  }
}

void check_scene(const SceneDescription& scene) {
  check_contents(scene);
  const Camera& camera = scene.camera;
  promise(is_finite(camera.eye) && is_finite(camera.up) && std::abs(length(camera.look) - 1) < 1e-6 &&
              std::isfinite(camera.window_height),
          "a usable camera");
}

void ignore_warning(const std::string& /*message*/) {}

Model read_library_alone(const std::string& bytes, const std::filesystem::path& path) {
  const ModelFile file{.path = path, .warn = ignore_warning};
  ModelImages images(file);
  MtlMaterials wanted{{"a", {}}, {"b c", {}}};
  read_mtl(decode_text(bytes, path), path, wanted, images, file.warn);
  Model model;
  images.decode(model);
  for (const auto& [name, material] : wanted) {
    if (material) add_classic_materials(model, {*material});
  }
  return model;
}

void check_playing(const std::string& bytes, const std::filesystem::path& path) {
  const Model model = decode_model(bytes, path, {.choice = {"all", "0"}}, ignore_warning);
  if (!model.rig) return;
  SceneDescription scene{.textures = model.textures,
                         .materials = model.materials,
                         .lights = model.lights,
                         .objects = model.objects,
                         .source_files = {path}};
  scene.animation = std::make_shared<const Animation>(
      Animation{.actors = {{.rig = model.rig, .carries_camera = true, .carries_lights = true}}});
  check_scene(pose(scene, 8.5));
}

/// A changed archive seldom gets past its checksums, so the XML of 3MF is also changed before it is packed.
std::string packed_3mf(const std::string& root, const std::filesystem::path& folder) {
  return testing::zip_of(
      {{"3D/3dmodel.model", root},
       {"3D/other.model", root},
       {"3D/image.tga", read_file(folder / "image.tga")},
       {"_rels/.rels",
        R"(<Relationships><Relationship Type="/3dmodel" Target="/3D/3dmodel.model"/></Relationships>)"}});
}

void read_and_check(const std::string& bytes, const std::filesystem::path& path) {
  const std::string extension = lowercase_extension(path);
  if (extension == ".json") {
    const SceneDescription scene = load_json(bytes, path);
    check_scene(scene);
    if (const auto frames = frame_range(scene))
      check_scene(pose(scene, 0.7 * frames->first + 0.3 * frames->last));
  } else if (extension == ".nff") {
    check_scene(load_nff(bytes, path));
  } else if (extension == ".ies") {
    const float share = decode_ies(bytes, path).share_at(40, -130);
    promise(share >= 0 && share <= 1.001F, "shares of the peak");
  } else if (extension == ".xml" || extension == ".pbrt") {
    check_scene(load_bytes(bytes, path, {.allow = {path.parent_path()}}));
  } else if (extension == ".serialized") {
    check_mesh(mitsuba::read_serialized(bytes, bytes.size() % 2, path).mesh, 0);
  } else if (extension == ".nvdb") {
    const std::optional<Grid> grid = pbrt::read_nanovdb(bytes, path, "density");
    promise(!grid || is_finite(grid->bounds().size()), "a grid has finite bounds");
  } else if (extension == ".mtl") {
    check_contents(read_library_alone(bytes, path));
  } else if (extension == ".model") {
    check_contents(decode_model(packed_3mf(bytes, path.parent_path()), "a.3mf", {}, ignore_warning));
  } else if (is_model_file(path)) {
    const Model model = decode_model(bytes, path, {}, ignore_warning);
    check_contents(model);
    if (!model.repertoire.clips.empty()) check_playing(bytes, path);
  } else {
    const ImageTags tags = read_image_tags(bytes);
    check_bitmap(*in_srgb(std::make_shared<const Bitmap>(upright_texture(bytes, path, tags)), tags, path,
                          ignore_warning));
    for (const ImagePlane& plane : decode_planes(bytes, path).list) {
      if (plane.bitmap.width > 0) check_bitmap(plane.bitmap);
    }
  }
}

}  // namespace
}  // namespace glint

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const seed = std::getenv("GLINT_FUZZ_SEED");
  if (seed == nullptr) glint::fail("GLINT_FUZZ_SEED is not set; run this through tools/fuzz");
  const glint::NoIsolation in_sight;
  try {
    glint::read_and_check({reinterpret_cast<const char*>(data), size}, seed);
  } catch (const glint::Error& error) {
    glint::promise(std::string_view(error.what()).find(": ") != std::string_view::npos,
                   "errors have a place");
  }
  return 0;
}
