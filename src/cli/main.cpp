#include <unistd.h>

#include <cstdlib>

#include "cli/commands.hpp"
#include "cli/dispatch.hpp"
#include "simd/target.hpp"

namespace {

/// At first, tools/run builds only this CPU's best instruction set. Asked for another, that program hands its
/// arguments back to the script, which builds the rest and runs it again.
void complete_build_if_needed([[maybe_unused]] char** argv) {
#ifdef GLINT_COMPLETING_SCRIPT
  const std::vector<std::string> built = glint::supported_simd_targets(), usable = glint::cpu_simd_targets();
  bool needed = built.empty();
  for (char** word = argv + 1; *word != nullptr; ++word) {
    std::string option = *word;
    if (option == "--simd" && word[1] != nullptr) option += std::string("=") + word[1];
    for (const std::string& name : usable)
      needed = needed || (option == "--simd=" + name && name != built[0]);
  }
  if (!needed || std::getenv("GLINT_ALL_SIMD") != nullptr) return;
  setenv("GLINT_ALL_SIMD", "1", 1);
  execv(GLINT_COMPLETING_SCRIPT, argv);
#endif
}

}  // namespace

int main(int argc, char** argv) {
  complete_build_if_needed(argv);
  return static_cast<int>(glint::cli::dispatch(glint::cli::glint_program(), {argv + 1, argv + argc}));
}
