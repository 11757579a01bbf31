#include <pthread.h>
#include <sys/wait.h>

#include "base/parallel.hpp"
#include "glint/reader_program.hpp"
#include "image/failing_jobs.hpp"
#include "support/catch.hpp"

namespace glint::testing {
namespace {

struct WithReader {
  explicit WithReader(const char* program = GLINT_FAILING_READER) { set_reader_program(program); }
  WithReader(const WithReader&) = delete;
  WithReader& operator=(const WithReader&) = delete;
  ~WithReader() { set_reader_program(GLINT_READER_PROGRAM); }
};

JobReport report(Isolation isolation = {"libx"}, const std::vector<int>& lengths = {}) {
  return run_isolated<report_job>(isolation, lengths);
}

int end_by(std::string_view way) { return run_isolated<failing_job>({"libx", way}); }

TEST_CASE("a helper does the job, and the host is not forked for it") {
  const WithReader reader;
  static std::atomic<int> forks;
  pthread_atfork([] { ++forks; }, nullptr, nullptr);
  const int earlier_forks = forks;
  const std::string input(1'000'000, 'x');  // More than a socket holds.
  const JobReport result = report({"libx", input}, {2, 0, 1'000'000});
  CHECK(result.process != getpid());
  CHECK(forks == earlier_forks);
  CHECK((result.input == input));
  REQUIRE(result.rows.size() == 3);
  CHECK(result.rows[0] == std::vector{0, 1});
  CHECK(result.rows[1].empty());
  CHECK(std::accumulate(result.rows[2].begin(), result.rows[2].end(), std::int64_t{0}) == 499'999'500'000);
}

TEST_CASE("however an isolated reader ends, that is an error") {
  const WithReader reader;
  CHECK_THROWS_WITH(end_by("error"), "no good");
  CHECK_THROWS_WITH(end_by("bad_alloc"), contains("more memory"));
  // AddressSanitizer ends a program that it cannot serve.
  CHECK_THROWS_WITH(end_by("greed"), contains("more memory") || contains("libx crashed"));
  for (const char* way : {"segfault", "abort", "exit"})
    CHECK_THROWS_WITH(end_by(way), contains("libx crashed"));
  CHECK_THROWS_WITH(run_isolated<failing_job>({"libx", "sleep", 0, 10, 0.1}), contains("libx hung"));
  CHECK_THROWS_WITH(run_isolated<failing_job>({"libx", "spin", 0, 1}), contains("libx hung"));
}

TEST_CASE("a helper that has failed or died is replaced, and the next has the input too") {
  const WithReader reader;
  const Isolation kept{"libx", "kept", new_input_id()};
  const int first = report(kept).process;
  CHECK(report(kept).input == "kept");
  CHECK(report({"libx", "other"}).input == "other");
  CHECK(report(kept).input == "kept");
  CHECK_THROWS(end_by("error"));
  const int second = report(kept).process;
  CHECK(second != first);
  kill(second, SIGKILL);
  const JobReport last = report(kept);
  CHECK(last.process != second);
  CHECK(last.input == "kept");
}

TEST_CASE("a copy of the host starts a helper of its own") {
  const WithReader reader;
  const int helper = report().process;
  const pid_t copy = fork();
  if (copy == 0) _exit(report().process != helper ? 0 : 1);
  int status = -1;
  waitpid(copy, &status, 0);
  CHECK(status == 0);
}

TEST_CASE("without a helper that has the job, the host does it") {
  const WithReader reader(GENERATE(as<const char*>(), "/no/such/program", "/bin/true", GLINT_READER_PROGRAM));
  CHECK(report({"libx", std::string(1'000'000, 'x')}).process == getpid());
  CHECK_THROWS_WITH(end_by("error"), "no good");
}

TEST_CASE("threads isolate readers side by side, and one crash harms no other") {
  const WithReader reader;
  std::vector<int> results(24);
  with_threads(4, [&] {
    parallel_chunks(results.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
      try {
        results[i] = i % 3 == 0 ? end_by("kill") : std::stoi(report({"libx", std::to_string(i)}).input);
      } catch (const Error&) {
        results[i] = -1;
      }
    });
  });
  for (int i = 0; i < 24; ++i) CHECK(results[i] == (i % 3 == 0 ? -1 : i));
}

}  // namespace
}  // namespace glint::testing
