#pragma once

#include <filesystem>

namespace glint {

/// Says where glint-reader is: the program in which other libraries' decoders run, so that a damaged file
/// cannot crash the caller. glint's CMake package does this for you. It is also found in libexec/glint, in or
/// beside the folder of the running program. If it cannot be started, the decoders run in the caller's
/// process.
void set_reader_program(const std::filesystem::path& file);

#ifdef GLINT_READER_PROGRAM
inline const bool reader_program_is_set = (set_reader_program(GLINT_READER_PROGRAM), true);
#endif

}  // namespace glint
