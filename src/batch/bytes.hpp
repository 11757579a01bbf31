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
  /// The tiles' indices and pixels.
  Packer& put_tiles(const std::vector<int>& tiles, const Image& image, const Renderer& renderer);

  const std::string& bytes() const { return bytes_; }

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
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }

  template <typename Plain>
  std::vector<Plain> get_list() {
    std::vector<Plain> values;
    for (auto left = get<std::uint64_t>(); left > 0; --left) values.push_back(get<Plain>());
    return values;
  }

  std::string get_text() { return std::string(take(get<std::uint64_t>())); }
  /// Copies the pixels into `image`, and returns the tiles' indices.
  std::vector<int> get_tiles(Image& image, const Renderer& renderer);

 private:
  std::string_view take(std::size_t count);

  std::string_view bytes_;
};

}  // namespace glint
