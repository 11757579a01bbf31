#include "image/ktx/supercompression.hpp"

#include <zlib.h>

#ifdef GLINT_HAS_ZSTD
#include <zstd.h>
#endif

#include "base/fail.hpp"
#include "base/isolation.hpp"
#include "base/late_library.hpp"

namespace glint::ktx {
namespace {

/// Room for what `packed` can hold, if each of its bytes gives at most `best_ratio`.
std::string room_to_unpack(std::string_view packed, std::uint64_t size, std::uint64_t best_ratio) {
  if (size > packed.size() * best_ratio)
    fail("its {} bytes of texels cannot unpack to {}", packed.size(), size);
  allow_for_unpacked(size);
  std::string room(size, '\0');
  return room;
}

#ifdef GLINT_HAS_ZSTD
struct ZstdLibrary : LateLibrary {
  ZstdLibrary() : LateLibrary(GLINT_ZSTD_FILE) {}

  GLINT_LATE_FUNCTION(ZSTD_decompress);
};

std::string without_zstandard(std::string_view packed, std::uint64_t size) {
  static const ZstdLibrary zstd;
  std::string bytes = room_to_unpack(packed, size, 32768);  // Four bytes can stand for a block of 128 KiB.
  if (zstd.ZSTD_decompress(bytes.data(), size, packed.data(), packed.size()) != size)
    fail("its Zstandard data is damaged");
  return bytes;
}
#else
std::string without_zstandard(std::string_view /*packed*/, std::uint64_t /*size*/) {
  fail("this glint was built without libzstd, and cannot unpack it");
}
#endif

std::string without_zlib(std::string_view packed, std::uint64_t size) {
  std::string bytes = room_to_unpack(packed, size, 1032);  // Two bits can stand for 258 bytes.
  uLongf written = size;
  const int status = uncompress(reinterpret_cast<Bytef*>(bytes.data()), &written,
                                reinterpret_cast<const Bytef*>(packed.data()), packed.size());
  if (status != Z_OK || written != size) fail("its zlib data is damaged");
  return bytes;
}

}  // namespace

std::string unpacked_level(const Container& ktx, std::uint64_t size) {
  const bool packed = ktx.supercompression != Supercompression::none;
  const std::uint64_t claimed = packed ? ktx.unpacked_bytes : ktx.level.size();
  if (claimed != size)
    fail("it has {} bytes of texels, where {}x{} pixels need {}", claimed, ktx.width, ktx.height, size);
  if (!packed) return std::string(ktx.level);
  return ktx.supercompression == Supercompression::zlib ? without_zlib(ktx.level, size)
                                                        : without_zstandard(ktx.level, size);
}

}  // namespace glint::ktx
