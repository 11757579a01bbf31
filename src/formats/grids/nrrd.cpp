#include "base/fail.hpp"
#include "formats/grids/nrrd_header.hpp"
#include "formats/gzip.hpp"
#include "formats/text.hpp"

namespace glint {
namespace {

std::string unhexed(std::string_view text, const std::string& name) {
  std::string digits(text), out;
  std::erase_if(digits, [](unsigned char c) { return c <= ' '; });
  for (std::size_t i = 0; i + 1 < digits.size(); i += 2) {
    unsigned byte = 0;
    if (std::from_chars(&digits[i], &digits[i + 2], byte, 16).ptr != &digits[i + 2])
      fail("{}: byte {} of the data is not two hexadecimal digits", name, i / 2);
    out += static_cast<char>(byte);
  }
  return out;
}

/// The bytes of `count` values, which start in `bytes` at `start`. Text gives doubles.
std::string nrrd_data(std::string bytes, std::size_t start, std::size_t count, const NrrdHeader& header,
                      const std::string& name) {
  using enum NrrdHeader::Encoding;
  const char line_end = header.encoding == text && bytes.find('\n') == std::string::npos ? '\r' : '\n';
  for (std::int64_t i = 0; i < header.line_skip && start < bytes.size(); ++i)
    start = std::min(bytes.find(line_end, start), bytes.size() - 1) + 1;
  const std::size_t skip = std::max<std::int64_t>(header.byte_skip, 0), size = count * header.width;
  if (header.encoding != gzip) start = std::min(start + skip, bytes.size());
  if (header.encoding == text) {
    std::ranges::replace(bytes, ',', ' ');
    Scanner scanner = Scanner(bytes, name).part(start, bytes.size());
    std::string doubles;
    for (std::size_t i = 0; i < count; ++i) {
      const std::optional<double> value = scanner.try_number();
      if (!value) scanner.fail_expected(fmt::format("value {} of {}", i + 1, count));
      doubles.append(reinterpret_cast<const char*>(&*value), sizeof(double));
    }
    return doubles;
  }
  bytes.erase(0, start);
  if (header.encoding == gzip) {
    bytes = gunzipped(bytes, skip + size, name);
    bytes.erase(0, skip);
  }
  if (header.encoding == hex) bytes = unhexed(bytes, name);
  if (bytes.size() < size) fail("{}: the data is cut short: it has {} of {} bytes", name, bytes.size(), size);
  if (header.byte_skip < 0 && header.encoding == raw) bytes.erase(0, bytes.size() - size);
  bytes.resize(size);
  return bytes;
}

float nrrd_value(const char* bytes, const NrrdHeader& header) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < header.width; ++i)
    bits = bits << 8 | static_cast<std::uint8_t>(bytes[header.is_big_endian ? i : header.width - 1 - i]);
  const std::size_t spare = 64 - 8 * header.width;
  if (header.number == NrrdHeader::Number::natural) return static_cast<float>(bits);
  if (header.number == NrrdHeader::Number::whole)
    return static_cast<float>(static_cast<std::int64_t>(bits << spare) >> spare);
  return header.width == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                           : tamed(std::bit_cast<double>(bits));
}

}  // namespace

GridFile read_nrrd(ModelFile& file) {
  if (!file.bytes.starts_with("NRRD")) file.bytes = decode_text(std::move(file.bytes), file.name());
  NrrdHeader header = read_nrrd_header(file.bytes, file.name());
  const bool is_whole = header.number != NrrdHeader::Number::real;
  const std::size_t parts = header.data_files.size();
  std::string data;
  if (parts == 0) {
    data = nrrd_data(std::move(file.bytes), header.data_start, header.values, header, file.name());
  } else if (header.values % parts != 0) {
    fail("{}: {} files cannot share {} values equally", file.name(), parts, header.values);
  }
  for (const std::string& reference : header.data_files) {
    const auto found = file.gate.find(reference, file.path.parent_path(), FileGate::Kind::data);
    if (!found) fail("{}: {}", file.name(), FileGate::not_found("the data file", reference));
    data += nrrd_data(file.gate.read(*found), 0, header.values / parts, header, found->name.string());
  }
  if (header.encoding == NrrdHeader::Encoding::text) {
    header.number = NrrdHeader::Number::real;
    header.width = sizeof(double);
    header.is_big_endian = std::endian::native == std::endian::big;
  }
  Grid grid = Grid::dense(header.size, header.channels, [&](std::size_t place, std::span<float> out) {
    for (float& value : out) value = nrrd_value(&data[place++ * header.width], header);
  });
  grid.placement = header.placement;
  // Simulations store small amounts as floats, and scanners store counts or Hounsfield's units.
  const Interval range = grid.range();
  const bool is_scan = is_whole || range.high > 100 || range.low < -0.01 * range.high;
  return {{std::make_shared<const Grid>(std::move(grid))}, is_scan, header.upright};
}

}  // namespace glint
