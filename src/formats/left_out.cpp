// Takes the place of the larger readers in the first build of tools/run, until a file needs them.
#include "base/fail.hpp"
#include "formats/mitsuba/mitsuba.hpp"
#include "formats/pbrt/pbrt.hpp"

namespace glint {
namespace {

[[noreturn]] void fail_left_out(const ModelFile& file) {
  fail("{}: this quick build has no reader for it yet; `tools/run --version` builds all", file.name());
}

}  // namespace

Model read_3mf(ModelFile& file) { fail_left_out(file); }
Model read_collada(ModelFile& file) { fail_left_out(file); }
Model read_fbx(ModelFile& file) { fail_left_out(file); }
Model read_gltf(ModelFile& file) { fail_left_out(file); }
Model read_zae(ModelFile& file) { fail_left_out(file); }
void read_pbrt(ModelFile& file, Draft& /*draft*/) { fail_left_out(file); }
// NOLINTNEXTLINE(performance-unnecessary-value-param): as it is declared.
std::vector<std::string> pbrt_includes(std::string /*bytes*/) { return {}; }

#ifdef GLINT_HAS_PUGIXML
std::set<std::string> read_mitsuba(ModelFile& file, const Definitions& /*definitions*/, Draft& /*draft*/) {
  fail_left_out(file);
}
void follow_mitsuba_includes(ModelFile& file, const Definitions& /*definitions*/) { fail_left_out(file); }
#endif

}  // namespace glint
