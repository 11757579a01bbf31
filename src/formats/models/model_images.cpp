#include "formats/models/model_images.hpp"

#include "base/fail.hpp"
#include "image/bitmap.hpp"

namespace glint {

std::shared_ptr<const Bitmap> ModelImages::from_file(std::string_view reference,
                                                     const std::filesystem::path& folder,
                                                     const std::function<std::string()>& place, Need need) {
  if (missing_.contains(folder / reference)) return nullptr;
  for (const auto& start : {folder, file_.path.parent_path(), folder / "textures"}) {
    if (const auto found = file_.gate.find(reference, start, FileGate::Kind::appearance))
      return from_source(
          found->name.lexically_normal(), [&] { return file_.gate.read(*found); }, need);
  }
  missing_.insert(folder / reference);
  file_.lacks(fmt::format("{}: {}", place(), FileGate::not_found("the texture", reference)));
  return nullptr;
}

std::shared_ptr<const Bitmap> ModelImages::from_bytes(const std::string& name, std::string_view bytes,
                                                      Need need) {
  const auto [entry, is_new] = by_name_.try_emplace(name);
  if (!is_new) return entry->second;
  if (const std::string format = unreadable_image_format(bytes); !format.empty() && need == Need::optional) {
    file_.lacks(fmt::format("{}: cannot read {} images", name, format));
  } else {
    pending_.push_back({name, std::string(bytes), std::make_shared<Bitmap>()});
    entry->second = pending_.back().bitmap;
  }
  return entry->second;
}

void ModelImages::decode(Model& /*model*/) {
  for_each_in_parallel(pending_.size(), [&](std::size_t i) {
    *pending_[i].bitmap = as_texture(decode_bitmap(pending_[i].bytes, pending_[i].name));
  });
  pending_.clear();
}

int add_image_texture(Model& model, const Texture& texture) {
  if (!texture.bitmap) return no_texture;
  model.textures.push_back(texture);
  return static_cast<int>(model.textures.size()) - 1;
}

}  // namespace glint
