#include "formats/models/gltf/draco_stream.hpp"

#include <draco/compression/decode.h>

#include "base/fail.hpp"
#include "base/isolation.hpp"
#include "formats/models/bytes.hpp"

namespace glint {
namespace {

/// Reads the start of a stream, after the Draco Bitstream Specification 2.2. Past the end it gives zeros.
class DracoHeaderReader {
 public:
  explicit DracoHeaderReader(std::string_view bytes) : bytes_(bytes) {}

  bool cut_short() const { return cut_short_; }
  void skip(std::size_t size) {
    cut_short_ = cut_short_ || size > bytes_.size();
    bytes_.remove_prefix(std::min(size, bytes_.size()));
  }
  std::size_t fixed(std::size_t size) {
    std::size_t value = 0;
    for (std::size_t i = 0; i < std::min(size, bytes_.size()); ++i) {
      value |= std::size_t{load<std::uint8_t>(&bytes_[i])} << 8 * i;
    }
    skip(size);
    return value;
  }
  std::size_t varint() {
    std::size_t value = 0;
    for (int shift = 0; shift < 35; shift += 7) {
      const std::size_t byte = fixed(1);
      value |= (byte & 0x7F) << shift;
      if (byte < 0x80) break;
    }
    return value;
  }

  /// That of each attribute and then that of the file: trees of named values.
  void skip_metadata() {
    for (std::size_t left = varint(); left > 0 && !cut_short_; --left) {
      varint();
      skip_metadata_tree();
    }
    skip_metadata_tree();
  }

 private:
  void skip_metadata_tree() {
    for (std::size_t nodes = 1; !cut_short_; skip(fixed(1))) {
      for (std::size_t entries = varint(); entries > 0 && !cut_short_; --entries) {
        skip(fixed(1));
        skip(varint());
      }
      nodes += varint();
      if (--nodes == 0) return;
    }
  }

  std::string_view bytes_;
  bool cut_short_ = false;
};

std::optional<GltfComponent> gltf_component_type(draco::DataType type) {
  switch (type) {
    case draco::DT_INT8: return GltfComponent::int8;
    case draco::DT_UINT8: return GltfComponent::uint8;
    case draco::DT_INT16: return GltfComponent::int16;
    case draco::DT_UINT16: return GltfComponent::uint16;
    case draco::DT_INT32: return GltfComponent::int32;
    case draco::DT_UINT32: return GltfComponent::uint32;
    case draco::DT_FLOAT32: return GltfComponent::float32;
    default: return std::nullopt;
  }
}

std::optional<GltfList> draco_attribute(const draco::PointAttribute& attribute, std::uint32_t points) {
  const std::optional<GltfComponent> type = gltf_component_type(attribute.data_type());
  if (!type || attribute.num_components() < 1 || attribute.num_components() > 4) return std::nullopt;
  if (!attribute.is_mapping_identity() && attribute.indices_map_size() < points) return std::nullopt;
  GltfList list{*type, attribute.num_components()};
  const auto size = static_cast<std::size_t>(list.components) * draco::DataTypeLength(attribute.data_type());
  for (draco::PointIndex point(0); point < points; ++point) {
    if (attribute.mapped_index(point).value() >= attribute.size()) return std::nullopt;
    list.bytes.append(reinterpret_cast<const char*>(attribute.GetAddressOfMappedIndex(point)), size);
  }
  return list;
}

}  // namespace

std::optional<std::size_t> draco_triangle_count(std::string_view stream) {
  constexpr std::size_t has_metadata = 0x8000;
  if (!stream.starts_with("DRACO")) return std::nullopt;
  DracoHeaderReader header(stream.substr(5));
  const std::size_t major = header.fixed(1);
  const std::size_t version = 10 * major + header.fixed(1);
  if (header.fixed(1) != draco::TRIANGULAR_MESH) return std::nullopt;
  const bool edgebreaker = header.fixed(1) == draco::MESH_EDGEBREAKER_ENCODING;
  if ((header.fixed(2) & has_metadata) != 0) header.skip_metadata();
  const auto count = [&] { return version < (edgebreaker ? 20U : 22U) ? header.fixed(4) : header.varint(); };
  if (edgebreaker) {
    header.skip(1);             // The kind of traversal.
    if (version < 22) count();  // Vertices that splits add.
  }
  const std::size_t first = count();
  const std::size_t second = count();
  if (header.cut_short()) return std::nullopt;
  // Memory is set aside for the vertices too, so they count if they are more than the triangles can use.
  return edgebreaker ? std::max(second, first / 3) : std::max(first, second / 3);
}

std::vector<GltfList> decode_draco(std::string_view /*input*/, const std::vector<DracoStream>& streams,
                                   std::size_t triangles) {
  constexpr std::size_t unpacked_bytes_a_triangle = 64;
  allow_for_unpacked(triangles * unpacked_bytes_a_triangle);
  std::vector<GltfList> lists;
  for (const auto& [place, bytes, attributes] : streams) {
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    draco::Mesh mesh;
    if (const draco::Status status = draco::Decoder().DecodeBufferToGeometry(&buffer, &mesh); !status.ok())
      fail("{}: its Draco data is damaged: {}", place, status.error_msg_string());
    Packer indices;
    for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
      for (const draco::PointIndex& corner : mesh.face(face)) indices.put<std::uint32_t>(corner.value());
    }
    lists.push_back({.bytes = indices.bytes()});
    for (const int id : attributes) {
      const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(id);
      auto list = attribute != nullptr ? draco_attribute(*attribute, mesh.num_points()) : std::nullopt;
      if (!list) fail("{}: its Draco data has no usable attribute {}", place, id);
      lists.push_back(std::move(*list));
    }
  }
  return lists;
}

}  // namespace glint
