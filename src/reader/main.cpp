// glint-reader: the helper program in which other libraries read files. See base/isolation.hpp.
#include "base/isolation.hpp"
#include "formats/models/assimp/import.hpp"
#include "formats/models/gltf/draco_stream.hpp"
#include "formats/models/zip_archive.hpp"
#include "image/codecs.hpp"
#include "image/color_profile.hpp"

int main() {
  using namespace glint;
  serve_jobs({
      JobOf<decode_known_image>::job(),
#ifdef GLINT_HAS_ASSIMP
      JobOf<assimp_scene>::job(),
#endif
#ifdef GLINT_HAS_DRACO
      JobOf<decode_draco>::job(),
#endif
#ifdef GLINT_HAS_LCMS
      JobOf<converted_by_profile>::job(),
#endif
#ifdef GLINT_HAS_ZIP
      JobOf<list_zip>::job(),
      JobOf<unzip_entry>::job(),
#endif
  });
}
