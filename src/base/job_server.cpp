// The helper's side of isolation.hpp.
#include <poll.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <thread>

#include "base/reader_process.hpp"
#include "base/version.hpp"

namespace glint {
namespace {

// Far above what a good file takes. Time is CPU time, so a busy machine refuses nothing that an idle one
// reads.
constexpr std::size_t bytes_a_second = 500'000;
constexpr std::size_t memory_a_byte = 256;
constexpr std::size_t least_memory = std::size_t{2} << 30;

bool is_helper_process = false;

using Resource = decltype(RLIMIT_AS);

void set_soft_limit(Resource resource, rlim_t value) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = std::min(value, limit.rlim_max);
  setrlimit(resource, &limit);
}

void raise_soft_limit(Resource resource, rlim_t step) {
  rlimit limit{};
  getrlimit(resource, &limit);
  if (limit.rlim_cur != RLIM_INFINITY) set_soft_limit(resource, limit.rlim_cur + step);
}

/// On top of what earlier jobs have used.
void limit_job(int cpu_seconds, std::size_t input_size) {
  set_soft_limit(RLIMIT_CPU, (std::clock() + CLOCKS_PER_SEC / 2) / CLOCKS_PER_SEC + cpu_seconds);
  if (std::size_t pages = 0; std::ifstream("/proc/self/statm") >> pages)
    set_soft_limit(RLIMIT_AS, pages * sysconf(_SC_PAGESIZE) + least_memory);
  allow_for_unpacked(input_size);
}

bool host_shows(short event, int milliseconds) {
  pollfd request{.fd = STDIN_FILENO, .events = event};
  return TEMP_FAILURE_RETRY(poll(&request, 1, milliseconds)) > 0;
}

void read_from_host(std::span<std::byte> place) {
  while (!place.empty()) {
    const ssize_t step = TEMP_FAILURE_RETRY(read(STDIN_FILENO, place.data(), place.size()));
    if (step <= 0) _exit(0);
    place = place.subspan(step);
  }
}

}  // namespace

void serve_jobs(std::initializer_list<IsolatedJob> jobs) {
  constexpr int patience_milliseconds = 5000;
  if (struct stat input{}; fstat(STDIN_FILENO, &input) != 0 || !S_ISSOCK(input.st_mode)) {
    std::fprintf(stderr, "%s: glint starts this program itself, to read files\n",
                 program_invocation_short_name);
    _exit(2);
  }
  is_helper_process = true;
  set_soft_limit(RLIMIT_CORE, 0);
  // Even a job that hangs ends with its host.
  std::thread([] {
    host_shows(POLLRDHUP, -1);
    _exit(0);
  }).detach();
  Unpacker in(read_from_host);
  Packer out([](std::string_view bytes) { send_all(STDIN_FILENO, bytes); });
  out.put(version());
  std::string input;
  for (int wait = -1; host_shows(POLLIN, wait); wait = patience_milliseconds) {
    set_soft_limit(RLIMIT_AS, RLIM_INFINITY);
    const auto request = in.get<JobRequest>();
    const auto* job = std::ranges::find(jobs, request.name, &IsolatedJob::name);
    if (job == jobs.end()) {
      out.put(JobOutcome::unknown);
      break;
    }
    const std::string failure = failure_of(request.library, [&] {
      if (request.has_new_input) input = in.get<std::string>();
      limit_job(request.cpu_seconds, input.size());
      job->serve(
          input, in, [&] { out.put(JobOutcome::done); }, out);
    });
    if (failure.empty()) continue;
    out.put(JobOutcome::failed).put(failure);
    break;
  }
  _exit(0);
}

void allow_for_unpacked(std::size_t size) {
  if (!is_helper_process) return;
  size = std::min(size, std::size_t{1} << 40);
  raise_soft_limit(RLIMIT_CPU, size / bytes_a_second);
  raise_soft_limit(RLIMIT_AS, size * memory_a_byte);
}

}  // namespace glint
