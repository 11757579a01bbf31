#include "formats/models/3mf/layers.hpp"

#include <numeric>
#include <utility>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/srgb.hpp"
#include "image/bitmap.hpp"

namespace glint::three_mf {
namespace {

/// Barycentric: the shares of a triangle's corners.
using Weights = Vec3f;

/// Both ways, in 4096 steps: a power for each layer of each pixel would take most of the time.
struct SrgbTables {
  static constexpr int last = 255 * 16;

  SrgbTables() {
    for (int i = 0; i <= last; ++i) {
      linear[i] = static_cast<float>(srgb_to_linear(static_cast<double>(i) / last));
      level[i] = static_cast<std::uint8_t>(std::lround(255 * linear_to_srgb(static_cast<double>(i) / last)));
    }
  }
  static int step(float value) {
    return static_cast<int>((value > 0 ? std::min(2 * value, 2.0F) : 0) * last + 1) / 2;
  }

  std::array<float, last + 1> linear{};
  std::array<std::uint8_t, last + 1> level{};
};

const SrgbTables& srgb_tables() {
  static const SrgbTables tables;
  return tables;
}

int wrapped_texel(std::int64_t at, int size, Texture::Wrap wrap) {
  if (at >= 0 && at < size) return static_cast<int>(at);
  if (wrap == Texture::Wrap::clamp || wrap == Texture::Wrap::border) return at < 0 ? 0 : size - 1;
  const int period = wrap == Texture::Wrap::mirror ? 2 * size : size;
  const auto place = static_cast<int>((at % period + period) % period);
  return place < size ? place : period - 1 - place;
}

/// Filters in sRGB, as the specification asks. Nothing if the place lies outside a texture that does not
/// repeat.
std::optional<Tint> texture_tint(const Texture& texture, double u, double v) {
  const auto is_outside = [](double at, Texture::Wrap wrap) {
    return wrap == Texture::Wrap::border && std::abs(at - 0.5) > 0.5001;
  };
  if (!texture.bitmap || is_outside(u, texture.wrap_u) || is_outside(v, texture.wrap_v)) return std::nullopt;
  const Bitmap& bitmap = *texture.bitmap;
  double x = u * bitmap.width - 0.5, y = (1 - v) * bitmap.height - 0.5;
  if (texture.filter == Texture::Filter::nearest) {
    x = std::floor(x + 0.5);
    y = std::floor(y + 0.5);
  }
  const double left = std::floor(x), top = std::floor(y);
  std::array<float, 4> sum{};
  for (int corner = 0; corner < 4; ++corner) {
    const int right = corner % 2, down = corner / 2;
    const auto weight =
        static_cast<float>((right != 0 ? x - left : left + 1 - x) * (down != 0 ? y - top : top + 1 - y));
    const std::size_t row =
        wrapped_texel(static_cast<std::int64_t>(top) + down, bitmap.height, texture.wrap_v);
    const std::size_t at = 4 * (row * bitmap.width + wrapped_texel(static_cast<std::int64_t>(left) + right,
                                                                   bitmap.width, texture.wrap_u));
    for (int c = 0; c < 4; ++c) {
      sum[c] += weight * (bitmap.bytes.empty() ? bitmap.floats[at + c]
                                               : static_cast<float>(bitmap.bytes[at + c]) / 255);
    }
  }
  const auto linear = [&](int c) { return srgb_tables().linear[SrgbTables::step(sum[c])]; };
  return Tint{{linear(0), linear(1), linear(2)}, sum[3] > 0 ? std::min(sum[3], 1.0F) : 0};
}

std::size_t layer_count(const Paint& paint) { return std::max<std::size_t>(paint.group->layers.size(), 1); }

/// A paint of any other kind is its own only layer.
Paint layer_of(const Paint& paint, std::size_t layer) {
  const PropertyGroup& group = *paint.group;
  if (group.kind != PropertyGroup::Kind::layers) return paint;
  const auto entry = [&](int corner) {
    return group.layer_indices[paint.entries[corner] * group.layers.size() + layer];
  };
  return {group.layers[layer].group, {entry(0), entry(1), entry(2)}};
}

std::optional<Tint> layer_tint(const Paint& layer, Weights weights) {
  const PropertyGroup& group = *layer.group;
  if (group.kind == PropertyGroup::Kind::materials) return group.tints[layer.entries[0]];
  Tint tint{{}, 0};
  double u = 0, v = 0;
  for (int corner = 0; corner < 3; ++corner) {
    const std::uint32_t entry = layer.entries[corner];
    if (group.kind == PropertyGroup::Kind::texture) {
      u += static_cast<double>(weights[corner]) * group.uvs[entry].x;
      v += static_cast<double>(weights[corner]) * group.uvs[entry].y;
    } else {
      tint = {tint.color + group.tints[entry].color * weights[corner],
              tint.alpha + group.tints[entry].alpha * weights[corner]};
    }
  }
  return group.kind == PropertyGroup::Kind::texture ? texture_tint(group.texture, u, v) : tint;
}

const MaterialDraft* base_material(const Paint& paint) {
  const Paint first = layer_of(paint, 0);
  return first.group->kind == PropertyGroup::Kind::materials ? &first.group->materials[first.entries[0]]
                                                             : nullptr;
}

/// The diffuse colour, and as alpha how far paint hides the base material. Layers above a material are
/// blended among themselves, and then laid on it. Any other first layer is opaque.
Tint blended_layers(const Paint& paint, Weights weights, Color outside) {
  const MaterialDraft* base = base_material(paint);
  const std::size_t first = base != nullptr ? 1 : 0;
  Tint sum{{}, 0};
  for (std::size_t i = first; i < layer_count(paint); ++i) {
    const bool multiplies = i > 0 && paint.group->layers[i].multiplies;
    const Tint nothing = i == 0 ? Tint{outside} : Tint{Color::all(1), multiplies ? 1.0F : 0.0F};
    const Tint layer = layer_tint(layer_of(paint, i), weights).value_or(nothing);
    if (i == first) {
      sum = {layer.color, i == 0 || multiplies ? 1 : layer.alpha};
    } else if (multiplies) {
      sum = {layer.color * sum.color, layer.alpha * sum.alpha};
    } else {
      sum = {layer.color * layer.alpha + sum.color * (1 - layer.alpha),
             layer.alpha + sum.alpha * (1 - layer.alpha)};
    }
  }
  if (base != nullptr) sum.color = sum.color * sum.alpha + base->kd.value * (1 - sum.alpha);
  return sum;
}

/// The most texels that a side of the triangle crosses in any layer.
double texels_across(const Paint& paint) {
  double most = 0;
  for (std::size_t i = 0; i < layer_count(paint); ++i) {
    const auto [group, entries] = layer_of(paint, i);
    for (int side = 0; group->texture.bitmap && side < 3; ++side) {
      const Vec2f a = group->uvs[entries[side]], b = group->uvs[entries[(side + 1) % 3]];
      const Bitmap& bitmap = *group->texture.bitmap;
      most = std::max(most,
                      length(Vec3{(a.x - b.x) * 1.0 * bitmap.width, (a.y - b.y) * 1.0 * bitmap.height, 0}));
    }
  }
  return most;
}

/// A square of the new image. The triangle's corners lie on the centres of three of its corner pixels.
struct Cell {
  int left = 0, top = 0, side = 2;
};

/// Sizes the cells and puts them on shelves. Returns the image's width and height.
std::pair<int, int> arrange_cells(const std::vector<PaintedTriangle>& triangles, double most_pixels,
                                  std::vector<Cell>& cells) {
  // Twice the textures' resolution keeps their edges sharp, and small images get more still.
  constexpr double oversampling = 2, largest_side = 2048, spare_pixels = 1 << 20;
  std::vector<double> sides;
  double wanted = 1;
  for (const PaintedTriangle& triangle : triangles) {
    sides.push_back(std::min(oversampling * texels_across(triangle.paint), largest_side));
    wanted += sides.back() * sides.back();
  }
  const double scale = std::sqrt(std::min(std::max(wanted, spare_pixels), most_pixels) / wanted);
  double area = 0;
  for (const double side : sides) {
    cells.push_back({.side = 2 + static_cast<int>(std::min(side * scale, largest_side))});
    area += cells.back().side * cells.back().side;
  }
  std::vector<std::uint32_t> order(cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
    return cells[a].side != cells[b].side ? cells[a].side > cells[b].side : a < b;
  });
  const int widest = cells[order[0]].side;
  const int width = widest * static_cast<int>(std::ceil(std::sqrt(area) / widest));
  int left = width, top = 0, height = 0;
  for (const std::uint32_t i : order) {
    if (left + cells[i].side > width) {
      left = 0;
      top = std::exchange(height, height + cells[i].side);
    }
    cells[i].left = std::exchange(left, left + cells[i].side);
    cells[i].top = top;
  }
  return {width, height};
}

void paint_cell(const PaintedTriangle& triangle, Cell cell, Bitmap& bitmap) {
  const auto last = static_cast<float>(cell.side - 1);
  for (int y = 0; y < cell.side; ++y) {
    // The filter reaches one pixel beyond the long side, where the colours of that side go on.
    for (int x = 0; x < cell.side && x + y <= cell.side + 1; ++x) {
      const float reach = std::max(last, static_cast<float>(x + y));
      const float b = static_cast<float>(x) / reach, c = static_cast<float>(y) / reach;
      const Tint tint = blended_layers(triangle.paint, {1 - b - c, b, c}, triangle.outside);
      std::uint8_t* pixel =
          &bitmap.bytes[4 * (std::size_t{1} * (cell.top + y) * bitmap.width + cell.left + x)];
      for (int i = 0; i < 3; ++i) pixel[i] = srgb_tables().level[SrgbTables::step(tint.color[i])];
      pixel[3] = (SrgbTables::step(tint.alpha) + 8) / 16;
    }
  }
}

/// Metal and glass show only where no paint hides them.
int add_painted_material(const MaterialDraft* base, int colors, Model& model) {
  MaterialDraft material = base != nullptr ? *base : plain_material(true);
  if (base == nullptr) material.name = "layers";
  material.kd = {Color::all(1), colors};
  if (material.metallic.value > 0 || material.kt.value != Color{}) {
    Texture bare = model.textures[colors];
    bare.channel = Texture::Channel::alpha;
    std::swap(bare.low, bare.high);
    material.metallic.texture = material.kt.texture = add_image_texture(model, bare);
  }
  model.materials.emplace_back(material);
  return static_cast<int>(model.materials.size()) - 1;
}

}  // namespace

Color corner_color(const Paint& paint, int corner) {
  static const Color plain = plain_material().kd.value;
  const std::uint32_t entry = paint.entries[corner];
  return blended_layers({paint.group, {entry, entry, entry}}, {1, 0, 0}, plain).color;
}

bool needs_painting(const Paint& paint) {
  const PropertyGroup& group = *paint.group;
  if (group.texture.bitmap) {
    return std::ranges::any_of(paint.entries, [&](std::uint32_t entry) {
      return !texture_tint(group.texture, group.uvs[entry].x, group.uvs[entry].y);
    });
  }
  return std::ranges::any_of(group.layers,
                             [](const auto& layer) { return layer.group->texture.bitmap != nullptr; });
}

void paint_triangles(const std::vector<PaintedTriangle>& triangles, Polygons& faces,
                     std::vector<Vec2f>& corner_uvs, Package& package) {
  if (triangles.empty()) return;
  // The more that has been painted, the less a mesh gets, so that many meshes cannot exhaust memory.
  constexpr double first_share = 1 << 24;
  const double spent = static_cast<double>(package.painted_pixels) / first_share;
  std::vector<Cell> cells;
  const auto [width, height] = arrange_cells(triangles, first_share / (1 + spent * spent * spent), cells);
  package.painted_pixels += std::size_t{1} * width * height;
  if (package.painted_pixels > limits::image_pixels) {
    fail("{}: its layered textures take more than the limit of {} pixels", package.file.name(),
         limits::image_pixels);
  }
  const auto bitmap = std::make_shared<Bitmap>(Bitmap{.width = width, .height = height, .has_alpha = true});
  bitmap->bytes.resize(std::size_t{4} * width * height);
  parallel_chunks(cells.size(), 1 + cells.size() / 256, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) paint_cell(triangles[i], cells[i], *bitmap);
  });
  // Coarser levels would mix the cells.
  const int colors =
      add_image_texture(package.model, {.bitmap = bitmap, .filter = Texture::Filter::bilinear});
  std::map<const MaterialDraft*, int> materials;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const auto [entry, is_new] = materials.try_emplace(base_material(triangles[i].paint));
    if (is_new) entry->second = add_painted_material(entry->first, colors, package.model);
    faces.materials[triangles[i].index] = entry->second;
    for (int corner = 0; corner < 3; ++corner) {
      const double x = cells[i].left + (corner == 1 ? cells[i].side - 0.5 : 0.5);
      const double y = cells[i].top + (corner == 2 ? cells[i].side - 0.5 : 0.5);
      corner_uvs[3 * triangles[i].index + corner] = {static_cast<float>(x / width),
                                                     static_cast<float>(1 - y / height)};
    }
  }
}

}  // namespace glint::three_mf
