// libdeflate writes only whole streams. To join them, each one's last block must lose its "final" bit and be
// padded to a byte's boundary, and finding that block takes a walk over the codes of RFC 1951.
#include "image/zlib_stream.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <memory>
#include <span>

#include "base/parallel.hpp"

namespace glint {
namespace {

/// On filtered renders level 2 is as fast as level 1 or faster. Level 6 saves up to a tenth in half as long
/// again.
constexpr int deflate_level = 2;

/// Maps the next bits of a stream to the symbol that they start with.
class HuffmanTable {
 public:
  struct Entry {
    std::uint16_t symbol : 12;
    std::uint16_t bits : 4;
  };

  explicit HuffmanTable(std::span<const std::uint8_t> lengths)
      : entries_(1 << *std::ranges::max_element(lengths)) {
    // Codes count up from the shortest, and arrive with their highest bit first. So each length doubles the
    // table.
    std::size_t reversed_code = 0;
    for (std::size_t size = 2, length = 1; size <= entries_.size(); size *= 2, ++length) {
      std::copy_n(entries_.begin(), size / 2, entries_.begin() + size / 2);
      for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
        if (lengths[symbol] != length) continue;
        entries_[reversed_code].symbol = symbol;
        entries_[reversed_code].bits = length;
        std::size_t bit = size / 2;
        for (; (reversed_code & bit) != 0; bit /= 2) reversed_code ^= bit;
        reversed_code |= bit;
      }
    }
  }

  Entry operator()(std::uint64_t bits) const { return entries_[bits & (entries_.size() - 1)]; }

 private:
  std::vector<Entry> entries_;
};

/// Steps through a stream that libdeflate has just written, and so checks nothing.
class DeflateWalker {
 public:
  /// Eight more bytes must be readable after the stream.
  explicit DeflateWalker(const char* stream) : stream_(stream) {}

  std::size_t bit_position() const { return position_; }

  /// Says whether another block follows.
  bool skip_block() {
    const bool final = take(1) != 0;
    switch (take(2)) {
      case 0: skip_stored_block(); break;
      case 1: skip_fixed_block(); break;
      default: skip_dynamic_block();
    }
    return !final;
  }

 private:
  /// At least 57 bits.
  std::uint64_t peek() const {
    std::uint64_t word = 0;
    std::memcpy(&word, stream_ + position_ / 8, sizeof word);
    return (std::endian::native == std::endian::little ? word : __builtin_bswap64(word)) >> (position_ % 8);
  }

  std::size_t take(int count) {
    const std::size_t value = peek() & ((1U << count) - 1);
    position_ += count;
    return value;
  }

  void skip_stored_block() {
    position_ = (position_ + 7) / 8 * 8;
    const std::size_t size = take(16);
    position_ += 16 + 8 * size;
  }

  void skip_fixed_block() {
    std::vector<std::uint8_t> lengths(288, 8);
    std::fill(&lengths[144], &lengths[256], 9);
    std::fill(&lengths[256], &lengths[280], 7);
    skip_symbols(HuffmanTable(lengths), HuffmanTable(std::vector<std::uint8_t>(32, 5)));
  }

  void skip_dynamic_block() {
    const std::size_t literal_count = take(5) + 257;
    const std::size_t distance_count = take(5) + 1;
    constexpr std::array order{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    std::array<std::uint8_t, order.size()> header_lengths{};
    for (const int symbol : std::span(order).first(take(4) + 4)) header_lengths[symbol] = take(3);
    const HuffmanTable header(header_lengths);
    std::vector<std::uint8_t> lengths;
    while (lengths.size() < literal_count + distance_count) {
      const HuffmanTable::Entry entry = header(peek());
      position_ += entry.bits;
      switch (entry.symbol) {
        case 16: lengths.insert(lengths.end(), 3 + take(2), lengths.back()); break;
        case 17: lengths.insert(lengths.end(), 3 + take(3), 0); break;
        case 18: lengths.insert(lengths.end(), 11 + take(7), 0); break;
        default: lengths.push_back(entry.symbol);
      }
    }
    skip_symbols(HuffmanTable(std::span(lengths).first(literal_count)),
                 HuffmanTable(std::span(lengths).subspan(literal_count)));
  }

  void skip_symbols(const HuffmanTable& literals, const HuffmanTable& distances) {
    constexpr int end_of_block = 256;
    for (;;) {
      const std::uint64_t bits = peek();
      // Literals take 15 bits at most, so three fit in one look.
      int used = 0;
      HuffmanTable::Entry entry = literals(bits);
      for (int i = 0; i < 2 && entry.symbol < end_of_block; ++i)
        entry = literals(bits >> (used += entry.bits));
      position_ += used + entry.bits;
      if (entry.symbol == end_of_block) return;
      if (entry.symbol < end_of_block) continue;
      position_ += entry.symbol < 265 || entry.symbol == 285 ? 0 : (entry.symbol - 261) / 4;
      const HuffmanTable::Entry distance = distances(peek());
      position_ += distance.bits + std::max(distance.symbol / 2 - 1, 0);
    }
  }

  const char* stream_;
  std::size_t position_ = 0;
};

/// Lets more blocks follow a whole stream, by ending it with an empty stored block that is not final.
void reopen_deflate_stream(std::string& stream) {
  stream.append(8, 0);
  DeflateWalker walker(stream.data());
  std::size_t last_block = 0;
  while (walker.skip_block()) last_block = walker.bit_position();
  stream[last_block / 8] ^= static_cast<char>(1 << (last_block % 8));
  const std::size_t end = walker.bit_position();
  stream[end / 8] &= static_cast<char>((1 << (end % 8)) - 1);
  stream.resize((end + 3 + 7) / 8);
  stream.append("\0\0\xFF\xFF", 4);
}

std::string deflate_stream(const std::vector<std::uint8_t>& data) {
  const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
      libdeflate_alloc_compressor(deflate_level), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  const std::size_t room = libdeflate_deflate_compress_bound(compressor.get(), data.size());
  const auto out = std::make_unique_for_overwrite<char[]>(room);
  return {out.get(),
          libdeflate_deflate_compress(compressor.get(), data.data(), data.size(), out.get(), room)};
}

struct DeflatedPiece {
  std::string blocks;
  std::size_t data_size = 0;
  std::uint32_t adler = 1;
};

}  // namespace

std::string zlib_stream(std::size_t count,
                        const std::function<std::vector<std::uint8_t>(std::size_t)>& piece) {
  std::vector<DeflatedPiece> pieces(count);
  parallel_chunks(count, 1, [&](std::size_t index, std::size_t /*end*/) {
    const std::vector<std::uint8_t> data = piece(index);
    pieces[index] = {deflate_stream(data), data.size(), libdeflate_adler32(1, data.data(), data.size())};
    if (index + 1 < count) reopen_deflate_stream(pieces[index].blocks);
  });

  std::size_t size = 6;
  for (const DeflatedPiece& part : pieces) size += part.blocks.size();
  std::string stream = "\x78\x5E";  // Deflate with a 32 KiB window, at a fast level (RFC 1950).
  stream.reserve(size);
  // Adler-32 is 1 plus the sum of the bytes, and the sum of that after each byte.
  constexpr std::uint64_t modulus = 65521;
  std::uint64_t sum = 1, sum_of_sums = 0;
  for (const DeflatedPiece& part : pieces) {
    stream += part.blocks;
    const std::uint64_t carried = sum + modulus - 1;
    sum_of_sums = (sum_of_sums + (part.adler >> 16) + part.data_size * carried) % modulus;
    sum = (carried + (part.adler & 0xFFFF)) % modulus;
  }
  for (const std::uint64_t half : {sum_of_sums, sum})
    stream += {static_cast<char>(half >> 8), static_cast<char>(half)};
  return stream;
}

}  // namespace glint
