#include "formats/models/model_images.hpp"

#include "base/fail.hpp"
#include "formats/models/image_folders.hpp"
#include "image/texture_image.hpp"

namespace glint {

std::optional<FileGate::Found> ModelImages::find(std::string_view reference,
                                                 const std::filesystem::path& folder) {
  for (const auto& start : {folder, file_.path.parent_path(), folder / "textures"}) {
    if (auto found = file_.gate.find(reference, start, FileGate::Kind::appearance)) return found;
  }
  if (!image_folders_) image_folders_ = image_folders_of(file_);
  return find_in_image_folders(reference, *image_folders_, file_.gate);
}

std::shared_ptr<const Bitmap> ModelImages::from_found(const FileGate::Found& found, Need need) {
  return from_source(
      found.name.lexically_normal(), [&] { return file_.gate.read(found); }, need);
}

std::shared_ptr<const Bitmap> ModelImages::from_tiles(std::string_view pattern,
                                                      const std::filesystem::path& folder) {
  const auto [entry, is_new] = by_name_.try_emplace(folder / pattern);
  if (!is_new) return entry->second;
  std::vector<UdimTile> tiles;
  std::optional<std::filesystem::path> home;
  for (int row = 0; row < udim_rows; ++row) {
    for (int column = 0; column < udim_columns; ++column) {
      const std::string name = udim_tile_name(pattern, column, row);
      const auto found = home ? file_.gate.find(name, *home, FileGate::Kind::appearance) : find(name, folder);
      if (!found) continue;
      home = found->name.parent_path();
      if (auto bitmap = from_found(*found, Need::optional)) tiles.push_back({column, row, std::move(bitmap)});
    }
  }
  if (tiles.empty()) return nullptr;
  pending_sets_.push_back({std::move(tiles), std::make_shared<Bitmap>()});
  return entry->second = pending_sets_.back().atlas;
}

std::shared_ptr<const Bitmap> ModelImages::from_file(std::string_view reference,
                                                     const std::filesystem::path& folder,
                                                     const std::function<std::string()>& place, Need need) {
  if (missing_.contains(folder / reference)) return nullptr;
  if (is_udim_pattern(reference)) {
    if (auto atlas = from_tiles(reference, folder)) return atlas;
  } else if (const auto found = find(reference, folder)) {
    return from_found(*found, need);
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
  for (const Pending& image : pending_)
    file_.images[image.bitmap] = {image.name,
                                  tags_ == Tags::obeyed ? read_image_tags(image.bytes) : ImageTags()};
  for_each_in_parallel(pending_.size(), [&](std::size_t i) {
    const Pending& image = pending_[i];
    *image.bitmap = upright_texture(image.bytes, image.name, file_.images.at(image.bitmap).tags);
  });
  pending_.clear();
  for (const TileSet& set : std::exchange(pending_sets_, {})) {
    *set.atlas = udim_atlas(set.tiles);
    ImageFacts& facts = file_.images[set.atlas] = file_.images.at(set.tiles.front().bitmap);
    facts.to_atlas = udim_to_atlas(set.tiles);
  }
}

int add_image_texture(Model& model, const Texture& texture) {
  if (!texture.bitmap) return no_texture;
  model.textures.push_back(texture);
  return static_cast<int>(model.textures.size()) - 1;
}

void finish_image_textures(Model& model, const ModelFile& file) {
  std::map<const ImageFacts*, std::shared_ptr<const Bitmap>> converted;
  for (Texture& texture : model.textures) {
    const auto known = file.images.find(texture.bitmap);
    if (known == file.images.end()) continue;
    const ImageFacts& facts = known->second;
    if (facts.to_atlas) {
      texture.transform = *facts.to_atlas * texture.transform;
      texture.wrap_u = texture.wrap_v = Texture::Wrap::clamp;
    }
    if (!texture.srgb || texture.channel == Texture::Channel::alpha) continue;
    std::shared_ptr<const Bitmap>& colors = converted[&facts];
    if (!colors) colors = in_srgb(texture.bitmap, facts.tags, facts.name, file.warn);
    texture.bitmap = colors;
  }
}

}  // namespace glint
