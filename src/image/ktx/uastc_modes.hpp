#pragma once

#include <array>
#include <cstdint>
#include <span>

// The tables of the chapter on UASTC in the Khronos Data Format Specification 1.4.
namespace glint::ktx {

/// A hexadecimal digit for each texel, in reading order: the subset whose endpoints it takes.
using UastcPattern = std::uint64_t;

inline constexpr UastcPattern uastc_undivided[] = {0};
inline constexpr UastcPattern uastc_halves[] = {
    0x0011'0011'0011'0011, 0x0001'0001'0001'0001, 0x1000'1000'1000'1000, 0x0001'0011'0011'0111,
    0x1111'1110'1110'1100, 0x0011'0111'0111'1111, 0x1110'1100'1000'0000, 0x1111'1110'1100'1000,
    0x0000'0000'0001'0011, 0x1100'1000'0000'0000, 0x0000'0001'0111'1111, 0x1111'1111'1110'1000,
    0x1110'1000'0000'0000, 0x1111'1111'0000'0000, 0x0000'1111'1111'1111, 0x1111'1111'1111'0000,
    0x1000'1110'1111'1111, 0x1111'1111'0111'0001, 0x0111'0011'0001'0000, 0x0011'0001'0000'0000,
    0x0000'1000'1100'1110, 0x1111'1111'0111'0011, 0x1000'1100'1100'1110, 0x0011'0001'0001'0000,
    0x1111'0111'0111'0011, 0x0110'0110'0110'0110, 0x1111'0000'0000'1111, 0x1010'1010'1010'1010,
    0x1111'0000'1111'0000, 0x1001'0011'0110'1100};
inline constexpr UastcPattern uastc_halves_of_mode_7[] = {
    0x0000'1111'0000'0000, 0x0010'0010'0010'0010, 0x1100'1100'1000'0000, 0x0000'0001'0011'0011,
    0x1111'1111'0000'1111, 0x0100'0100'0100'0100, 0x0001'0011'1111'1111, 0x0111'0011'0011'0011,
    0x1100'0000'0011'1100, 0x0111'0111'0000'0000, 0x0000'0000'1110'1110, 0x1100'0000'0000'1100,
    0x0111'0011'0000'0000, 0x0000'0001'1111'1111, 0x1111'1111'1111'0110, 0x1100'1100'1100'1000,
    0x1111'1111'1000'1000, 0x0011'0110'1100'1000, 0x1111'0111'0000'0000};
inline constexpr UastcPattern uastc_thirds[] = {
    0x0000'0000'1122'1122, 0x1111'1111'0000'2222, 0x1111'0000'0000'2222, 0x1111'2222'0000'0000,
    0x1120'1120'1120'1120, 0x0112'0112'0112'0112, 0x0211'0211'0211'0211, 0x2000'2000'2111'2111,
    0x2012'2012'2012'2012, 0x1111'0000'2222'1111, 0x0022'0011'0011'0022};

struct UastcMode {
  unsigned code;  ///< The first bits of a block.
  int code_bits;
  int hint_bits;  ///< They serve only to transcode to other block formats.
  int channels;   ///< 2 are grey and alpha.
  int subsets;
  int planes;  ///< Of weights. The second is for one channel alone.
  /// An endpoint's value is a digit in this base (1 for none), and this many bits.
  unsigned base;
  int endpoint_bits;
  int weight_bits;  ///< 0 for a block of one colour.
  std::span<const UastcPattern> patterns = uastc_undivided;
};

/// In the order of their numbers.
inline constexpr std::array<UastcMode, 19> uastc_modes{{
    {0x01, 4, 15, 3, 1, 1, 3, 6, 4},
    {0x35, 6, 15, 3, 1, 1, 1, 8, 2},
    {0x1D, 5, 15, 3, 2, 1, 1, 4, 3, uastc_halves},
    {0x03, 5, 15, 3, 3, 1, 3, 2, 2, uastc_thirds},
    {0x13, 5, 15, 3, 2, 1, 5, 3, 2, uastc_halves},
    {0x0B, 5, 15, 3, 1, 1, 1, 8, 3},
    {0x1B, 5, 15, 3, 1, 2, 5, 5, 2},
    {0x07, 5, 15, 3, 2, 1, 5, 3, 2, uastc_halves_of_mode_7},
    {0x17, 5, 0, 4, 1, 1, 1, 8, 0},
    {0x0F, 5, 23, 4, 2, 1, 1, 4, 2, uastc_halves},
    {0x02, 3, 17, 4, 1, 1, 3, 4, 4},
    {0x00, 2, 17, 4, 1, 2, 3, 4, 2},
    {0x06, 3, 17, 4, 1, 1, 3, 6, 3},
    {0x1F, 5, 23, 4, 1, 2, 1, 8, 1},
    {0x0D, 5, 23, 4, 1, 1, 1, 8, 2},
    {0x05, 7, 23, 2, 1, 1, 1, 8, 4},
    {0x15, 6, 23, 2, 2, 1, 1, 8, 2, uastc_halves},
    {0x25, 6, 23, 2, 1, 2, 1, 8, 2},
    {0x09, 4, 15, 3, 1, 1, 1, 5, 5},
}};

}  // namespace glint::ktx
