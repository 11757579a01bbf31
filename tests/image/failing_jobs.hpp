#pragma once

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <numeric>
#include <vector>

#include "base/fail.hpp"
#include "base/isolation.hpp"

// The jobs of failing_reader, a helper program for the tests.
namespace glint::testing {

struct JobReport {
  std::string input;
  int process = 0;
  std::vector<std::vector<int>> rows;

  auto members() { return std::tie(input, process, rows); }
};

/// Each row counts from 0.
inline JobReport report_job(std::string_view input, const std::vector<int>& lengths) {
  JobReport report{std::string(input), getpid()};
  for (const int length : lengths) {
    std::vector<int>& row = report.rows.emplace_back(length);
    std::iota(row.begin(), row.end(), 0);
  }
  return report;
}

/// Ends in the way that the input names.
inline int failing_job(std::string_view way) {
  if (way == "error") fail("no good");
  if (way == "bad_alloc") throw std::bad_alloc();
  if (way == "greed") return std::getenv(std::string(std::size_t{3} << 30, 'a').c_str()) != nullptr ? 1 : 0;
  if (way == "segfault") std::raise(SIGSEGV);
  if (way == "kill") std::raise(SIGKILL);
  if (way == "abort") std::abort();
  if (way == "exit") _exit(0);
  if (way == "sleep") pause();
  for (const std::atomic<bool> forever = way == "spin"; forever;) continue;
  return 0;
}

}  // namespace glint::testing
