#include "base/fail.hpp"
#include "formats/models/reader.hpp"

namespace glint {

Model read_with_assimp(ModelFile& file) {
  fail(
      "{}: this glint was built without Assimp, which reads Collada, FBX and 3MF; install libassimp-dev and "
      "build again",
      file.name());
}

}  // namespace glint
