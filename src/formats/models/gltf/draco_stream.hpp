#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The calls into the Draco library, which trusts its input more than it should.
namespace glint {

/// How many triangles the stream's header claims. Nothing if it is not a mesh's.
std::optional<std::size_t> draco_triangle_count(std::string_view stream);

/// What comes before the values of each list that decode_draco gives.
struct DracoList {
  std::uint32_t count = 0;
  std::int32_t components = 0;
  std::int32_t component_type = 0;  ///< As glTF numbers them.
};

/// Appends the triangles' indices and then the attributes with these ids to `lists`: each a DracoList and its
/// values. Returns the cause if that fails.
std::optional<std::string> decode_draco(std::string_view stream, const std::vector<int>& attributes,
                                        std::string& lists);

}  // namespace glint
