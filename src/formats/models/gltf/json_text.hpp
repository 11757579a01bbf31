#pragma once

#include <string>
#include <string_view>

namespace glint {

/// A glTF or GLB file with the same meaning as `bytes`, in a form that tinygltf reads rightly and safely.
/// Lines keep their numbers. The animations become the "extras", as tinygltf loses some of their channels.
/// `name` is for messages. Throws Error.
std::string prepared_for_tinygltf(std::string bytes, const std::string& name);

/// The name of a buffer that stands in for one with no data of its own, which meshopt is to fill.
inline constexpr std::string_view gltf_placeholder_name = "(meshopt fallback)";

/// tinygltf refuses indices with no buffer view, as Draco's are, unless their accessor's number is negative.
/// So the text gets these numbers instead, and the same function turns them back.
constexpr int disguised_gltf_indices(int accessor) { return -2 - accessor; }

inline bool is_glb(const std::string& bytes) { return bytes.starts_with("glTF"); }

}  // namespace glint
