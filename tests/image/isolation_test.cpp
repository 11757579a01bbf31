#include "base/isolation.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <numeric>

#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "support/catch.hpp"

namespace glint::testing {
namespace {

void run_without_results(const std::function<void()>& work, Isolation isolation = {"libx"}) {
  run_isolated(isolation, work, [](Courier&) {});
}

TEST_CASE("an isolated reader hands over what it is asked for, and changes nothing else") {
  int named = 0, unnamed = 0;
  std::vector<int> numbers;
  std::vector<std::string> words;
  run_isolated(
      {"libx"},
      [&] {
        named = unnamed = 7;
        numbers.resize(1'000'000);  // More than a pipe holds.
        std::iota(numbers.begin(), numbers.end(), 0);
        words = {"a", "", "bc"};
      },
      [&](Courier& carry) {
        carry(named, numbers);
        for (std::string& word : carry.sized(words)) carry(word);
      });
  CHECK(named == 7);
  CHECK(unnamed == 0);
  CHECK(std::accumulate(numbers.begin(), numbers.end(), std::int64_t{0}) == 499'999'500'000);
  CHECK(words == std::vector<std::string>{"a", "", "bc"});
}

TEST_CASE("however an isolated reader ends, that is an error") {
  CHECK_THROWS_WITH(run_without_results([] { fail("no good"); }), "no good");
  CHECK_THROWS_WITH(run_without_results([] { throw std::bad_alloc(); }), contains("more memory"));
  CHECK_THROWS_WITH(run_without_results([] { std::raise(SIGSEGV); }), contains("libx crashed"));
  CHECK_THROWS_WITH(run_without_results([] { std::abort(); }), contains("libx crashed"));
  CHECK_THROWS_WITH(run_without_results([] { _exit(0); }), contains("libx crashed"));
  CHECK_THROWS_WITH(run_without_results([] { pause(); }, {.library = "libx", .idle_seconds = 0.1}),
                    contains("libx hung"));
  const auto spin = [] {
    for (std::atomic<bool> forever = true; forever;) continue;
  };
  CHECK_THROWS_WITH(run_without_results(spin, {.library = "libx", .cpu_seconds = 1}), contains("libx hung"));
}

TEST_CASE("threads isolate readers side by side, and one crash harms no other") {
  std::vector<int> results(24);
  with_threads(4, [&] {
    parallel_chunks(results.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
      try {
        run_isolated(
            {"libx"}, [&] { results[i] = i % 3 == 0 ? std::raise(SIGKILL) : static_cast<int>(i); },
            [&](Courier& carry) { carry(results[i]); });
      } catch (const Error&) {
        results[i] = -1;
      }
    });
  });
  for (int i = 0; i < 24; ++i) CHECK(results[i] == (i % 3 == 0 ? -1 : i));
}

}  // namespace
}  // namespace glint::testing
