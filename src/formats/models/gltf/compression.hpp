#pragma once

#include <tiny_gltf.h>

// Compressed geometry. Each function turns it into plain buffers of `content`, which is the document's own,
// so that later steps need not know of it. They throw Error, also if the data needs a library that glint
// was built without.
namespace glint {

class GltfDocument;

/// EXT_meshopt_compression, and its successor from Khronos as far as the library goes.
void expand_meshopt_views(const GltfDocument& document, tinygltf::Model& content);

/// KHR_draco_mesh_compression.
void expand_draco_primitives(const GltfDocument& document, tinygltf::Model& content);

}  // namespace glint
