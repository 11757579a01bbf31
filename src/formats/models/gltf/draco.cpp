#include "base/isolation.hpp"
#include "formats/models/gltf/document.hpp"
#include "formats/models/gltf/draco_stream.hpp"

namespace glint {
namespace {

GltfValue draco_extension(const GltfPrimitive& primitive) {
  return primitive.has_faces() ? primitive.source.extension("KHR_draco_mesh_compression") : GltfValue();
}

GltfValue accessor_of(const GltfDocument& document, const GltfPrimitive& primitive, int index) {
  return document.item(document["accessors"], index, "accessor", primitive.place);
}

}  // namespace

#ifdef GLINT_HAS_DRACO

void GltfDocument::expand_draco_primitives() {
  std::vector<DracoStream> streams;
  std::vector<bool> normalized;  // For each list that they will give.
  std::size_t total = 0;
  const auto take_next_list = [&](int& accessor, bool is_normalized) {
    accessor = static_cast<int>((*this)["accessors"].size() + normalized.size());
    normalized.push_back(is_normalized);
  };
  for (std::vector<GltfPrimitive>& mesh : meshes_) {
    for (GltfPrimitive& primitive : mesh) {
      const GltfValue extension = draco_extension(primitive);
      if (!extension.is_object()) continue;
      const std::string& place = primitive.place;
      DracoStream& stream = streams.emplace_back(
          DracoStream{place, std::string(view_bytes(extension["bufferView"].index(), place))});
      const std::optional<std::size_t> triangles = draco_triangle_count(stream.bytes);
      if (!triangles) refuse(place, "its Draco data is not that of a mesh");
      total += *triangles;
      require_triangles_within_limit(total, file_);
      const auto count = [&](int accessor) {
        return accessor_of(*this, primitive, accessor)["count"].amount();
      };
      const std::size_t vertices = count(primitive.attributes.at("POSITION"));
      // Lenient, as encoders do not always bring the accessors up to date.
      if (primitive.indices != -1 && *triangles > std::max(vertices, count(primitive.indices)))
        refuse(place,
               fmt::format("its Draco data claims {} triangles, more than its accessors have", *triangles));

      primitive.mode = GltfPrimitive::triangles;
      take_next_list(primitive.indices, false);
      for (auto& [name, accessor] : primitive.attributes) {
        const int id = extension["attributes"][name].index();
        if (id == -1 || name.starts_with('_')) continue;
        stream.attributes.push_back(id);
        take_next_list(accessor, accessor_of(*this, primitive, accessor)["normalized"].flag());
      }
    }
  }
  if (streams.empty()) return;
  try {
    decoded_accessors_ = run_isolated<decode_draco>({.library = "Draco"}, streams, total);
  } catch (const Error& error) {
    fail("{}: {}", file_.name(), error.what());
  }
  for (std::size_t i = 0; i < normalized.size(); ++i) decoded_accessors_.at(i).normalized = normalized[i];
}

#else

// A file may hold plain data as well.
void GltfDocument::expand_draco_primitives() {
  for (const std::vector<GltfPrimitive>& mesh : meshes_) {
    for (const GltfPrimitive& primitive : mesh) {
      if (draco_extension(primitive).is_object() &&
          accessor_of(*this, primitive, primitive.attributes.at("POSITION"))["bufferView"].index() == -1)
        refuse(primitive.place, "it is compressed with Draco, and this glint was built without it");
    }
  }
}

#endif

}  // namespace glint
