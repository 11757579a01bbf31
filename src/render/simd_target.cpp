#include "render/simd_target.hpp"

#include "base/fail.hpp"
#include "render/kernel.hpp"

namespace glint {

// One definition comes from each compilation of kernel.cpp, in the namespace that Highway names.
#define GLINT_DECLARE_TARGET(name)                                \
  namespace name {                                                \
  std::unique_ptr<Kernel> new_kernel(const PreparedScene& scene); \
  }
GLINT_DECLARE_TARGET(N_SCALAR)
GLINT_DECLARE_TARGET(N_SSE4)
GLINT_DECLARE_TARGET(N_AVX2)
GLINT_DECLARE_TARGET(N_AVX3)
GLINT_DECLARE_TARGET(N_NEON)
#undef GLINT_DECLARE_TARGET

namespace {

struct SimdTarget {
  std::string name;
  std::unique_ptr<Kernel> (*new_kernel)(const PreparedScene&);
};

#ifdef __x86_64__
// The compiler's own detection spares loading Highway's library, which calibrates a timer for 4 ms.
bool has_sse4() { return __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt"); }
bool has_avx2() {
  return has_sse4() && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
         __builtin_cpu_supports("fma");
}
[[maybe_unused]] bool has_avx512() {
  return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
         __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
}
#endif

std::vector<SimdTarget> detect_targets() {
  std::vector<SimdTarget> targets{{"scalar", N_SCALAR::new_kernel}};
#ifdef GLINT_HAS_SSE4
  if (has_sse4()) targets.push_back({"sse4", N_SSE4::new_kernel});
#endif
#ifdef GLINT_HAS_AVX2
  if (has_avx2()) targets.push_back({"avx2", N_AVX2::new_kernel});
#endif
#ifdef GLINT_HAS_AVX3
  if (has_avx512()) targets.push_back({"avx512", N_AVX3::new_kernel});
#endif
#ifdef GLINT_HAS_NEON
  targets.push_back({"neon", N_NEON::new_kernel});
#endif
  return targets;
}

const SimdTarget& find_target(std::string_view name) {
  static const std::vector<SimdTarget> targets = detect_targets();
  if (name == "auto") return targets.back();
  std::string names = "auto";
  for (const SimdTarget& target : targets) {
    if (target.name == name) return target;
    names += ", " + target.name;
  }
  fail("this CPU has no SIMD target \"{}\"; it has {}", name, names);
}

}  // namespace

std::vector<std::string> supported_simd_targets() {
  std::vector<std::string> names;
  for (const SimdTarget& target : detect_targets()) names.push_back(target.name);
  return names;
}

std::string choose_simd_target(std::string_view name) { return find_target(name).name; }

std::unique_ptr<Kernel> make_kernel(const std::string& simd, const PreparedScene& scene) {
  return find_target(simd).new_kernel(scene);
}

}  // namespace glint
