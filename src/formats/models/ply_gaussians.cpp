// Gaussian splats in PLY: as Kerbl et al. (2023) store them, and as PlayCanvas compresses them.
#include "formats/models/ply_gaussians.hpp"

#include <numbers>

#include "formats/models/model_limits.hpp"
#include "formats/models/ply_values.hpp"
#include "scene/gaussians.hpp"

namespace glint {
namespace {

/// The values of the properties that were asked for, in that order. One that is absent is NaN.
using PlyRow = std::array<double, 18>;
using PlyNames = std::vector<std::string_view>;

const PlyNames plain_gaussian_names{"x",      "y",      "z",      "scale_0", "scale_1", "scale_2",
                                    "f_dc_0", "f_dc_1", "f_dc_2", "red",     "green",   "blue",
                                    "rot_0",  "rot_1",  "rot_2",  "rot_3",   "opacity"};
const PlyNames packed_gaussian_names{"packed_position", "packed_scale", "packed_rotation", "packed_color"};
const PlyNames gaussian_chunk_names{"min_x",       "min_y",       "min_z",       "max_x",       "max_y",
                                    "max_z",       "min_scale_x", "min_scale_y", "min_scale_z", "max_scale_x",
                                    "max_scale_y", "max_scale_z", "min_r",       "min_g",       "min_b",
                                    "max_r",       "max_g",       "max_b"};
constexpr std::size_t gaussians_a_chunk = 256;

bool has_vertex_property(const PlyHeader& header, std::string_view name) {
  const auto vertices = std::ranges::find(header.elements, "vertex", &PlyElement::name);
  return vertices != header.elements.end() &&
         std::ranges::count(vertices->properties, name, &PlyProperty::name) > 0;
}

Vec3 triple_at(const PlyRow& row, int first) { return {row[first], row[first + 1], row[first + 2]}; }

Vec3f exp_of_each(const Vec3& logarithms) {
  const auto size = [&](int axis) { return tamed(std::exp(logarithms[axis])); };
  return {size(0), size(1), size(2)};
}

/// Splats of two dimensions have no third scale, and so a size of 0 there.
Gaussian plain_gaussian(const PlyRow& row) {
  constexpr double constant_harmonic = 0.2820948;  // 1 / sqrt(4 pi)
  const Vec3 color = !std::isnan(row[6])   ? Vec3::all(0.5) + triple_at(row, 6) * constant_harmonic
                     : !std::isnan(row[9]) ? triple_at(row, 9) / 255
                                           : Vec3::all(0.5);
  return {triple_at(row, 0),
          exp_of_each(triple_at(row, 3)),
          {tamed(row[12]), tamed(row[13]), tamed(row[14]), tamed(row[15])},
          tamed_color(color),
          std::isnan(row[16]) ? 1 : tamed(1 / (1 + std::exp(-row[16])))};
}

/// Each word holds shares of the ranges that the chunk gives.
Gaussian packed_gaussian(const PlyRow& row, const PlyRow& chunk) {
  const auto word = [&](int i) {
    return row[i] >= 0 && row[i] < 0x1p32 ? static_cast<std::uint32_t>(row[i]) : 0;
  };
  const auto share = [&](int i, int shift, int bits) {
    const std::uint32_t most = (1U << bits) - 1;
    return static_cast<double>(word(i) >> shift & most) / most;
  };
  const auto within = [&](int range, const Vec3& shares) {
    return triple_at(chunk, range) + (triple_at(chunk, range + 3) - triple_at(chunk, range)) * shares;
  };
  const auto axes = [&](int i) { return Vec3{share(i, 21, 11), share(i, 11, 10), share(i, 0, 11)}; };
  const Vec3 color{share(3, 24, 8), share(3, 16, 8), share(3, 8, 8)};
  Gaussian gaussian{within(0, axes(0)),
                    exp_of_each(within(6, axes(1))),
                    {},
                    tamed_color(std::isnan(chunk[12]) ? color : within(12, color)),
                    tamed(share(3, 0, 8))};
  // Two bits name the quaternion's largest part, which is left out.
  const Vec3 others =
      (Vec3{share(2, 20, 10), share(2, 10, 10), share(2, 0, 10)} - Vec3::all(0.5)) * std::numbers::sqrt2;
  for (std::uint32_t i = 0, next = 0; i < 4; ++i)
    gaussian.turn[i] = tamed(i == word(2) >> 30 ? std::sqrt(1 - dot(others, others)) : others[next++]);
  return gaussian;
}

template <typename Values>
std::vector<Gaussian> gaussians_from(Values values, const PlyHeader& header, const ModelFile& file) {
  const bool packed = has_vertex_property(header, "packed_position");
  std::vector<PlyRow> chunks;
  std::vector<Gaussian> gaussians;
  // What follows the vertices is the colour's change with the view.
  for (auto element = header.elements.begin(); gaussians.empty(); ++element) {
    const bool is_vertex = element->name == "vertex";
    const PlyNames& names = !is_vertex ? gaussian_chunk_names
                            : packed   ? packed_gaussian_names
                                       : plain_gaussian_names;
    std::vector<std::size_t> slots;
    for (const PlyProperty& property : element->properties) {
      if (property.length_type)
        fail("{}: Gaussian splats cannot have the list {}", file.name(), quoted_word(property.name));
      slots.push_back(std::ranges::find(names, property.name) - names.begin());
    }
    if (element->count > limits::points)
      fail("{}: {} splats are more than the limit of {}", file.name(), element->count, limits::points);
    if (is_vertex && packed && element->count > chunks.size() * gaussians_a_chunk)
      fail("{}: {} chunks are too few for {} splats", file.name(), chunks.size(), element->count);
    if (is_vertex) gaussians.reserve(element->count);
    PlyRow row;
    row.fill(std::numeric_limits<double>::quiet_NaN());
    for (std::size_t i = 0; i < element->count; ++i) {
      values.begin_element(*element, i);
      for (std::size_t k = 0; k < slots.size(); ++k) {
        const double value = values.value(element->properties[k].type);
        if (slots[k] < names.size()) row[slots[k]] = value;
      }
      values.end_element();
      if (element->name == "chunk") chunks.push_back(row);
      if (is_vertex)
        gaussians.push_back(packed ? packed_gaussian(row, chunks[i / gaussians_a_chunk])
                                   : plain_gaussian(row));
    }
  }
  return gaussians;
}

}  // namespace

bool holds_gaussians(const PlyHeader& header) {
  const auto has = [&](std::string_view name) { return has_vertex_property(header, name); };
  return has("packed_position") || (has("scale_0") && has("scale_1"));
}

Model read_gaussians(const PlyHeader& header, ModelFile& file) {
  std::vector<Gaussian> gaussians = with_ply_values(
      header, file.bytes, file.name(), [&](auto values) { return gaussians_from(values, header, file); });
  file.free_bytes();
  std::erase_if(gaussians, [](const Gaussian& gaussian) { return !is_valid_position(gaussian.center); });
  Splats splats = splats_of_gaussians(std::move(gaussians));
  if (splats.list.empty())
    fail("{}: none of its Gaussian splats has a place, a size and an opacity", file.name());
  // Their colours are those of photographs, with the light in them.
  MaterialDraft material = plain_material(true);
  material.ks = {};
  material.unlit = true;
  Model model;
  model.materials.emplace_back(material);
  model.objects.push_back(
      {.shape = PointCloud{std::make_shared<const Splats>(std::move(splats))}, .name = file.path.filename()});
  return model;
}

}  // namespace glint
