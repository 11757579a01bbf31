#include "cli/commands.hpp"

namespace glint::cli {

Program glint_program() {
  Program program{"glint", "A fast, reproducible CPU ray tracer"};
  return program;
}

}  // namespace glint::cli
