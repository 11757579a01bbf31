#pragma once

#include <cstdint>
#include <string_view>

#include "base/fail.hpp"

namespace glint::ktx {

/// Reads the bits of each byte from the lowest up, which also makes whole numbers little-endian.
class BitStream {
 public:
  /// `name` is for messages, as in "header".
  BitStream(std::string_view bytes, const char* name) : bytes_(bytes), name_(name) {}

  /// Up to 32 bits. Throws Error at the end.
  std::uint32_t take(int count) {
    for (; held_count_ < count; held_count_ += 8) {
      if (bytes_.empty()) fail("its {} is cut short", name_);
      held_ |= std::uint64_t{static_cast<std::uint8_t>(bytes_.front())} << held_count_;
      bytes_.remove_prefix(1);
    }
    const auto value = static_cast<std::uint32_t>(held_ & ((std::uint64_t{1} << count) - 1));
    held_ >>= count;
    held_count_ -= count;
    return value;
  }

  std::uint64_t take_64() {
    const std::uint64_t low = take(32);
    return low | std::uint64_t{take(32)} << 32;
  }

  /// The bits so far must fill whole bytes.
  std::string_view take_bytes(std::uint64_t count) {
    if (count > bytes_.size()) fail("its {} is cut short", name_);
    const std::string_view taken = bytes_.substr(0, count);
    bytes_.remove_prefix(count);
    return taken;
  }

  std::size_t bytes_left() const { return bytes_.size(); }

  /// Throws Error unless what was read is `valid`.
  void require(bool valid) const {
    if (!valid) fail("its {} is damaged", name_);
  }

 private:
  std::string_view bytes_;
  const char* name_;
  std::uint64_t held_ = 0;
  int held_count_ = 0;
};

}  // namespace glint::ktx
