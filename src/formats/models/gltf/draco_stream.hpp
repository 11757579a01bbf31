#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/models/gltf/accessor.hpp"

// The calls into the Draco library, which trusts its input more than it should.
namespace glint {

/// How many triangles the stream's header claims. Nothing if it is not a mesh's.
std::optional<std::size_t> draco_triangle_count(std::string_view stream);

struct DracoStream {
  std::string place, bytes;
  std::vector<int> attributes;  ///< The ids of those that are wanted.

  auto members() { return std::tie(place, bytes, attributes); }
};

/// For run_isolated. For each stream, the triangles' indices and then its attributes. Throws Error.
std::vector<GltfList> decode_draco(std::string_view /*input*/, const std::vector<DracoStream>& streams,
                                   std::size_t triangles);

}  // namespace glint
