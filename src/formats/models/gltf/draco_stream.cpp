#include "formats/models/gltf/draco_stream.hpp"

#include <draco/compression/decode.h>
#include <fmt/core.h>
#include <tiny_gltf.h>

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

int gltf_component_type(draco::DataType type) {
  switch (type) {
    case draco::DT_INT8: return TINYGLTF_COMPONENT_TYPE_BYTE;
    case draco::DT_UINT8: return TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE;
    case draco::DT_INT16: return TINYGLTF_COMPONENT_TYPE_SHORT;
    case draco::DT_UINT16: return TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT;
    case draco::DT_INT32: return TINYGLTF_COMPONENT_TYPE_INT;
    case draco::DT_UINT32: return TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT;
    case draco::DT_FLOAT32: return TINYGLTF_COMPONENT_TYPE_FLOAT;
    default: return 0;
  }
}

void append_raw(std::string& bytes, const void* data, std::size_t size) {
  bytes.append(static_cast<const char*>(data), size);
}

bool append_draco_attribute(const draco::PointAttribute& attribute, std::uint32_t points,
                            std::string& lists) {
  const DracoList list{points, attribute.num_components(), gltf_component_type(attribute.data_type())};
  if (list.component_type == 0 || list.components < 1 || list.components > 4) return false;
  if (!attribute.is_mapping_identity() && attribute.indices_map_size() < points) return false;
  append_raw(lists, &list, sizeof list);
  const auto size = static_cast<std::size_t>(list.components) * draco::DataTypeLength(attribute.data_type());
  for (draco::PointIndex point(0); point < points; ++point) {
    if (attribute.mapped_index(point).value() >= attribute.size()) return false;
    append_raw(lists, attribute.GetAddressOfMappedIndex(point), size);
  }
  return true;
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

std::optional<std::string> decode_draco(std::string_view stream, const std::vector<int>& attributes,
                                        std::string& lists) {
  draco::DecoderBuffer buffer;
  buffer.Init(stream.data(), stream.size());
  draco::Mesh mesh;
  if (const draco::Status status = draco::Decoder().DecodeBufferToGeometry(&buffer, &mesh); !status.ok()) {
    return "its Draco data is damaged: " + status.error_msg_string();
  }
  const DracoList indices{3 * mesh.num_faces(), 1, TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT};
  append_raw(lists, &indices, sizeof indices);
  for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
    for (const draco::PointIndex& corner : mesh.face(face)) {
      const std::uint32_t index = corner.value();
      append_raw(lists, &index, sizeof index);
    }
  }
  for (const int id : attributes) {
    const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(id);
    if (attribute == nullptr || !append_draco_attribute(*attribute, mesh.num_points(), lists)) {
      return fmt::format("its Draco data has no usable attribute {}", id);
    }
  }
  return std::nullopt;
}

}  // namespace glint
