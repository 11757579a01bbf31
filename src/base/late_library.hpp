#pragma once

#include <filesystem>

namespace glint {

/// A shared library that is loaded when a file first needs it. Linked in the usual way, each large one would
/// add milliseconds to every start. tools/cmake/OptionalLibraries.cmake finds the file.
class LateLibrary {
 public:
  /// Tries `file`, then its name in the system's folders. The library stays loaded. Throws Error.
  explicit LateLibrary(const std::filesystem::path& file);

  /// Throws Error.
  void* symbol(const char* name) const;

 private:
  void* handle_;
};

/// In a struct derived from LateLibrary, declares a member that is called like the library's C function.
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a name.
#define GLINT_LATE_FUNCTION(name) decltype(&::name) name = reinterpret_cast<decltype(&::name)>(symbol(#name))

}  // namespace glint
