#include "image/failing_jobs.hpp"

int main() {
  using namespace glint;
  serve_jobs({JobOf<testing::report_job>::job(), JobOf<testing::failing_job>::job()});
}
