#include "formats/models/gltf/textures.hpp"

#include <charconv>

namespace glint {
namespace {

#ifdef GLINT_HAS_WEBP
constexpr bool reads_webp = true;
#else
constexpr bool reads_webp = false;
#endif

Transform gltf_texture_transform(const tinygltf::Value& extension) {
  if (!extension.IsObject()) return {};
  const auto pair = [&](const char* key, double fallback) {
    const Vec3 values = gltf_vector(gltf_numbers(gltf_member(extension, key)), Vec3::all(fallback));
    return Vec3{tamed(values.x()), tamed(values.y()), fallback};
  };
  // It works in glTF's coordinates, where v runs down: there, counter-clockwise is a negative angle.
  const Transform flip = Transform::translation({0, 1, 0}) * Transform::scaling({1, -1, 1});
  const double degrees = tamed(gltf_number(gltf_member(extension, "rotation"), 0)) * -180 / pi;
  return flip * Transform::translation(pair("offset", 0)) * Transform::rotation({0, 0, 1}, degrees) *
         Transform::scaling(pair("scale", 1)) * flip;
}

Texture::Wrap gltf_wrap(int mode) {
  if (mode == TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE) return Texture::Wrap::clamp;
  return mode == TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT ? Texture::Wrap::mirror : Texture::Wrap::repeat;
}

std::string percent_decoded(std::string_view uri) {
  std::string text;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    unsigned code = 0;
    const char* digits = uri.data() + i + 1;
    const bool escape = uri[i] == '%' && i + 2 < uri.size() &&
                        std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    text += escape ? static_cast<char>(code) : uri[i];
    if (escape) i += 2;
  }
  return text;
}

}  // namespace

std::shared_ptr<const Bitmap> GltfTextures::image(int index, const std::string& referrer) {
  const tinygltf::Image& image = document_.item(document_->images, index, "image", referrer);
  const ModelFile& file = document_.file();
  const std::string place = fmt::format("/images/{}", index);
  const bool external = !image.uri.empty() && !image.uri.starts_with("data:");
  const std::string name = fmt::format("{}: {}", file.name(), external ? image.uri : place);
  if (image.bufferView != -1) return images_.from_bytes(name, document_.view_bytes(image.bufferView, place));
  if (!image.image.empty()) {
    return images_.from_bytes(name, {reinterpret_cast<const char*>(image.image.data()), image.image.size()});
  }
  return images_.from_file(external ? percent_decoded(image.uri) : image.uri.substr(0, image.uri.find(',')),
                           file.path.parent_path(),
                           [&] { return fmt::format("{}: {}", file.name(), place); });
}

std::shared_ptr<const Bitmap> GltfTextures::bitmap_of(int texture) {
  const tinygltf::Texture& source = document_->textures[texture];
  const std::string place = fmt::format("/textures/{}", texture);
  const auto source_in = [&](std::string_view extension) {
    return gltf_index(gltf_member(gltf_extension(source.extensions, extension), "source"));
  };
  if (const int webp = source_in("EXT_texture_webp"); webp != -1 && (reads_webp || source.source == -1))
    return image(webp, place);
  if (source.source != -1) return image(source.source, place);

  std::string cause = "it has no image";
  for (const auto& [extension, format] :
       {std::pair{"KHR_texture_basisu", "KTX2"}, {"EXT_texture_avif", "AVIF"}, {"MSFT_texture_dds", "DDS"}}) {
    if (source_in(extension) != -1) cause = fmt::format("cannot read {} images", format);
  }
  // A file that has one image of such a format has many.
  if (warned_.insert(source.extensions.empty() ? place : cause).second) {
    document_.file().lacks(fmt::format("{}: {}: {}", document_.file().name(), place, cause));
  }
  return nullptr;
}

Texture GltfTextures::read(const GltfTextureUse& use, const std::string& place) {
  Texture result;
  if (use.index == -1) return result;
  const tinygltf::Texture& source = document_.item(document_->textures, use.index, "texture", place);
  result.bitmap = bitmap_of(use.index);
  result.uv_set = gltf_index(gltf_member(use.transform, "texCoord"), use.uv_set);
  result.transform = gltf_texture_transform(use.transform);
  if (source.sampler == -1) return result;
  const tinygltf::Sampler& sampler =
      document_.item(document_->samplers, source.sampler, "sampler", fmt::format("/textures/{}", use.index));
  result.wrap_u = gltf_wrap(sampler.wrapS);
  result.wrap_v = gltf_wrap(sampler.wrapT);
  if (sampler.minFilter == TINYGLTF_TEXTURE_FILTER_LINEAR) result.filter = Texture::Filter::bilinear;
  if (sampler.magFilter == TINYGLTF_TEXTURE_FILTER_NEAREST) result.filter = Texture::Filter::nearest;
  return result;
}

}  // namespace glint
