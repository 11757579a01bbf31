#pragma once

#include <string>

namespace glint {

/// A glTF or GLB file with the same meaning as `bytes`, in a form that tinygltf reads rightly and safely.
/// Lines keep their numbers. `name` is for messages. Throws Error.
std::string prepared_for_tinygltf(std::string bytes, const std::string& name);

inline bool is_glb(const std::string& bytes) { return bytes.starts_with("glTF"); }

}  // namespace glint
