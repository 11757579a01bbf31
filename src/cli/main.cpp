#include "cli/commands.hpp"
#include "cli/dispatch.hpp"

int main(int argc, char** argv) {
  return static_cast<int>(glint::cli::dispatch(glint::cli::glint_program(), {argv + 1, argv + argc}));
}
