#pragma once

#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "render/renderer.hpp"

// Values as bytes in this machine's order, for checkpoints and for messages between processes.
namespace glint {

class Packer {
 public:
  template <typename Plain>
  Packer& put(const Plain& value) {
    static_assert(std::is_trivially_copyable_v<Plain>);
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    return *this;
  }

  template <typename Plain>
  Packer& put_list(const std::vector<Plain>& values) {
    put<std::uint64_t>(values.size());
    for (const Plain& value : values) put(value);
    return *this;
  }

  Packer& put_text(std::string_view text);
  /// The tiles' indices, and their pixels as the canvas stores them.
  Packer& put_tiles(const std::vector<int>& tiles, const Canvas& canvas, const TileRenderer& renderer);

  const std::string& bytes() const { return bytes_; }
  std::string take() { return std::move(bytes_); }
  void reserve(std::size_t size) { bytes_.reserve(size); }

 private:
  std::string bytes_;
};

/// Reads what a Packer wrote. Throws Error if the bytes run out or do not fit.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : bytes_(bytes) {}

  template <typename Plain>
  Plain get() {
    Plain value{};
    take_into(std::as_writable_bytes(std::span(&value, 1)));
    return value;
  }

  template <typename Plain>
  std::vector<Plain> get_list() {
    std::vector<Plain> values;
    for (auto left = get<std::uint64_t>(); left > 0; --left) values.push_back(get<Plain>());
    return values;
  }

  std::string get_text() { return std::string(take(get<std::uint64_t>())); }
  /// Copies the pixels onto the canvas, and returns the tiles' indices. They are from a canvas of light, or
  /// with `as_stored` from one just like this.
  std::vector<int> get_tiles(Canvas& canvas, const TileRenderer& renderer, bool as_stored = false);

 private:
  std::string_view take(std::size_t count);
  void take_into(std::span<std::byte> place) {
    std::memcpy(place.data(), take(place.size()).data(), place.size());
  }

  std::string_view bytes_;
};

}  // namespace glint
