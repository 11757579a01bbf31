#ifdef GLINT_HAS_MESHOPT
#include <meshoptimizer.h>
#endif

#include <bit>
#include <cstring>

#include "formats/models/gltf/document.hpp"

namespace glint {
namespace {

/// As for a plain file.
constexpr std::size_t most_expanded_bytes = std::size_t{1} << 32;
/// The densest of the codecs spends two bits on 256 bytes.
constexpr std::size_t best_meshopt_ratio = 1024;

struct MeshoptView {
  std::size_t view = 0;
  std::string place;
  std::string_view mode, filter, bytes;
  std::size_t count = 0, stride = 0;
};

/// The library takes these rules of the extension for granted.
bool has_valid_layout(const MeshoptView& view) {
  const auto& [index, place, mode, filter, bytes, count, stride] = view;
  if (mode == "TRIANGLES" || mode == "INDICES") {
    return (stride == 2 || stride == 4) && filter == "NONE" && (mode == "INDICES" || count % 3 == 0);
  }
  if (mode != "ATTRIBUTES" || stride == 0 || stride % 4 != 0 || stride > 256) return false;
  if (filter == "OCTAHEDRAL" || filter == "COLOR") return stride <= 8;
  return filter == "QUATERNION" ? stride == 8 : filter == "NONE" || filter == "EXPONENTIAL";
}

MeshoptView checked_meshopt_view(const GltfDocument& document, std::size_t index, GltfValue source) {
  MeshoptView view{index, fmt::format("/bufferViews/{}", index), source["mode"].text(),
                   source["filter"].text("NONE")};
  const auto size = [&](std::string_view key) {
    const double number = source[key].number(0);
    if (number < 0 || number >= 0x1p32) document.refuse(view.place, fmt::format("{} is out of range", key));
    return static_cast<std::size_t>(number);
  };
  view.count = size("count");
  view.stride = size("byteStride");
  view.bytes = document.buffer_bytes(source, view.place);
  if (!has_valid_layout(view)) {
    document.refuse(view.place,
                    fmt::format("meshopt has no mode {} with the filter {} for {} elements of {} bytes",
                                quoted_word(view.mode), quoted_word(view.filter), view.count, view.stride));
  }
  if (view.count * view.stride > view.bytes.size() * best_meshopt_ratio) {
    document.refuse(view.place, fmt::format("{} compressed bytes cannot hold {} elements", view.bytes.size(),
                                            view.count));
  }
  return view;
}

#ifdef GLINT_HAS_MESHOPT
/// From YCoCg and an alpha whose top bit marks the depth of all four, as KHR_meshopt_compression defines it.
/// Debian's meshoptimizer is older than this filter.
template <typename Channel>
void undo_color_filter(std::string& data) {
  using Signed = std::make_signed_t<Channel>;
  std::array<Channel, 4> color{};
  for (std::size_t at = 0; at < data.size(); at += sizeof color) {
    std::memcpy(color.data(), &data[at], sizeof color);
    const int luma = color[0], marked_alpha = color[3];
    const auto orange = static_cast<Signed>(color[1]), green = static_cast<Signed>(color[2]);
    const int full = static_cast<int>(2 * std::bit_floor(marked_alpha | 1U)) - 1;
    const std::array levels{luma + orange - green, luma + green, luma - orange - green,
                            (2 * marked_alpha & full) + marked_alpha % 2};
    const double scale = static_cast<double>(std::numeric_limits<Channel>::max()) / full;
    for (int i = 0; i < 4; ++i)
      color[i] = static_cast<Channel>(std::lround(std::clamp(levels[i], 0, full) * scale));
    std::memcpy(&data[at], color.data(), sizeof color);
  }
}

std::string decoded_meshopt(const GltfDocument& document, const MeshoptView& view) {
  std::string data(view.count * view.stride, '\0');
  if (data.empty()) return data;
  auto* decode = meshopt_decodeVertexBuffer;
  if (view.mode == "TRIANGLES") decode = meshopt_decodeIndexBuffer;
  if (view.mode == "INDICES") decode = meshopt_decodeIndexSequence;
  const auto* bytes = reinterpret_cast<const unsigned char*>(view.bytes.data());
  if (decode(data.data(), view.count, view.stride, bytes, view.bytes.size()) != 0) {
    document.refuse(view.place, "its meshopt data is damaged, or newer than glint's meshoptimizer library");
  }
  if (view.filter == "OCTAHEDRAL") meshopt_decodeFilterOct(data.data(), view.count, view.stride);
  if (view.filter == "QUATERNION") meshopt_decodeFilterQuat(data.data(), view.count, view.stride);
  if (view.filter == "EXPONENTIAL") meshopt_decodeFilterExp(data.data(), view.count, view.stride);
  if (view.filter == "COLOR" && view.stride == 4) undo_color_filter<std::uint8_t>(data);
  if (view.filter == "COLOR" && view.stride == 8) undo_color_filter<std::uint16_t>(data);
  return data;
}
#else
std::string decoded_meshopt(const GltfDocument& document, const MeshoptView& view) {
  document.refuse(view.place,
                  "it is compressed with meshopt, and this glint was built without meshoptimizer");
}
#endif

}  // namespace

GltfValue GltfDocument::meshopt_source(GltfValue view) {
  const GltfValue source = view.extension("EXT_meshopt_compression");
  return source.is_object() ? source : view.extension("KHR_meshopt_compression");
}

void GltfDocument::expand_meshopt_views() {
  std::vector<MeshoptView> views;
  std::size_t bytes = 0;
  std::size_t triangles = 0;
  for (std::size_t i = 0; i < (*this)["bufferViews"].size(); ++i) {
    const GltfValue plain = (*this)["bufferViews"].at(i);
    if (!meshopt_source(plain).is_object() ||
        item(buffers_, plain["buffer"].index(), "buffer", fmt::format("/bufferViews/{}", i)))
      continue;
    const MeshoptView& view = views.emplace_back(checked_meshopt_view(*this, i, meshopt_source(plain)));
    triangles += view.mode == "TRIANGLES" ? view.count / 3 : 0;
    require_triangles_within_limit(triangles, file_);
    bytes += view.count * view.stride;
    if (bytes > most_expanded_bytes) refuse(view.place, "the file expands beyond the limit of 4 GiB");
    expanded_views_[i] = {};
  }
  for_each_in_parallel(views.size(), [&](std::size_t i) {
    expanded_views_.at(views[i].view) = decoded_meshopt(*this, views[i]);
  });
}

}  // namespace glint
