#include "simd/target.hpp"

#include "base/fail.hpp"

namespace glint {
namespace {

constexpr std::array<std::string_view, 5> target_names{"scalar", "sse4", "avx2", "avx512", "neon"};

#ifdef __x86_64__
// The compiler's own detection spares loading Highway's library, which calibrates a timer for 4 ms.
bool has_sse4() { return __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt"); }
bool has_avx2() {
  return has_sse4() && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
         __builtin_cpu_supports("fma");
}
bool has_avx512() {
  return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
         __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
}
#endif

std::vector<std::size_t> detect_targets(bool built_only = true) {
#ifdef __x86_64__
  const std::array runs{true, has_sse4(), has_avx2(), has_avx512(), false};
#else
  const std::array runs{true, false, false, false, true};
#endif
  constexpr std::array built{GLINT_BUILT_TARGETS};
  std::vector<std::size_t> targets;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (runs[i] && (built[i] || !built_only)) targets.push_back(i);
  }
  return targets;
}

std::vector<std::string> names_of_targets(const std::vector<std::size_t>& targets) {
  std::vector<std::string> names(targets.size());
  for (std::size_t i = 0; i < targets.size(); ++i) names[i] = target_names[targets[i]];
  return names;
}

}  // namespace

std::vector<std::string> supported_simd_targets() { return names_of_targets(detect_targets()); }

std::vector<std::string> cpu_simd_targets() { return names_of_targets(detect_targets(false)); }

std::size_t simd_target_index(std::string_view name) {
  static const std::vector<std::size_t> targets = detect_targets();
  if (name == "auto" && !targets.empty()) return targets.back();
  std::string names = "auto";
  for (const std::size_t target : targets) {
    if (target_names[target] == name) return target;
    names += fmt::format(", {}", target_names[target]);
  }
  for (const std::size_t target : detect_targets(false)) {
    if (target_names[target] == name || name == "auto")
      fail("this glint was built without the SIMD target \"{}\"; `tools/run --version` builds all",
           target_names[target]);
  }
  fail("this CPU has no SIMD target \"{}\"; it has {}", name, names);
}

std::string choose_simd_target(std::string_view name) {
  return std::string(target_names[simd_target_index(name)]);
}

}  // namespace glint
