#include "formats/models/gltf/textures.hpp"

#include "formats/models/gltf/buffers.hpp"
#include "formats/paths.hpp"

namespace glint {
namespace {

#ifdef GLINT_HAS_WEBP
constexpr bool reads_webp = true;
#else
constexpr bool reads_webp = false;
#endif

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

std::shared_ptr<const Bitmap> GltfTextures::image(int index, const std::string& referrer) {
  const GltfValue image = document_.item(document_["images"], index, "image", referrer);
  const ModelFile& file = document_.file();
  const std::string place = fmt::format("/images/{}", index),
                    name = fmt::format("{}: {}", file.name(), place);
  if (const int view = image["bufferView"].index(); view != -1)
    return images_.from_bytes(name, document_.view_bytes(view, place));
  const std::string_view uri = image["uri"].text();
  if (is_base64_uri(uri)) return images_.from_source(name, [&] { return base64_uri_bytes(uri); });
  return images_.from_file(percent_decoded(uri.starts_with("data:") ? uri.substr(0, uri.find(',')) : uri),
                           file.path.parent_path(), [&] { return std::string(name); });
}

std::shared_ptr<const Bitmap> GltfTextures::bitmap_of(int texture) {
  const GltfValue source = document_["textures"].at(texture);
  const std::string place = fmt::format("/textures/{}", texture);
  const auto source_in = [&](std::string_view extension) {
    return source.extension(extension)["source"].index();
  };
  const int plain = source["source"].index(), webp = source_in("EXT_texture_webp");
  if (webp != -1 && (reads_webp || plain == -1)) return image(webp, place);
  if (plain != -1) return image(plain, place);

  std::string cause = "it has no image";
  for (const auto& [extension, format] :
       {std::pair{"KHR_texture_basisu", "KTX2"}, {"EXT_texture_avif", "AVIF"}, {"MSFT_texture_dds", "DDS"}}) {
    if (source_in(extension) != -1) cause = fmt::format("cannot read {} images", format);
  }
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
