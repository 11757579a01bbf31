#pragma once

#include <typeinfo>

#include "base/packing.hpp"

// Runs another library's reader in the helper program glint-reader, so that its crash or hang costs one input
// only. A job is a function Result(std::string_view input, Arguments...) whose types a Packer takes. It is
// declared in a header, and listed in its helper's source in src/reader/.
namespace glint {

/// A job's input, and what the job may use before it counts as hung. It gets more for each byte of input.
struct Isolation {
  std::string_view library;  ///< For messages.
  std::string_view input;
  /// If not 0, it stands for this very input, which a helper that has it is then not sent again.
  std::uint64_t input_id = 0;
  int cpu_seconds = 10;
  /// A helper that stays asleep this long waits for something that will not come.
  double idle_seconds = 20;
};

/// An input_id that was not used before.
std::uint64_t new_input_id();

struct IsolatedJob {
  std::string_view name;
  /// Does the work, calls `done`, and puts the result.
  void (*serve)(std::string_view input, Unpacker& arguments, const std::function<void()>& done,
                Packer& result);
};

template <auto Work, typename Signature = decltype(Work)>
struct JobOf;

template <auto Work, typename Result, typename... Arguments>
struct JobOf<Work, Result (*)(std::string_view, Arguments...)> {
  /// The same in every program.
  static std::string_view name() { return typeid(JobOf).name(); }

  static void put(Packer& packer, const std::decay_t<Arguments>&... arguments) {
    (packer.put(arguments), ...);
  }

  static void serve(std::string_view input, Unpacker& arguments, const std::function<void()>& done,
                    Packer& result) {
    const Result value = std::apply(Work, std::tuple<std::string_view, std::decay_t<Arguments>...>{
                                              input, arguments.get<std::decay_t<Arguments>>()...});
    done();
    result.put(value);
  }
  static IsolatedJob job() { return {name(), serve}; }
};

/// What run_isolated is made of. It calls either `receive`, for a helper's result, or else `work_here`.
void run_job(const Isolation& isolation, std::string_view program, std::string_view name,
             const std::function<void(Packer&)>& send, const std::function<void(Unpacker&)>& receive,
             const std::function<void()>& work_here);
[[noreturn]] void fail_without_helper(std::string_view program, std::string_view packages);
inline constexpr std::string_view main_helper = "glint-reader";

/// Work(isolation.input, arguments...), from a helper that nothing else uses meanwhile. Any thread may call
/// this. Throws Error with the cause alone: the message of what Work threw, or that the library crashed, hung
/// or ran out of memory.
template <auto Work, typename... Arguments>
auto run_isolated(const Isolation& isolation, const Arguments&... arguments) {
  decltype(Work(isolation.input, arguments...)) result{};
  run_job(
      isolation, main_helper, JobOf<Work>::name(),
      [&](Packer& packer) { JobOf<Work>::put(packer, arguments...); },
      [&](Unpacker& unpacker) { result = unpacker.get<decltype(result)>(); },
      [&] { result = Work(isolation.input, arguments...); });
  return result;
}

/// The same for a job of a further helper, such as "glint-cad-reader", which alone is linked to a large
/// library. The host needs only Work's declaration. The message of a missing helper names the `packages` to
/// build it.
template <auto Work, typename... Arguments>
auto run_in_helper(std::string_view program, std::string_view packages, const Isolation& isolation,
                   const Arguments&... arguments) {
  decltype(Work(isolation.input, arguments...)) result{};
  run_job(
      isolation, program, JobOf<Work>::name(),
      [&](Packer& packer) { JobOf<Work>::put(packer, arguments...); },
      [&](Unpacker& unpacker) { result = unpacker.get<decltype(result)>(); },
      [&] { fail_without_helper(program, packages); });
  return result;
}

/// Whether that helper has been built.
bool has_helper(std::string_view program);

/// The whole of a helper program: does jobs from standard input until its host is gone or has none for a
/// while.
[[noreturn]] void serve_jobs(std::initializer_list<IsolatedJob> jobs);

/// Tells the helper that compressed input holds this many more bytes or pixels, which earns it time and
/// memory. Does nothing in the host.
void allow_for_unpacked(std::size_t size);

/// While one exists, run_isolated just calls Work, so that sanitizers and fuzzers see what happens in it.
class NoIsolation {
 public:
  NoIsolation();
  NoIsolation(const NoIsolation&) = delete;
  NoIsolation& operator=(const NoIsolation&) = delete;
  ~NoIsolation();
};

}  // namespace glint
