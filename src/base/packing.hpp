#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

// Values as bytes in this machine's order, for checkpoints and for messages between processes. A plain value
// is its bytes. A string or a vector is its size and its items. Any other struct lists its parts in a
// function:
//   auto members() { return std::tie(name, pixels); }
namespace glint {

template <typename Value>
concept PacksAsList = std::is_same_v<Value, std::string_view> || requires(Value list) {
  list.resize(0);
};
template <typename Value>
concept PacksAsBytes =
    std::is_trivially_destructible_v<Value> && !PacksAsList<Value> && !std::is_pointer_v<std::decay_t<Value>>;

class Packer {
 public:
  Packer() = default;
  /// Hands the bytes on as they come, and keeps none.
  explicit Packer(std::function<void(std::string_view)> sink) : sink_(std::move(sink)) {}

  template <typename Value>
  Packer& put(const Value& value) {
    if constexpr (PacksAsBytes<Value>) {
      put_bytes(std::as_bytes(std::span(&value, 1)));
    } else if constexpr (!PacksAsList<Value>) {
      std::apply([&](const auto&... parts) { (put(parts), ...); }, const_cast<Value&>(value).members());
    } else if constexpr (PacksAsBytes<typename Value::value_type>) {
      put<std::uint64_t>(value.size()).put_bytes(std::as_bytes(std::span(value.data(), value.size())));
    } else {
      put<std::uint64_t>(value.size());
      for (const auto& item : value) put(item);
    }
    return *this;
  }
  /// Without their count.
  void put_bytes(std::span<const std::byte> bytes);

  const std::string& bytes() const { return bytes_; }
  std::string take() { return std::move(bytes_); }
  void reserve(std::size_t size) { bytes_.reserve(size); }

 private:
  std::function<void(std::string_view)> sink_;
  std::string bytes_;
};

/// Reads what a Packer wrote. Throws Error if the bytes run out.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : bytes_(bytes) {}
  /// `source` fills what it is given, or throws.
  explicit Unpacker(std::function<void(std::span<std::byte>)> source) : source_(std::move(source)) {}

  template <typename Value>
  Value get() {
    Value value{};
    get_into(value);
    return value;
  }
  void get_bytes(std::span<std::byte> place);

 private:
  template <typename Value>
  void get_into(Value& value) {
    if constexpr (PacksAsBytes<Value>) {
      get_bytes(std::as_writable_bytes(std::span(&value, 1)));
    } else if constexpr (!PacksAsList<Value>) {
      std::apply([&](auto&... parts) { (get_into(parts), ...); }, value.members());
    } else if constexpr (PacksAsBytes<typename Value::value_type>) {
      value.resize(get_count(sizeof value[0]));
      get_bytes(std::as_writable_bytes(std::span(value.data(), value.size())));
    } else {
      for (std::size_t left = get_count(1); left > 0; --left) get_into(value.emplace_back());
    }
  }
  std::size_t get_count(std::size_t bytes_an_item);

  std::function<void(std::span<std::byte>)> source_;
  std::string_view bytes_;
};

}  // namespace glint
