#pragma once

#include "formats/grids/grid_file.hpp"

// The header of NRRD, by its definition at teem.sourceforge.net/nrrd/format.html.
namespace glint {

struct NrrdHeader {
  enum class Number { whole, natural, real };
  enum class Encoding { raw, text, hex, gzip };

  Number number = Number::whole;
  std::size_t width = 0;  ///< Of a value, in bytes.
  bool is_big_endian = false;
  Encoding encoding = Encoding::raw;
  Grid::Index size{};
  int channels = 1;
  std::size_t values = 0;
  Transform placement, upright;  ///< As in Grid and GridFile.

  std::vector<std::string> data_files;  ///< If there are none, the data follows the header.
  std::size_t data_start = 0;
  std::int64_t line_skip = 0, byte_skip = 0;
};

/// Throws Error.
NrrdHeader read_nrrd_header(std::string_view bytes, const std::string& name);

}  // namespace glint
