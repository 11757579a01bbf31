#include "image/ktx/container.hpp"

#include <algorithm>

#include "image/codecs.hpp"
#include "image/ktx/bit_stream.hpp"

// The layout is that of the KTX 2.0 specification, and the descriptor that of the Khronos Data Format
// Specification.
namespace glint::ktx {
namespace {

/// Far more than any GPU takes.
constexpr std::uint64_t most_ktx_images = 1 << 16;

std::string_view ktx_section(std::string_view file, std::uint64_t offset, std::uint64_t size) {
  if (size == 0) return {};
  if (offset > file.size() || size > file.size() - offset) fail_truncated_image();
  return file.substr(offset, size);
}

void set_plain_format(Container& ktx, std::uint32_t vulkan_format) {
  struct Format {
    std::uint32_t unorm, srgb;  ///< Vulkan's numbers.
    std::size_t bytes;
    std::string_view channels;
  };
  constexpr Format formats[] = {{9, 15, 1, "rrr1"},  {16, 22, 2, "rg01"}, {23, 29, 3, "rgb1"},
                                {30, 36, 3, "bgr1"}, {37, 43, 4, "rgba"}, {44, 50, 4, "bgra"},
                                {51, 57, 4, "rgba"}};
  for (const Format& format : formats) {
    if (vulkan_format != format.unorm && vulkan_format != format.srgb) continue;
    ktx.texel_bytes = format.bytes;
    ktx.stored_channels = format.channels;
    return;
  }
  ktx.unknown = fmt::format("VkFormat {}", vulkan_format);
}

void read_ktx_descriptor(Container& ktx, std::string_view bytes, std::uint32_t vulkan_format) {
  constexpr unsigned etc1s_model = 163, uastc_model = 166, srgb_transfer = 2;
  constexpr unsigned etc1s_green = 4, uastc_rgba = 3, uastc_green_in_alpha = 5, uastc_red_green = 6;
  constexpr std::size_t head_bytes = 24, sample_bytes = 16;
  BitStream bits(bytes, "data format descriptor");
  bits.take_bytes(10);  // The size of all blocks; the first one's vendor, type and version.
  const std::size_t block_bytes = bits.take(16);
  const unsigned model = bits.take(8);
  bits.take(8);  // The primaries.
  ktx.srgb = bits.take(8) == srgb_transfer;
  ktx.premultiplied = (bits.take(8) & 1) != 0;
  if (vulkan_format != 0) return set_plain_format(ktx, vulkan_format);

  bits.take_bytes(12);  // The sizes of a block of texels.
  const auto take_channel = [&] { return bits.take_bytes(sample_bytes)[3] & 15U; };
  const unsigned first = take_channel();
  if (model == etc1s_model) {
    ktx.encoding = Encoding::etc1s;
    const bool two_slices = block_bytes >= head_bytes + 2 * sample_bytes;
    ktx.stored_channels = !two_slices ? "rgb1" : take_channel() == etc1s_green ? "ra01" : "rgba";
  } else if (model == uastc_model) {
    ktx.encoding = Encoding::uastc;
    ktx.stored_channels = first == uastc_rgba             ? "rgba"
                          : first == uastc_green_in_alpha ? "ra01"
                          : first == uastc_red_green      ? "rg01"
                                                          : "rgb1";
  } else {
    ktx.unknown = fmt::format("colour model {}", model);
  }
}

void read_ktx_metadata(Container& ktx, std::string_view bytes) {
  BitStream bits(bytes, "metadata");
  while (bits.bytes_left() >= 4) {
    const std::string_view entry = bits.take_bytes(bits.take(32));
    bits.take_bytes(std::min(bits.bytes_left(), (4 - entry.size() % 4) % 4));
    const std::string_view key = entry.substr(0, entry.find('\0'));
    const std::string_view value = entry.substr(std::min(key.size() + 1, entry.size()));
    if (key == "KTXorientation") {
      ktx.runs_left = value.starts_with('l');
      ktx.runs_up = value.size() > 1 && value[1] == 'u';
    } else if (key == "KTXswizzle") {
      ktx.swizzle = value.substr(0, 4);
      bits.require(ktx.swizzle.size() == 4 &&
                   ktx.swizzle.find_first_not_of("rgba01") == std::string_view::npos);
    }
  }
}

}  // namespace

Container read_container(std::string_view file) {
  constexpr std::string_view identifier = "\xABKTX 20\xBB\r\n\x1A\n";
  BitStream header(file, "header");
  header.require(header.take_bytes(identifier.size()) == identifier);
  const std::uint32_t vulkan_format = header.take(32);
  header.take(32);  // The size of the format's numbers.
  Container ktx;
  ktx.width = header.take(32);
  // A dimension that the texture does not have is stored as 0.
  std::uint32_t levels = 0;
  for (std::uint32_t* count : {&ktx.height, &ktx.slices, &ktx.layers, &ktx.faces, &levels})
    *count = std::max(header.take(32), 1U);
  header.require((ktx.faces == 1 || ktx.faces == 6) && levels <= 32);
  if (std::uint64_t{ktx.slices} * ktx.layers > most_ktx_images / ktx.faces)
    fail("it claims more than {} images", most_ktx_images);
  for (std::uint32_t level = 0; level < levels; ++level)
    ktx.images_of_all_levels += std::uint64_t{std::max(ktx.slices >> level, 1U)} * ktx.faces * ktx.layers;

  const std::uint32_t scheme = header.take(32);
  const auto take_section = [&](bool wide) {
    const std::uint64_t offset = wide ? header.take_64() : header.take(32);
    return ktx_section(file, offset, wide ? header.take_64() : header.take(32));
  };
  read_ktx_descriptor(ktx, take_section(false), vulkan_format);
  read_ktx_metadata(ktx, take_section(false));
  ktx.global_data = take_section(true);
  ktx.level = take_section(true);
  ktx.unpacked_bytes = header.take_64();

  if (scheme > static_cast<std::uint32_t>(Supercompression::zlib))
    ktx.unknown = fmt::format("supercompression scheme {}", scheme);
  if (!ktx.unknown.empty()) return ktx;
  ktx.supercompression = static_cast<Supercompression>(scheme);
  if ((ktx.encoding == Encoding::etc1s) != (ktx.supercompression == Supercompression::basis_lz))
    fail("it has one of ETC1S and BasisLZ without the other");
  return ktx;
}

}  // namespace glint::ktx
