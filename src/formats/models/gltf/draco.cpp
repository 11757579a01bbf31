#include "base/isolation.hpp"
#include "formats/models/bytes.hpp"
#include "formats/models/gltf/compression.hpp"
#include "formats/models/gltf/draco_stream.hpp"
#include "formats/models/gltf/primitive.hpp"

namespace glint {
namespace {

struct DracoPrimitive {
  tinygltf::Primitive* primitive;
  std::string place;
  std::string_view stream;
  std::vector<std::string> names;  ///< Of the attributes in the stream.
  std::vector<int> ids;
};

std::vector<DracoPrimitive> draco_primitives(const GltfDocument& document, tinygltf::Model& content) {
  std::vector<DracoPrimitive> found;
  for (std::size_t mesh = 0; mesh < content.meshes.size(); ++mesh) {
    for (std::size_t i = 0; i < content.meshes[mesh].primitives.size(); ++i) {
      tinygltf::Primitive& primitive = content.meshes[mesh].primitives[i];
      const tinygltf::Value& extension = gltf_extension(primitive.extensions, "KHR_draco_mesh_compression");
      if (!extension.IsObject() || !has_gltf_faces(primitive)) continue;
      const std::string place = gltf_primitive_place(mesh, i);
      DracoPrimitive& entry = found.emplace_back(DracoPrimitive{
          &primitive, place, document.view_bytes(gltf_index(gltf_member(extension, "bufferView")), place)});
      for (const auto& [name, id] : gltf_member(extension, "attributes").Get<tinygltf::Value::Object>()) {
        if (!primitive.attributes.contains(name) || name.starts_with('_')) continue;
        entry.names.push_back(name);
        entry.ids.push_back(gltf_index(id));
      }
    }
  }
  return found;
}

#ifdef GLINT_HAS_DRACO
std::size_t checked_draco_triangles(const GltfDocument& document,
                                    const std::vector<DracoPrimitive>& primitives) {
  std::size_t total = 0;
  for (const DracoPrimitive& entry : primitives) {
    const std::optional<std::size_t> triangles = draco_triangle_count(entry.stream);
    if (!triangles) document.refuse(entry.place, "its Draco data is not that of a mesh");
    total += *triangles;
    require_triangles_within_limit(total, document.file());
    const auto count = [&](int accessor) {
      return document.item(document->accessors, accessor, "accessor", entry.place).count;
    };
    const std::size_t vertices = count(entry.primitive->attributes.at("POSITION"));
    // Lenient, as encoders do not always bring the accessors up to date.
    if (entry.primitive->indices != -1 && *triangles > std::max(vertices, count(entry.primitive->indices))) {
      document.refuse(
          entry.place,
          fmt::format("its Draco data claims {} triangles, more than its accessors have", *triangles));
    }
  }
  return total;
}

/// Adds an accessor for the list that starts at `offset` in the last buffer, and moves `offset` past it.
int add_draco_accessor(tinygltf::Model& content, std::size_t& offset, bool normalized) {
  const auto list = load<DracoList>(
      reinterpret_cast<const char*>(content.buffers.back().data.data()) + offset, std::endian::native);
  tinygltf::BufferView& view = content.bufferViews.emplace_back();
  view.buffer = static_cast<int>(content.buffers.size()) - 1;
  view.byteOffset = offset + sizeof list;
  view.byteLength =
      std::size_t{list.count} * list.components * tinygltf::GetComponentSizeInBytes(list.component_type);
  offset = view.byteOffset + view.byteLength;

  tinygltf::Accessor& accessor = content.accessors.emplace_back();
  accessor.bufferView = static_cast<int>(content.bufferViews.size()) - 1;
  accessor.count = list.count;
  accessor.componentType = list.component_type;
  accessor.type = list.components == 1 ? TINYGLTF_TYPE_SCALAR : list.components;  // VEC2 is 2, and so on.
  accessor.normalized = normalized;
  return static_cast<int>(content.accessors.size()) - 1;
}

void expand_with_draco(const GltfDocument& document, const std::vector<DracoPrimitive>& primitives,
                       tinygltf::Model& content) {
  constexpr std::size_t unpacked_bytes_a_triangle = 64;
  const std::size_t triangles = checked_draco_triangles(document, primitives);
  std::string lists;
  const auto decode_all = [&] {
    allow_for_unpacked(triangles * unpacked_bytes_a_triangle);
    for (const DracoPrimitive& entry : primitives) {
      if (const auto cause = decode_draco(entry.stream, entry.ids, lists))
        fail("{}: {}", entry.place, *cause);
    }
  };
  try {
    run_isolated({.library = "Draco"}, decode_all, [&](Courier& carry) { carry(lists); });
  } catch (const Error& error) {
    fail("{}: {}", document.file().name(), error.what());
  }
  content.buffers.emplace_back().data.assign(lists.begin(), lists.end());
  std::size_t offset = 0;
  for (const DracoPrimitive& entry : primitives) {
    entry.primitive->mode = TINYGLTF_MODE_TRIANGLES;
    entry.primitive->indices = add_draco_accessor(content, offset, false);
    for (const std::string& name : entry.names) {
      int& accessor = entry.primitive->attributes[name];
      const bool normalized = document.item(content.accessors, accessor, "accessor", entry.place).normalized;
      accessor = add_draco_accessor(content, offset, normalized);
    }
  }
}
#endif

}  // namespace

void expand_draco_primitives(const GltfDocument& document, tinygltf::Model& content) {
  const std::vector<DracoPrimitive> primitives = draco_primitives(document, content);
#ifdef GLINT_HAS_DRACO
  if (!primitives.empty()) expand_with_draco(document, primitives, content);
#else
  // A file may hold plain data as well.
  for (const DracoPrimitive& entry : primitives) {
    const int positions = entry.primitive->attributes.at("POSITION");
    if (document.item(content.accessors, positions, "accessor", entry.place).bufferView == -1)
      document.refuse(entry.place, "it is compressed with Draco, and this glint was built without it");
  }
#endif
}

}  // namespace glint
