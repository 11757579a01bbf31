// glint-cad-reader: the helper program in which Open CASCADE reads STEP and IGES.
#include "base/isolation.hpp"
#include "formats/models/cad/jobs.hpp"

int main() {
  glint::serve_jobs({glint::JobOf<glint::import_cad>::job(), glint::JobOf<glint::step_references>::job()});
}
