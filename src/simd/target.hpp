#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#ifndef GLINT_KERNEL
#include "simd/built_targets.hpp"
#endif

namespace glint {

/// The instruction sets that this build and this CPU both have, slowest first.
std::vector<std::string> supported_simd_targets();

/// Those that this CPU has, whether built or not.
std::vector<std::string> cpu_simd_targets();

/// Resolves "auto", and throws Error for a name that is not supported.
std::string choose_simd_target(std::string_view name);

/// Declares functions that a kernel defines, and so exist once for each instruction set, in the namespace
/// that Highway names for it.
#define GLINT_DECLARE_KERNELS(...) \
  namespace N_SCALAR {             \
  __VA_ARGS__;                     \
  }                                \
  namespace N_SSE4 {               \
  __VA_ARGS__;                     \
  }                                \
  namespace N_AVX2 {               \
  __VA_ARGS__;                     \
  }                                \
  namespace N_AVX3 {               \
  __VA_ARGS__;                     \
  }                                \
  namespace N_NEON {               \
  __VA_ARGS__;                     \
  }

/// The version of such a function for the target of this name. The build defines GLINT_BUILT_AVX2 and the
/// like as the namespace of that target, or of another if it is left out.
#define GLINT_KERNEL_FOR(simd, function)                                                               \
  (std::array{&GLINT_BUILT_SCALAR::function, &GLINT_BUILT_SSE4::function, &GLINT_BUILT_AVX2::function, \
              &GLINT_BUILT_AVX3::function, &GLINT_BUILT_NEON::function}[simd_target_index(simd)])

/// The target's place in that list. Throws as choose_simd_target does.
std::size_t simd_target_index(std::string_view name);

}  // namespace glint
