#include "formats/models/model_images.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/paths.hpp"
#include "image/bitmap.hpp"

namespace glint {

std::shared_ptr<const Bitmap> ModelImages::from_file(std::string_view reference,
                                                     const std::filesystem::path& folder,
                                                     const std::function<std::string()>& place) {
  if (missing_.contains(folder / reference)) return nullptr;
  for (const auto& candidate : {folder, file_.path.parent_path(), folder / "textures"}) {
    const auto found = find_referenced_file(reference, candidate, StalePaths::search_folder);
    if (!found || !is_regular_file(*found)) continue;
    const std::string name = found->lexically_normal();
    if (by_name_.contains(name)) return by_name_[name];
    files_.push_back(*found);
    return from_bytes(name, read_file(*found));
  }
  missing_.insert(folder / reference);
  file_.warn(fmt::format("{}: cannot find the texture \"{}\"; using a plain colour", place(), reference));
  return nullptr;
}

std::shared_ptr<const Bitmap> ModelImages::from_bytes(const std::string& name, std::string_view bytes) {
  const auto [entry, is_new] = by_name_.try_emplace(name);
  if (!is_new) return entry->second;
  if (const std::string_view format = unreadable_image_format(bytes); !format.empty()) {
    file_.warn(fmt::format("{}: cannot read {} images; using a plain colour", name, format));
  } else {
    pending_.push_back({name, std::string(bytes), std::make_shared<Bitmap>()});
    entry->second = pending_.back().bitmap;
  }
  return entry->second;
}

void ModelImages::decode(Model& model) {
  for_each_in_parallel(pending_.size(), [&](std::size_t i) {
    *pending_[i].bitmap = as_texture(decode_bitmap(pending_[i].bytes, pending_[i].name));
  });
  pending_.clear();
  model.files.insert(model.files.end(), files_.begin(), files_.end());
  files_.clear();
}

int add_image_texture(Model& model, const Texture& texture) {
  if (!texture.bitmap) return no_texture;
  model.textures.push_back(texture);
  return static_cast<int>(model.textures.size()) - 1;
}

}  // namespace glint
