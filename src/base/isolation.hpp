#pragma once

#include <cstddef>
#include <functional>
#include <string_view>
#include <type_traits>

// Runs another library's reader in a child process, so that its crash or hang costs one input only.
namespace glint {

/// Brings values from the child to the parent: the same calls send them there and receive them here.
class Courier {
 public:
  Courier() = default;
  Courier(const Courier&) = delete;
  Courier& operator=(const Courier&) = delete;
  virtual ~Courier() = default;

  /// Takes plain values, and strings and vectors of them.
  template <typename... Values>
  void operator()(Values&... values) {
    (carry(values), ...);
  }

  /// For a vector of other things: carries only its size, and returns it for a loop over the items.
  template <typename List>
  List& sized(List& list) {
    std::size_t size = list.size();
    carry_bytes(&size, sizeof size);
    list.resize(size);
    return list;
  }

  virtual void carry_bytes(void* bytes, std::size_t count) = 0;

 private:
  template <typename Value>
  void carry(Value& value) {
    if constexpr (requires { value.reserve(0); }) {
      static_assert(std::is_trivially_destructible_v<typename Value::value_type>);
      sized(value);
      carry_bytes(value.data(), value.size() * sizeof(value[0]));
    } else {
      static_assert(std::is_trivially_destructible_v<Value>);
      carry_bytes(&value, sizeof value);
    }
  }
};

/// What a child may use before it counts as hung. It gets more for each byte of its input.
struct Isolation {
  std::string_view library;  ///< For messages.
  std::size_t input_size = 0;
  int cpu_seconds = 10;
  /// A child that stays asleep this long waits for a lock that nobody will open.
  double idle_seconds = 5;
};

/// Calls `work` in a copy of this process, then `results` on both sides, to name the variables that `work`
/// has set. The child has one thread, so `work` must start no parallel work, and whatever else it changes or
/// prints is lost. Any thread may call this. Throws Error with the cause alone: the message of what `work`
/// threw, or that the library crashed, hung or ran out of memory.
void run_isolated(const Isolation& isolation, const std::function<void()>& work,
                  const std::function<void(Courier&)>& results);

/// Tells the child that compressed input holds this many more bytes or pixels, which earns it time and
/// memory. Does nothing in the parent.
void allow_for_unpacked(std::size_t size);

/// While one exists, run_isolated just calls `work`, so that sanitizers and fuzzers see what happens in it.
class NoIsolation {
 public:
  NoIsolation();
  NoIsolation(const NoIsolation&) = delete;
  NoIsolation& operator=(const NoIsolation&) = delete;
  ~NoIsolation();
};

}  // namespace glint
