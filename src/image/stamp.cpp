// Every format keeps the stamp's text as it is, near one end of the file. So it is found without a decoder.
#include "image/stamp.hpp"

#include <fmt/core.h>

#include <fstream>

#include "base/number_text.hpp"
#include "image/png_chunks.hpp"

namespace glint {
namespace {

constexpr std::string_view stamp_start = "glint ", stamp_mark = " (ray tracer";
constexpr std::size_t stamped_end_bytes = 4096;

/// The text between `start` and the next of `ends`; empty if there is none.
std::string_view text_after(std::string_view text, std::string_view start, std::string_view ends) {
  const std::size_t at = text.find(start);
  if (at == std::string_view::npos) return {};
  text.remove_prefix(at + start.size());
  return text.substr(0, text.find_first_of(ends));
}

int stamped_sampling(std::string_view bytes) {
  const std::string key = std::string(Stamp::sampling_key) + '\0';
  const std::string chunk = "tEXt" + key, attribute = key + "string" + '\0';
  std::string_view digits;
  // Four bytes give the size: before a PNG chunk's type, and with the lowest first after an EXR attribute's.
  if (const std::size_t at = bytes.find(chunk); at != std::string_view::npos && at >= 4) {
    digits = bytes.substr(at + chunk.size(), from_big_endian(bytes.substr(at - 4, 4)) - key.size());
  } else if (const std::size_t name = bytes.find(attribute); name != std::string_view::npos) {
    bytes.remove_prefix(name + attribute.size());
    if (bytes.size() > 4) digits = bytes.substr(4, static_cast<std::uint8_t>(bytes[0]));
  }
  return number_from_text<int>(digits).value_or(0);
}

}  // namespace

std::string Stamp::text() const {
  std::string line = fmt::format("{}{}{}", stamp_start, version, stamp_mark);
  if (!fingerprint.empty()) line += fmt::format("; fingerprint {}; samples {}", fingerprint, samples);
  if (fps > 0) line += fmt::format("; fps {}", fps);
  if (depth_unit > 0) line += fmt::format("; depth unit {}", depth_unit);
  if (size) line += fmt::format("; size x {:.6g} y {:.6g} z {:.6g}", (*size)[0], (*size)[1], (*size)[2]);
  return line + ')';
}

std::optional<Stamp> find_stamp(std::string_view bytes) {
  const std::size_t size = std::min(bytes.size(), stamped_end_bytes);
  const std::string ends = std::string(bytes.substr(0, size)).append(bytes.substr(bytes.size() - size));
  Stamp stamp{.version = "", .sampling = stamped_sampling(ends)};
  const std::size_t mark = ends.find(stamp_mark), start = ends.rfind(stamp_start, mark);
  if (mark == std::string::npos || start == std::string::npos) {
    return stamp.sampling > 0 ? std::optional(stamp) : std::nullopt;
  }
  const std::string_view line = std::string_view(ends).substr(start, ends.find(')', mark) - start);
  stamp.version = text_after(line, stamp_start, " ");
  stamp.fingerprint = text_after(line, "; fingerprint ", ";");
  stamp.samples = number_from_text<std::uint64_t>(text_after(line, "; samples ", ";")).value_or(0);
  stamp.fps = number_from_text<double>(text_after(line, "; fps ", ";")).value_or(0);
  if (const std::string_view sides = text_after(line, "; size", ";"); !sides.empty()) {
    const auto side = [&](std::string_view name) {
      return number_from_text<double>(text_after(sides, name, " ")).value_or(0);
    };
    stamp.size = {side(" x "), side(" y "), side(" z ")};
  }
  return stamp;
}

std::optional<Stamp> read_stamp(const std::filesystem::path& file) {
  std::error_code error;
  const std::uintmax_t whole = std::filesystem::file_size(file, error);
  if (error) return std::nullopt;
  const auto size = static_cast<std::streamoff>(std::min<std::uintmax_t>(whole, stamped_end_bytes));
  std::string ends(2 * size, '\0');
  std::ifstream stream(file, std::ios::binary);
  stream.read(ends.data(), size).seekg(-size, std::ios::end).read(ends.data() + size, size);
  return find_stamp(ends);
}

}  // namespace glint
