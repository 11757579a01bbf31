#include "formats/models/udim.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/srgb.hpp"
#include "image/bitmap.hpp"

namespace glint {
namespace {

/// Those of Mari and Blender, Houdini, RenderMan, and two of Mudbox's names such as u1_v1.
constexpr std::string_view udim_marks[] = {"<udim>", "%(udim)d", "_mapid_", "<uvtile>", "<tile>"};

/// In whole squares.
Bounds udim_extent(const std::vector<UdimTile>& tiles) {
  Bounds extent;
  for (const UdimTile& tile : tiles) {
    const Vec3 corner(tile.column, tile.row, 0);
    extent.include(Bounds{corner, corner + Vec3::all(1)});
  }
  return extent;
}

/// Fills `width` by `height` pixels of the atlas, from `left` and `top`, each with the nearest of the tile.
void paste_udim_tile(const Bitmap& tile, Bitmap& atlas, int left, int top, int width, int height) {
  for_each_row(height, [&](int y) {
    const std::size_t row = (2 * y + 1LL) * tile.height / (2LL * height) * tile.width;
    for (int x = 0; x < width; ++x) {
      const std::size_t from = 4 * (row + (2 * x + 1LL) * tile.width / (2LL * width));
      const std::size_t to = 4 * (static_cast<std::size_t>(top + y) * atlas.width + left + x);
      if (!atlas.bytes.empty()) std::copy_n(&tile.bytes[from], 4, &atlas.bytes[to]);
      for (std::size_t c = 0; c < 4 && atlas.bytes.empty(); ++c) {
        const float value = tile.bytes.empty() ? tile.floats[from + c] : tile.bytes[from + c] / 255.0F;
        const bool decodes = atlas.linear && !tile.linear && c < 3;
        atlas.floats[to + c] = decodes ? static_cast<float>(srgb_to_linear(value)) : value;
      }
    }
  });
}

}  // namespace

bool is_udim_pattern(std::string_view name) { return udim_tile_name(name, 0, 0) != name; }

std::string udim_tile_name(std::string_view pattern, int column, int row) {
  std::string name(pattern);
  for (const std::string_view mark : udim_marks) {
    const std::size_t at = lowercase(pattern).rfind(mark);
    if (at == std::string::npos) continue;
    return name.replace(at, mark.size(),
                        mark.ends_with("tile>") ? fmt::format("u{}_v{}", column + 1, row + 1)
                                                : std::to_string(1001 + column + udim_columns * row));
  }
  return name;
}

Bitmap udim_atlas(const std::vector<UdimTile>& tiles) {
  const Bounds extent = udim_extent(tiles);
  const Vector3<int> first = extent.low.as<int>(), count = extent.size().as<int>();
  Bitmap atlas;
  // The filter blends neighbouring tiles over one pixel, which must be small.
  constexpr int least_side = 64;
  int width = 1, height = 1;
  bool has_floats = false;
  for (const UdimTile& tile : tiles) {
    width = std::max(width, tile.bitmap->width);
    height = std::max(height, tile.bitmap->height);
    has_floats = has_floats || tile.bitmap->bytes.empty();
    atlas.linear = atlas.linear || tile.bitmap->linear;
    atlas.has_alpha = atlas.has_alpha || tile.bitmap->has_alpha;
  }
  width *= (least_side + width - 1) / width;
  height *= (least_side + height - 1) / height;
  while (std::int64_t{width} * count.x * height * count.y > limits::image_pixels / (has_floats ? 4 : 1)) {
    width = (width + 1) / 2;
    height = (height + 1) / 2;
  }
  atlas.width = width * count.x;
  atlas.height = height * count.y;
  const std::size_t values = std::size_t{4} * atlas.width * atlas.height;
  has_floats ? atlas.floats.resize(values) : atlas.bytes.resize(values);
  const Bitmap grey{.width = 1, .height = 1, .bytes = {128, 128, 128, 255}};
  for (int row = 0; row < count.y; ++row) {
    for (int column = 0; column < count.x; ++column) {
      const auto tile = std::ranges::find_if(tiles, [&](const UdimTile& other) {
        return other.column == first.x + column && other.row == first.y + row;
      });
      paste_udim_tile(tile == tiles.end() ? grey : *tile->bitmap, atlas, column * width,
                      (count.y - 1 - row) * height, width, height);
    }
  }
  return atlas;
}

Transform udim_to_atlas(const std::vector<UdimTile>& tiles) {
  const Bounds extent = udim_extent(tiles);
  return Transform::scaling(extent.size()).inverse() * Transform::translation(-extent.low);
}

}  // namespace glint
