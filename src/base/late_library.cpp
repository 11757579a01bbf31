#include "base/late_library.hpp"

#include <dlfcn.h>

#include "base/fail.hpp"

namespace glint {

LateLibrary::LateLibrary(const std::filesystem::path& file) : handle_(dlopen(file.c_str(), RTLD_NOW)) {
  if (handle_ == nullptr) handle_ = dlopen(file.filename().c_str(), RTLD_NOW);
  if (handle_ == nullptr) fail("a library for this format is not installed: {}", dlerror());
}

void* LateLibrary::symbol(const char* name) const {
  void* address = dlsym(handle_, name);
  if (address == nullptr) fail("a library for this format is too old: it has no {}", name);
  return address;
}

}  // namespace glint
