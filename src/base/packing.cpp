#include "base/packing.hpp"

#include "base/fail.hpp"

namespace glint {

void Packer::put_bytes(std::span<const std::byte> bytes) {
  const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  if (sink_) return sink_(text);
  bytes_ += text;
}

void Unpacker::get_bytes(std::span<std::byte> place) {
  if (source_) return source_(place);
  if (place.size() > bytes_.size()) fail("the data ends too soon");
  bytes_.remove_prefix(bytes_.copy(reinterpret_cast<char*>(place.data()), place.size()));
}

std::size_t Unpacker::get_count(std::size_t bytes_an_item) {
  const auto count = get<std::uint64_t>();
  if (!source_ && count > bytes_.size() / bytes_an_item) fail("the data ends too soon");
  return count;
}

}  // namespace glint
