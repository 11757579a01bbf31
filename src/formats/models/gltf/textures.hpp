#pragma once

#include <set>

#include "formats/models/gltf/document.hpp"
#include "formats/models/model_images.hpp"

namespace glint {

/// What tinygltf's several kinds of texture reference have in common.
struct GltfTextureUse {
  int index = -1;
  int uv_set = 0;
  tinygltf::Value transform;

  template <typename Info>
  static GltfTextureUse of(const Info& info) {
    return {info.index, info.texCoord, gltf_extension(info.extensions, "KHR_texture_transform")};
  }
  static GltfTextureUse of(const tinygltf::Value& info) {
    return {gltf_index(gltf_member(info, "index")), gltf_index(gltf_member(info, "texCoord"), 0),
            gltf_member(gltf_member(info, "extensions"), "KHR_texture_transform")};
  }
};

class GltfTextures {
 public:
  explicit GltfTextures(const GltfDocument& document) : document_(document), images_(document.file()) {}

  /// Its `uv_set` is the number in the file. It has no bitmap if `use` is empty, or after a warning.
  Texture read(const GltfTextureUse& use, const std::string& place);
  /// Fills the bitmaps.
  void decode(Model& model) { images_.decode(model); }

 private:
  std::shared_ptr<const Bitmap> bitmap_of(int texture);
  std::shared_ptr<const Bitmap> image(int index, const std::string& referrer);

  const GltfDocument& document_;
  ModelImages images_;
  std::set<std::string> warned_;
};

}  // namespace glint
