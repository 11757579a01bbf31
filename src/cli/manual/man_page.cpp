#include <fmt/core.h>

#include <set>

#include "base/version.hpp"
#include "cli/help.hpp"
#include "cli/manual/manual.hpp"

namespace glint::cli {
namespace {

constexpr std::string_view man_description = R"(.SH DESCRIPTION
glint renders JSON, NFF, Mitsuba and pbrt scenes and model files on the CPU, and compares images with references.
The pixels do not depend on the number of threads or the instruction set.
.PP
The extension of an output picks its format: .png, .jpg, .ppm, .bmp and .tga are encoded for display,
and .hdr, .exr and .pfm hold linear, unclamped light.
.PP
.B glint\-mpi render
takes the same options as
.BR "glint render" ,
and divides the work between the ranks of an MPI job.
)";

constexpr std::string_view man_ending = R"(.SH EXIT STATUS
.TP
.B 0
Success.
.TP
.B 1
Images differ.
.TP
.B 2
Bad usage, input or I/O.
.TP
.B 130
Interrupted by SIGINT or SIGTERM.
After Ctrl\-C at a terminal, or SIGHUP, glint saves its progress and then ends by that signal.
.SH FILES
These are under the prefix that glint is installed in.
.TP
.I share/doc/glint/
The manual, with the scene format.
.TP
.I share/glint/
The JSON Schema of scenes, for editors.
)";

/// The leading \& keeps a line that begins with a dot or a quote from being read as a request.
std::string roff_line(std::string_view text) { return "\\&" + escaped(text, "\\-") + '\n'; }

std::string man_item(std::string_view label, const std::string& text) {
  return ".TP\n.B " + roff_line(label) + roff_line(text + '.');
}

/// `described` holds the options that an earlier command has explained in the same words.
std::string man_command(const Usage& usage, std::set<std::string>& described) {
  std::string text =
      fmt::format(".SH \"glint {}\"\n", usage.name) + roff_line(usage.summary + ". " + usage.description);
  for (const Option& argument : usage.arguments) text += man_item(option_label(argument), argument.help);
  for (const OptionGroup& group : usage.groups) {
    std::string items, repeated;
    for (const Option& option : group.options) {
      if (described.insert(option.name + option.help).second) {
        items += man_item(option_label(option), option.help);
      } else {
        repeated += (repeated.empty() ? "" : ", ") + option.name;
      }
    }
    text += ".SS " + roff_line(group.title) + items;
    if (!repeated.empty()) text += (items.empty() ? "" : ".PP\n") + roff_line("As above: " + repeated + '.');
  }
  if (!usage.examples.empty()) text += ".SS Examples\n";
  for (const Example& example : usage.examples) text += man_item(example.command, example.purpose);
  return text;
}

}  // namespace

std::string escaped(std::string_view text, std::string_view characters, std::string_view before) {
  std::string result;
  for (const char c : text) {
    if (characters.find(c) != std::string_view::npos) result += before;
    result += c;
  }
  return result;
}

std::string man_page(const Program& program) {
  std::string synopses, sections;
  std::set<std::string> described;
  for (const auto& command : program.commands) {
    const Usage usage = command->usage();
    const bool is_default = command == program.commands.front();
    synopses += is_default ? fmt::format(".B glint\n.RB [ {} ]\n", usage.name)
                           : fmt::format(".br\n.B glint {}\n", usage.name);
    synopses += roff_line(synopsis(usage));
    sections += man_command(usage, described);
  }
  return fmt::format(
      ".TH GLINT 1 \"\" \"glint {}\" \"User Commands\"\n.nh\n.ad l\n.SH NAME\nglint \\- {}\n.SH "
      "SYNOPSIS\n{}{}{}{}",
      version(), program.summary, synopses, man_description, sections, man_ending);
}

}  // namespace glint::cli
