#pragma once

#include <string>
#include <string_view>

#include "shapes/mesh.hpp"

// Mitsuba's own mesh files: zlib streams of one mesh each, then a table of their offsets.
namespace glint::mitsuba {

struct SerializedMesh {
  Mesh mesh;
  bool is_faceted = false;
};

/// One of the file's meshes. `name` is for messages. Throws Error.
SerializedMesh read_serialized(std::string_view bytes, std::size_t index, const std::string& name);

}  // namespace glint::mitsuba
