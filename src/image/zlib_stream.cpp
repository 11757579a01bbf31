#include "image/zlib_stream.hpp"

#include <libdeflate.h>
#include <zlib.h>

#include <memory>
#include <new>

#include "base/parallel.hpp"
#include "image/png_chunks.hpp"

namespace glint {
namespace {

/// Bare deflate blocks that end on a byte's boundary, so that those of the next piece can follow.
std::string deflate_blocks(std::vector<std::uint8_t>& data, bool last) {
  // Filtered rows of a render have few repeats but runs, and looking only for those is quicker.
  constexpr int bare_window = -MAX_WBITS, memory_level = 8;
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, bare_window, memory_level, Z_RLE) != Z_OK)
    throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ending(&stream, deflateEnd);
  constexpr std::size_t flush_marker = 16;  // deflateBound does not allow for it.
  const std::size_t room = deflateBound(&stream, data.size()) + flush_marker;
  const auto out = std::make_unique_for_overwrite<char[]>(room);
  stream.next_in = data.data();
  stream.avail_in = static_cast<uInt>(data.size());
  stream.next_out = reinterpret_cast<Bytef*>(out.get());
  stream.avail_out = static_cast<uInt>(room);
  deflate(&stream, last ? Z_FINISH : Z_SYNC_FLUSH);
  return {out.get(), stream.total_out};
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
    std::vector<std::uint8_t> data = piece(index);
    // libdeflate's checksum is vectorised, and zlib's is not.
    pieces[index] = {deflate_blocks(data, index + 1 == count), data.size(),
                     libdeflate_adler32(1, data.data(), data.size())};
  });

  std::size_t size = 6;
  for (const DeflatedPiece& part : pieces) size += part.blocks.size();
  std::string stream = "\x78\x5E";  // Deflate with a 32 KiB window, at a fast level (RFC 1950).
  stream.reserve(size);
  uLong adler = 1;
  for (const DeflatedPiece& part : pieces) {
    stream += part.blocks;
    adler = adler32_combine(adler, part.adler, static_cast<z_off_t>(part.data_size));
  }
  stream += big_endian_32(adler);
  return stream;
}

}  // namespace glint
