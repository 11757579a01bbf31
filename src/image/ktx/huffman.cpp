#include "image/ktx/huffman.hpp"

namespace glint::ktx {

HuffmanCode::HuffmanCode(BitStream& bits) {
  const std::size_t symbol_count = bits.take(14);
  if (symbol_count == 0) return;  // Encoders write this for a code that they never use.

  // The lengths are in a Huffman code of their own, whose symbols above 16 stand for runs.
  constexpr std::array<int, 21> stored_order{17, 18, 19, 20, 0,  8, 7,  9, 6,  10, 5,
                                             11, 4,  12, 3,  13, 2, 14, 1, 15, 16};
  struct Run {
    bool of_zeros;
    int shortest, extra_bits;
  };
  constexpr std::array<Run, 4> runs{{{true, 3, 3}, {true, 11, 7}, {false, 3, 2}, {false, 7, 7}}};

  const std::size_t stored = bits.take(5);
  bits.require(stored <= stored_order.size());
  std::vector<std::uint8_t> lengths(stored_order.size());
  for (std::size_t i = 0; i < stored; ++i) lengths[stored_order[i]] = bits.take(3);
  HuffmanCode of_lengths;
  bits.require(of_lengths.assign(lengths));

  lengths.clear();
  while (lengths.size() < symbol_count) {
    const unsigned symbol = of_lengths.take_symbol(bits);
    if (symbol <= longest) {
      lengths.push_back(symbol);
      continue;
    }
    const Run& run = runs[symbol - longest - 1];
    const std::uint8_t length = run.of_zeros || lengths.empty() ? 0 : lengths.back();
    bits.require(run.of_zeros || length != 0);
    lengths.resize(lengths.size() + run.shortest + bits.take(run.extra_bits), length);
  }
  bits.require(lengths.size() == symbol_count && assign(lengths));
}

bool HuffmanCode::assign(const std::vector<std::uint8_t>& lengths) {
  std::int64_t free_codes = 1;
  for (int length = 1; length <= longest; ++length) {
    for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
      if (lengths[symbol] != length) continue;
      symbols_.push_back(symbol);
      ++count_of_length_[length];
    }
    free_codes = 2 * free_codes - count_of_length_[length];
  }
  return free_codes >= 0;
}

unsigned HuffmanCode::take_symbol(BitStream& bits) const {
  // At each depth of the code's tree the leaves come first. `place` counts the nodes from the left.
  unsigned place = 0, shorter = 0;
  for (int length = 1;; ++length) {
    bits.require(length <= longest);
    place = 2 * place + bits.take(1);
    if (place < count_of_length_[length]) return symbols_[shorter + place];
    place -= count_of_length_[length];
    shorter += count_of_length_[length];
  }
}

}  // namespace glint::ktx
