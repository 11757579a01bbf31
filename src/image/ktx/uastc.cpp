#include "image/ktx/uastc.hpp"

#include <bit>

#include "image/ktx/bit_stream.hpp"
#include "image/ktx/uastc_modes.hpp"

namespace glint::ktx {
namespace {

constexpr int most_uastc_values = 18;

/// For each subset, the colours of the weights 0 and 64.
using UastcEndpoints = std::array<std::array<Texel, 2>, 3>;

/// ASTC's endpoint unquantization, for the five ranges with a digit that UASTC uses. The lowest bit mirrors
/// the value, the others are spread over nine bits, and the digit steps between those.
std::uint8_t uastc_endpoint_level(unsigned digit, unsigned low_bits, const UastcMode& mode) {
  if (mode.base == 1) return repeat_bits(low_bits, mode.endpoint_bits, 8);
  const unsigned coarse = low_bits >> 1;
  unsigned fine = 0;
  switch (mode.endpoint_bits) {
    case 2: fine = 93 * digit + 0x116 * coarse; break;
    case 3: fine = 26 * digit + (coarse << 7 | coarse << 1 | coarse >> 1); break;
    case 4: fine = 22 * digit + (coarse << 6 | coarse); break;
    case 5: fine = 6 * digit + (coarse << 5 | coarse >> 3); break;
    default: fine = 5 * digit + (coarse << 4 | coarse >> 4);
  }
  return low_bits % 2 == 0 ? fine / 4 : 255 - fine / 4;
}

/// Five digits of base 3, or three of base 5, make one number, in as few bits as can hold it.
std::array<unsigned, most_uastc_values> take_uastc_digits(BitStream& bits, unsigned base, int count) {
  std::array<unsigned, most_uastc_values> digits{};
  const int together = base == 3 ? 5 : 3;
  for (int first = 0; base > 1 && first < count; first += together) {
    const int end = std::min(first + together, count);
    unsigned range = 1;
    for (int i = first; i < end; ++i) range *= base;
    unsigned number = bits.take(static_cast<int>(std::bit_width(range - 1)));
    for (int i = first; i < end; ++i, number /= base) digits[i] = number % base;
  }
  return digits;
}

UastcEndpoints take_uastc_endpoints(BitStream& bits, const UastcMode& mode) {
  const auto digits = take_uastc_digits(bits, mode.base, 2 * mode.channels * mode.subsets);
  UastcEndpoints endpoints{};
  for (int subset = 0, value = 0; subset < mode.subsets; ++subset) {
    for (int channel = 0; channel < mode.channels; ++channel) {
      for (Texel& end : endpoints[subset])
        end[channel] = uastc_endpoint_level(digits[value++], bits.take(mode.endpoint_bits), mode);
    }
    for (Texel& end : endpoints[subset]) {
      if (mode.channels == 2) end = {end[0], end[0], end[0], end[1]};
      if (mode.channels == 3) end[3] = 255;
    }
  }
  return endpoints;
}

/// From 0 to 64.
unsigned take_uastc_weight(BitStream& bits, const UastcMode& mode, bool first_of_subset) {
  // The encoder orders the endpoints so that the top bit of a subset's first weight is 0, and leaves it out.
  const unsigned weight =
      repeat_bits(bits.take(mode.weight_bits - (first_of_subset ? 1 : 0)), mode.weight_bits, 6);
  return weight > 32 ? weight + 1 : weight;
}

TexelBlock decode_uastc_block(std::string_view bytes) {
  BitStream bits(bytes, "UASTC data");
  const unsigned start = static_cast<std::uint8_t>(bytes.front());
  const auto number = static_cast<std::size_t>(
      std::ranges::find_if(
          uastc_modes,
          [&](const UastcMode& mode) { return (start & ((1U << mode.code_bits) - 1)) == mode.code; }) -
      uastc_modes.begin());
  bits.require(number < uastc_modes.size());
  const UastcMode& mode = uastc_modes[number];
  bits.take(mode.code_bits + mode.hint_bits);

  TexelBlock block{};
  if (mode.weight_bits == 0) {
    for (std::uint8_t& level : block.front()) level = bits.take(8);
    block.fill(block.front());
    return block;
  }
  const std::size_t pattern = bits.take(static_cast<int>(std::bit_width(mode.patterns.size() - 1)));
  bits.require(pattern < mode.patterns.size());
  const unsigned lone_channel = mode.planes == 2 && mode.channels > 2 ? bits.take(2) : 3;
  const UastcEndpoints endpoints = take_uastc_endpoints(bits, mode);

  std::array<bool, 3> begun{};
  for (int i = 0; i < 16; ++i) {
    const std::size_t subset = mode.patterns[pattern] >> (60 - 4 * i) & 3;
    const unsigned shared = take_uastc_weight(bits, mode, !begun[subset]);
    const unsigned lone = mode.planes == 2 ? take_uastc_weight(bits, mode, !begun[subset]) : shared;
    begun[subset] = true;
    const auto& [low, high] = endpoints[subset];
    for (unsigned c = 0; c < 4; ++c) {
      // ASTC mixes in 16 bits. A GPU may widen sRGB otherwise, by a level at most; Binomial's transcoder
      // does not.
      const unsigned weight = c == lone_channel ? lone : shared;
      block[i][c] = (257 * (low[c] * (64 - weight) + high[c] * weight) + 32) >> 14;
    }
  }
  return block;
}

}  // namespace

std::vector<std::uint8_t> decode_uastc(std::string_view blocks, BlockGrid grid) {
  return grid.assemble([&](std::size_t index) {
    return decode_uastc_block(blocks.substr(index * uastc_block_bytes, uastc_block_bytes));
  });
}

}  // namespace glint::ktx
