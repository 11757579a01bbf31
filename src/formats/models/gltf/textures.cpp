#include "formats/models/gltf/textures.hpp"

#include "formats/models/gltf/buffers.hpp"
#include "formats/paths.hpp"
#include "image/bitmap.hpp"

namespace glint {
namespace {

/// An extension that gives a texture a source in another format.
struct GltfImageExtension {
  std::string_view name, format;
  /// Otherwise a plain source comes first, unless the extension is required: it is as a rule the original.
  bool comes_first = false;
};

constexpr GltfImageExtension gltf_image_extensions[] = {{"EXT_texture_webp", "WebP", true},
                                                        {"EXT_texture_avif", "AVIF"},
                                                        {"KHR_texture_basisu", "KTX2"},
                                                        {"MSFT_texture_dds", "DDS"}};

Transform gltf_texture_transform(GltfValue extension) {
  if (!extension.is_object()) return {};
  const auto pair = [&](const char* key, double fallback) {
    const Vec3 values = extension[key].vector(Vec3::all(fallback));
    return Vec3{tamed(values.x()), tamed(values.y()), fallback};
  };
  // It works in glTF's coordinates, where v runs down: there, counter-clockwise is a negative angle.
  const Transform flip = Transform::translation({0, 1, 0}) * Transform::scaling({1, -1, 1});
  const double degrees = tamed(extension["rotation"].number(0)) * -180 / pi;
  return flip * Transform::translation(pair("offset", 0)) * Transform::rotation({0, 0, 1}, degrees) *
         Transform::scaling(pair("scale", 1)) * flip;
}

/// OpenGL's numbers, which samplers use.
constexpr int gl_nearest = 9728, gl_linear = 9729, gl_clamp_to_edge = 33071, gl_mirrored_repeat = 33648;

Texture::Wrap gltf_wrap(GltfValue mode) {
  if (mode.index() == gl_clamp_to_edge) return Texture::Wrap::clamp;
  return mode.index() == gl_mirrored_repeat ? Texture::Wrap::mirror : Texture::Wrap::repeat;
}

}  // namespace

bool is_gltf_image_extension(std::string_view name) {
  return std::ranges::count(gltf_image_extensions, name, &GltfImageExtension::name) > 0;
}

std::shared_ptr<const Bitmap> GltfTextures::image(int index, const std::string& referrer,
                                                  ModelImages::Need need) {
  const GltfValue image = document_.item(document_["images"], index, "image", referrer);
  const ModelFile& file = document_.file();
  const std::string place = fmt::format("/images/{}", index),
                    name = fmt::format("{}: {}", file.name(), place);
  if (const int view = image["bufferView"].index(); view != -1)
    return images_.from_bytes(name, document_.view_bytes(view, place), need);
  const std::string_view uri = image["uri"].text();
  if (is_base64_uri(uri))
    return images_.from_source(
        name, [&] { return base64_uri_bytes(uri); }, need);
  return images_.from_file(
      percent_decoded(uri.starts_with("data:") ? uri.substr(0, uri.find(',')) : uri), file.path.parent_path(),
      [&] { return std::string(name); }, need);
}

std::shared_ptr<const Bitmap> GltfTextures::bitmap_of(int texture) {
  const GltfValue source = document_["textures"].at(texture);
  const std::string place = fmt::format("/textures/{}", texture);
  const int plain = source["source"].index();
  std::string cause = "it has no image";
  bool is_needed = false;
  for (const GltfImageExtension& extension : gltf_image_extensions) {
    const int other = source.extension(extension.name)["source"].index();
    if (other == -1) continue;
    const bool readable = std::ranges::count(readable_image_formats(), extension.format) > 0;
    const bool required = document_.requires_extension(extension.name);
    if (readable && required) return image(other, place, ModelImages::Need::required);
    if (readable && (extension.comes_first || plain == -1)) return image(other, place);
    is_needed = is_needed || required;
    cause = fmt::format("cannot read {} images", extension.format);
  }
  if (plain != -1) return image(plain, place);
  if (is_needed) document_.refuse(place, cause + ", which the file requires");

  // A file that has one image of such a format has many.
  if (warned_.insert(source["extensions"].is_object() ? cause : place).second) {
    document_.file().lacks(fmt::format("{}: {}: {}", document_.file().name(), place, cause));
  }
  return nullptr;
}

Texture GltfTextures::read(GltfValue use, const std::string& place) {
  Texture result;
  const int index = use["index"].index();
  if (use.exists() && !use["index"].is_index() && warned_.insert(place).second) {
    document_.file().warn(
        fmt::format("{}: {}: a texture has no index; using a plain colour", document_.file().name(), place));
  }
  if (index == -1) return result;
  const int number = document_.item(document_["textures"], index, "texture", place)["sampler"].index();
  const GltfValue transform = use.extension("KHR_texture_transform");
  result.bitmap = bitmap_of(index);
  result.uv_set = transform["texCoord"].index(use["texCoord"].index(0));
  result.transform = gltf_texture_transform(transform);
  if (number == -1) return result;
  const GltfValue sampler =
      document_.item(document_["samplers"], number, "sampler", fmt::format("/textures/{}", index));
  result.wrap_u = gltf_wrap(sampler["wrapS"]);
  result.wrap_v = gltf_wrap(sampler["wrapT"]);
  if (sampler["minFilter"].index() == gl_linear) result.filter = Texture::Filter::bilinear;
  if (sampler["magFilter"].index() == gl_nearest) result.filter = Texture::Filter::nearest;
  return result;
}

}  // namespace glint
