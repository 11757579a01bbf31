#pragma once

#include <set>

#include "formats/models/gltf/document.hpp"
#include "formats/models/model_images.hpp"

namespace glint {

/// Whether the extension gives textures a source in another format. Those speak up where they are used.
bool is_gltf_image_extension(std::string_view name);

class GltfTextures {
 public:
  /// The specification has readers ignore what images say of themselves.
  explicit GltfTextures(const GltfDocument& document)
      : document_(document), images_(document.file(), ModelImages::Tags::ignored) {}

  /// `use` is a material's reference to a texture. The result's `uv_set` is the number in the file. It has no
  /// bitmap if `use` is absent, or after a warning.
  Texture read(GltfValue use, const std::string& place);
  /// Fills the bitmaps.
  void decode(Model& model) { images_.decode(model); }

 private:
  std::shared_ptr<const Bitmap> bitmap_of(int texture);
  std::shared_ptr<const Bitmap> image(int index, const std::string& referrer,
                                      ModelImages::Need need = ModelImages::Need::optional);

  const GltfDocument& document_;
  ModelImages images_;
  std::set<std::string> warned_;
};

}  // namespace glint
