#pragma once

#include <map>
#include <set>

#include "formats/models/reader.hpp"
#include "formats/models/udim.hpp"

namespace glint {

/// The images of one model. Each is decoded once, and all at the same time: the bitmaps that it hands out
/// stay empty until decode(). An image that is missing, or in a format that we lack, gives a warning and
/// null.
class ModelImages {
 public:
  /// For a required image, a format that we lack is an error of decode().
  enum class Need { optional, required };
  /// Whether an image's orientation and colour space count.
  enum class Tags { obeyed, ignored };

  explicit ModelImages(const ModelFile& file, Tags tags = Tags::obeyed) : file_(file), tags_(tags) {}

  /// `folder` holds the file that names the image, and place() says where it does. A name with a mark such as
  /// <UDIM> gives one bitmap of all its tiles.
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
  struct TileSet {
    std::vector<UdimTile> tiles;
    std::shared_ptr<Bitmap> atlas;
  };

  std::optional<FileGate::Found> find(std::string_view reference, const std::filesystem::path& folder);
  std::shared_ptr<const Bitmap> from_found(const FileGate::Found& found, Need need);
  /// Null if there are none.
  std::shared_ptr<const Bitmap> from_tiles(std::string_view pattern, const std::filesystem::path& folder);

  const ModelFile& file_;
  Tags tags_;
  std::map<std::string, std::shared_ptr<const Bitmap>> by_name_;
  std::set<std::filesystem::path> missing_;
  std::optional<std::vector<std::filesystem::path>> image_folders_;
  std::vector<Pending> pending_;
  std::vector<TileSet> pending_sets_;
};

/// Returns the texture's index, or no_texture if it has no bitmap.
int add_image_texture(Model& model, const Texture& texture);

/// Once all of the model's textures are there: converts the images that turned out to hold colours to sRGB,
/// and spreads each set of tiles over its squares.
void finish_image_textures(Model& model, const ModelFile& file);

}  // namespace glint
