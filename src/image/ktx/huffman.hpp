#pragma once

#include <array>
#include <vector>

#include "image/ktx/bit_stream.hpp"

namespace glint::ktx {

/// A canonical Huffman code, as in RFC 1951. All of its functions throw Error for damaged data.
class HuffmanCode {
 public:
  HuffmanCode() = default;
  /// Reads the lengths of the codes, as BasisLZ packs them.
  explicit HuffmanCode(BitStream& bits);

  unsigned take_symbol(BitStream& bits) const;

 private:
  static constexpr int longest = 16;

  /// False if there are not enough codes of these lengths. An unused symbol has the length 0.
  bool assign(const std::vector<std::uint8_t>& lengths);

  std::array<unsigned, longest + 1> count_of_length_{};
  std::vector<std::uint16_t> symbols_;  ///< In the order of their codes.
};

}  // namespace glint::ktx
