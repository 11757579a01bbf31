#pragma once

#include <map>
#include <set>

#include "formats/models/reader.hpp"

namespace glint {

/// The images of one model. Each is decoded once, and all at the same time: the bitmaps that it hands out
/// stay empty until decode(). An image that is missing, or in a format that we lack, gives a warning and
/// null.
class ModelImages {
 public:
  /// For a required image, a format that we lack is an error of decode().
  enum class Need { optional, required };

  explicit ModelImages(const ModelFile& file) : file_(file) {}

  /// `folder` holds the file that names the image, and place() says where it does.
  std::shared_ptr<const Bitmap> from_file(std::string_view reference, const std::filesystem::path& folder,
                                          const std::function<std::string()>& place,
                                          Need need = Need::optional);
  /// `name` is for messages, and tells the images apart.
  std::shared_ptr<const Bitmap> from_bytes(const std::string& name, std::string_view bytes,
                                           Need need = Need::optional);
  /// The same, but calls read() for the bytes, and only if the name is new.
  std::shared_ptr<const Bitmap> from_source(const std::string& name, const std::function<std::string()>& read,
                                            Need need = Need::optional) {
    return by_name_.contains(name) ? by_name_[name] : from_bytes(name, read(), need);
  }

  /// Throws Error for a damaged image.
  void decode(Model& model);

 private:
  struct Pending {
    std::string name, bytes;
    std::shared_ptr<Bitmap> bitmap;
  };

  const ModelFile& file_;
  std::map<std::string, std::shared_ptr<const Bitmap>> by_name_;
  std::set<std::filesystem::path> missing_;
  std::vector<Pending> pending_;
};

/// Returns the texture's index, or no_texture if it has no bitmap.
int add_image_texture(Model& model, const Texture& texture);

}  // namespace glint
