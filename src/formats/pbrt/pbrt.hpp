#pragma once

#include "base/fail.hpp"
#include "formats/models/reader.hpp"
#include "stage/draft.hpp"

namespace glint {

inline void read_pbrt(ModelFile& file, Draft& /*draft*/) {
  fail("{}: this glint has no reader for pbrt's scenes", file.name());
}
inline std::vector<std::string> pbrt_includes(const std::string& /*bytes*/) { return {}; }

}  // namespace glint
