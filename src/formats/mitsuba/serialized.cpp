#include "formats/mitsuba/serialized.hpp"

#include <libdeflate.h>

#include "base/fail.hpp"
#include "formats/models/bytes.hpp"
#include "formats/models/model_limits.hpp"
#include "formats/models/reader.hpp"
#include "scene/normals.hpp"

namespace glint::mitsuba {
namespace {

class LittleEndianStream {
 public:
  LittleEndianStream(std::string_view bytes, const std::string& name) : rest_(bytes), name_(name) {}

  void require(std::uint64_t count, std::size_t size) const {
    if (count > rest_.size() / size) fail("{}: the file is cut short", name_);
  }
  void skip(std::uint64_t count) {
    require(count, 1);
    rest_.remove_prefix(count);
  }
  template <typename T>
  T take() {
    const char* at = rest_.data();
    skip(sizeof(T));
    return load<T>(at, std::endian::little);
  }
  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  const std::string& name_;
};

/// The stream does not tell its size, so the room grows until it fits.
std::string inflated_mesh(std::string_view packed, const std::string& name) {
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!inflater) throw std::bad_alloc();
  const std::uint64_t most = limits::unpacked_bytes(packed.size());
  for (std::uint64_t room = 4 * packed.size() + 64;; room *= 4) {
    std::string bytes(std::min(room, most), '\0');
    std::size_t used = 0, size = 0;
    const libdeflate_result result = libdeflate_zlib_decompress_ex(
        inflater.get(), packed.data(), packed.size(), bytes.data(), bytes.size(), &used, &size);
    if (result == LIBDEFLATE_SUCCESS) {
      bytes.resize(size);
      return bytes;
    }
    if (result != LIBDEFLATE_INSUFFICIENT_SPACE) fail("{}: the compressed mesh is damaged", name);
    if (room >= most) fail("{}: the mesh unpacks to more than the limit of {} MiB", name, most >> 20);
  }
}

/// From the mesh's header to the next one's. Version 3 has offsets of 4 bytes, and version 4 of 8.
std::string_view part_of_file(std::string_view bytes, int version, std::size_t index,
                              const std::string& name) {
  const std::size_t width = version == 3 ? 4 : 8;
  const std::uint64_t count = load<std::uint32_t>(bytes.data() + bytes.size() - 4, std::endian::little);
  const bool has_table = count > 0 && count * width + 4 < bytes.size();
  if (index == 0 && !has_table) return bytes;
  if (!has_table) fail("{}: the table of its meshes is damaged", name);
  if (index >= count) fail("{}: there is no mesh {}; the file has {}, numbered from 0", name, index, count);
  LittleEndianStream table(bytes.substr(bytes.size() - 4 - (count - index) * width), name);
  const auto offset = [&] { return width == 4 ? table.take<std::uint32_t>() : table.take<std::uint64_t>(); };
  const std::uint64_t begin = offset(), end = index + 1 < count ? offset() : bytes.size();
  if (begin >= end || end > bytes.size()) fail("{}: the table of its meshes is damaged", name);
  return bytes.substr(begin, end - begin);
}

}  // namespace

SerializedMesh read_serialized(std::string_view bytes, std::size_t index, const std::string& name) {
  enum Flag { normals = 1, uvs = 2, colors = 8, faceted = 0x10, doubles = 0x2000 };
  LittleEndianStream header(bytes, name);
  if (header.take<std::uint16_t>() != 0x041C) fail("{}: not one of Mitsuba's serialized meshes", name);
  const int version = header.take<std::uint16_t>();
  if (version != 3 && version != 4) fail("{}: it has version {}, and only 3 and 4 are read", name, version);
  LittleEndianStream part(part_of_file(bytes, version, index, name), name);
  part.skip(4);
  const std::string unpacked = inflated_mesh(part.rest(), name);

  LittleEndianStream in(unpacked, name);
  const auto flags = in.take<std::uint32_t>();
  if (version == 4) in.skip(std::min(in.rest().find('\0'), in.rest().size()) + 1);  // Its name.
  const auto vertices = in.take<std::uint64_t>(), triangles = in.take<std::uint64_t>();
  in.require(vertices, 12);
  in.require(triangles, 12);
  if (triangles > limits::triangles)
    fail("{}: {} triangles are more than the limit of {}", name, triangles, limits::triangles);
  const auto number = [&] { return (flags & doubles) != 0 ? in.take<double>() : in.take<float>(); };
  const auto triple = [&] { return Vec3{number(), number(), number()}; };
  const auto count_if = [&](Flag flag) { return (flags & flag) != 0 ? vertices : 0; };

  Mesh mesh;
  mesh.positions.resize(vertices);
  for (Vec3& position : mesh.positions) position = triple();
  if (!std::ranges::all_of(mesh.positions, is_valid_position)) fail("{}: {}", name, invalid_position);
  mesh.normals.resize(count_if(normals));
  for (Vec3f& normal : mesh.normals) normal = unit_normal(triple());
  mesh.uvs.resize(count_if(uvs));
  for (Vec2f& uv : mesh.uvs) uv = {tamed(number()), tamed(number())};
  mesh.colors.resize(count_if(colors));
  for (Color& color : mesh.colors) color = tamed_color(triple());
  mesh.triangles.resize(triangles);
  for (Triangle& triangle : mesh.triangles) {
    for (std::uint32_t& corner : triangle) {
      corner = in.take<std::uint32_t>();
      if (corner >= vertices)
        fail("{}: there is no vertex {}; the mesh has {}, numbered from 0", name, corner, vertices);
    }
  }
  return {std::move(mesh), (flags & faceted) != 0};
}

}  // namespace glint::mitsuba
