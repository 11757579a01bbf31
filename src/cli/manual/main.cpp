// A step of the build: writes the man page and the shell completions into the current folder.
#include "base/files.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/manual/manual.hpp"

int main() {
  using namespace glint::cli;
  try {
    const Program program = glint_program();
    glint::write_file("glint.1", man_page(program));
    glint::write_file("glint.bash", bash_completion(program));
    glint::write_file("_glint", zsh_completion(program));
    glint::write_file("glint.fish", fish_completion(program));
  } catch (const std::exception& error) {
    print_error(error.what());
    return 1;
  }
}
