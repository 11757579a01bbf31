#include <zlib.h>

#include <memory>

#include "base/fail.hpp"
#include "base/stop.hpp"
#include "formats/models/model_limits.hpp"
#include "formats/pbrt/parser.hpp"

namespace glint::pbrt {

std::string without_gzip(std::string bytes, const std::string& name) {
  constexpr std::string_view signature = "\x1F\x8B";
  constexpr std::size_t piece = 1 << 20;
  if (!bytes.starts_with(signature)) return bytes;
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ender(&stream, inflateEnd);
  const std::uint64_t most = limits::unpacked_bytes(bytes.size());
  std::string unpacked;
  for (std::size_t done = 0;;) {
    stop_if_asked();
    const std::size_t offered = std::min(piece, bytes.size() - done);
    unpacked.resize(unpacked.size() + piece);
    stream.next_in = reinterpret_cast<Bytef*>(bytes.data() + done);
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(unpacked.data() + unpacked.size() - piece);
    stream.avail_out = piece;
    const int status = inflate(&stream, Z_NO_FLUSH);
    done += offered - stream.avail_in;
    unpacked.resize(unpacked.size() - stream.avail_out);
    if (unpacked.size() > most) fail("{}: it unpacks to more than the limit of {} bytes", name, most);
    if (status == Z_OK) continue;
    if (status != Z_STREAM_END)
      fail("{}: the gzip data is {}", name, status == Z_BUF_ERROR ? "cut short" : "damaged");
    // Files that were joined are unpacked as one.
    if (!std::string_view(bytes).substr(done).starts_with(signature)) return unpacked;
    inflateReset(&stream);
  }
}

}  // namespace glint::pbrt
