#include "formats/gzip.hpp"

#include <zlib.h>

#include <memory>

#include "base/fail.hpp"
#include "base/stop.hpp"
#include "formats/models/model_limits.hpp"

namespace glint {
namespace {

constexpr std::string_view gzip_signature = "\x1F\x8B";

}  // namespace

std::string gunzipped(std::string_view packed, std::size_t most, const std::string& name) {
  constexpr int any_header = MAX_WBITS + 32;
  constexpr std::size_t piece = 1 << 20;
  z_stream stream{};
  if (inflateInit2(&stream, any_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ending(&stream, inflateEnd);
  std::string out;
  while (out.size() <= most) {
    stop_if_asked();
    const std::size_t before = out.size(), offered = std::min(packed.size(), piece);
    out.resize(std::min(before + piece, most + 1));
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(&out[before]);
    stream.avail_out = static_cast<uInt>(out.size() - before);
    const int status = inflate(&stream, Z_NO_FLUSH);
    out.erase(out.size() - stream.avail_out);
    packed.remove_prefix(offered - stream.avail_in);
    if (status == Z_OK) continue;
    if (status != Z_STREAM_END)
      fail("{}: the compressed data is {}", name, status == Z_BUF_ERROR ? "cut short" : "damaged");
    if (!packed.starts_with(gzip_signature)) break;
    inflateReset(&stream);
  }
  return out;
}

std::string without_gzip(std::string bytes, const std::string& name) {
  if (!bytes.starts_with(gzip_signature)) return bytes;
  const std::uint64_t most = limits::unpacked_bytes(bytes.size());
  std::string unpacked = gunzipped(bytes, most, name);
  if (unpacked.size() > most) fail("{}: it unpacks to more than the limit of {} bytes", name, most);
  return unpacked;
}

}  // namespace glint
