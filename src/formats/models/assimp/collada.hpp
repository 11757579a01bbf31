#pragma once

#include <string>

namespace glint {

/// Rewrites a Collada document, with the same meaning, into a form that Assimp reads rightly. It is UTF-8
/// then. `name` is for messages. Throws Error.
std::string tidied_collada(std::string bytes, const std::string& name);

}  // namespace glint
