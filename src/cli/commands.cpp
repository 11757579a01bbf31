#include "cli/commands.hpp"

namespace glint::cli {

Program glint_program() {
  Program program{"glint", "A fast, reproducible CPU ray tracer"};
  program.commands.push_back(make_render_command());
  program.commands.push_back(make_check_command());
  program.commands.push_back(make_probe_command());
  program.commands.push_back(make_compare_command());
  program.commands.push_back(make_test_command());
  return program;
}

}  // namespace glint::cli
