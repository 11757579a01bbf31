#include "image/image_tags.hpp"

#include <zlib.h>

#include <algorithm>
#include <bit>
#include <map>
#include <vector>

#include "image/png_chunks.hpp"

namespace glint {
namespace {

using namespace std::string_view_literals;

/// As much of the range as there is.
std::string_view tag_bytes(std::string_view bytes, std::size_t start, std::size_t size = std::string::npos) {
  return bytes.substr(std::min(start, bytes.size()), size);
}

std::size_t tag_number(std::string_view bytes, std::size_t start, std::size_t size, bool big_endian) {
  std::string digits(tag_bytes(bytes, start, size));
  if (!big_endian) std::ranges::reverse(digits);
  return from_big_endian(digits);
}

/// Exif data is a TIFF file with no picture.
ImageTags tiff_directory_tags(std::string_view tiff) {
  constexpr std::size_t orientation_tag = 274, profile_tag = 34675, entry_size = 12;
  if (tiff.starts_with("Exif\0\0"sv)) tiff.remove_prefix(6);
  const auto number = [&](std::size_t at, std::size_t size) {
    return tag_number(tiff, at, size, tiff.starts_with("MM"));
  };
  ImageTags tags;
  if (number(2, 2) != 42) return tags;
  std::string_view profile;
  const std::size_t directory = number(4, 4);
  for (std::size_t i = 0; i < number(directory, 2); ++i) {
    const std::size_t entry = directory + 2 + i * entry_size, tag = number(entry, 2);
    const std::size_t value = number(entry + 8, number(entry + 2, 2) == 3 ? 2 : 4);  // Type 3 has 16 bits.
    if (tag == orientation_tag && value >= 1 && value <= 8) tags.orientation = static_cast<int>(value);
    if (tag == profile_tag) profile = tag_bytes(tiff, value, number(entry + 4, 4));
  }
  tags.profile = profile;
  return tags;
}

/// The chunk holds a name, a zero, the number of the method, and a zlib stream.
std::string png_profile(std::string_view chunk) {
  const std::string_view packed = tag_bytes(chunk, std::min(chunk.find('\0'), chunk.size()) + 2);
  std::string profile(std::min<std::size_t>(1032 * packed.size(), 16 << 20), '\0');
  uLongf size = profile.size();
  const int status = uncompress(reinterpret_cast<Bytef*>(profile.data()), &size,
                                reinterpret_cast<const Bytef*>(packed.data()), packed.size());
  return profile.substr(0, status == Z_OK ? size : 0);
}

/// By the numbers of ITU-T H.273. Those of other video are near enough to sRGB.
ImageTags coded_tags(std::size_t primaries, std::size_t transfer) {
  ImageTags tags;
  if (primaries == 9) tags.primaries = {0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329};
  if (primaries == 12) tags.primaries = {0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329};
  if (transfer == 8) tags.gamma = 1;
  if (transfer == 16) tags.curve = ImageTags::Curve::pq;
  if (transfer == 18) tags.curve = ImageTags::Curve::hlg;
  return tags;
}

/// One of ISO/IEC 14496-12.
struct MediaBox {
  std::string_view type, content;
};

std::vector<MediaBox> media_boxes(std::string_view bytes) {
  std::vector<MediaBox> boxes;
  for (std::size_t size = 0; (size = tag_number(bytes, 0, 4, true)) >= 8; bytes = tag_bytes(bytes, size))
    boxes.push_back({tag_bytes(bytes, 4, 4), tag_bytes(bytes, 8, size - 8)});
  return boxes;
}

/// What the first box of that type holds.
std::string_view box_among(std::string_view bytes, std::string_view type) {
  const std::vector<MediaBox> boxes = media_boxes(bytes);
  const auto found = std::ranges::find(boxes, type, &MediaBox::type);
  return found != boxes.end() ? found->content : std::string_view();
}

/// Those of the main picture. A file may hold others too, such as a thumbnail or a gain map.
std::vector<MediaBox> primary_properties(std::string_view avif) {
  // These boxes start with a byte for their version, and three for flags.
  const std::string_view items = tag_bytes(box_among(avif, "meta"), 4), lists = box_among(items, "iprp");
  const std::string_view primary = box_among(items, "pitm"), links = box_among(lists, "ipma");
  const auto id_size = [](std::string_view box) { return tag_number(box, 0, 1, true) == 0 ? 2 : 4; };
  const std::size_t id = tag_number(primary, 4, id_size(primary), true),
                    link_size = 1 + tag_number(links, 3, 1, true) % 2;
  const std::vector<MediaBox> all = media_boxes(box_among(lists, "ipco"));
  std::vector<MediaBox> own;
  for (std::size_t at = 8; at < links.size();) {
    const bool is_primary = tag_number(links, at, id_size(links), true) == id;
    at += id_size(links) + 1;
    for (std::size_t left = tag_number(links, at - 1, 1, true); left > 0; --left, at += link_size) {
      // The top bit says whether the property is essential. The rest counts from 1.
      const std::size_t place = tag_number(links, at, link_size, true) % (1U << (8 * link_size - 1));
      if (is_primary && place > 0 && place <= all.size()) own.push_back(all[place - 1]);
    }
  }
  return own;
}

ImageTags avif_tags(std::string_view avif) {
  ImageTags tags;
  for (const auto& [type, color] : primary_properties(avif)) {
    if (type != "colr") continue;
    if (!color.starts_with("nclx")) return {.profile = std::string(tag_bytes(color, 4))};
    tags = coded_tags(tag_number(color, 4, 2, true), tag_number(color, 6, 2, true));
  }
  return tags;
}

ImageTags png_tags(std::string_view png) {
  constexpr double one = 100000;
  std::map<std::string_view, std::string_view> chunks;
  for (const PngChunk& chunk : chunks_of_png(png)) chunks.emplace(chunk.type, chunk.data);
  const std::string_view codes = chunks["cICP"];
  ImageTags tags = coded_tags(tag_number(codes, 0, 1, true), tag_number(codes, 1, 1, true));
  tags.orientation = tiff_directory_tags(chunks["eXIf"]).orientation;
  if (tags.gamma || tags.curve != ImageTags::Curve::usual) return tags;
  if (chunks.contains("iCCP")) tags.profile = png_profile(chunks["iCCP"]);
  if (chunks.contains("sRGB")) return tags;
  if (const std::string_view gamma = chunks["gAMA"]; gamma.size() == 4 && from_big_endian(gamma) > 0)
    tags.gamma = one / from_big_endian(gamma);
  if (const std::string_view points = chunks["cHRM"]; points.size() == 32) {
    Chromaticities& primaries = tags.primaries.emplace();
    // White comes first here.
    for (std::size_t i = 0; i < 8; ++i)
      primaries[(i + 6) % 8] = from_big_endian(points.substr(4 * i, 4)) / one;
  }
  return tags;
}

ImageTags jpeg_tags(std::string_view jpeg) {
  ImageTags tags;
  std::map<std::size_t, std::string_view> profile_pieces;
  for (std::size_t at = 2; at + 4 <= jpeg.size() && jpeg[at] == '\xFF' && jpeg[at + 1] != '\xDA';) {
    if (jpeg[++at] == '\xFF') continue;  // Padding.
    const std::size_t size = std::max<std::size_t>(tag_number(jpeg, at + 1, 2, true), 2);
    const std::string_view segment = tag_bytes(jpeg, at + 3, size - 2);
    if (jpeg[at] == '\xE1' && segment.starts_with("Exif"))
      tags.orientation = tiff_directory_tags(segment).orientation;
    if (jpeg[at] == '\xE2' && segment.starts_with("ICC_PROFILE"))
      profile_pieces[tag_number(segment, 12, 1, true)] = tag_bytes(segment, 14);
    at += 1 + size;
  }
  for (const auto& [number, piece] : profile_pieces) tags.profile += piece;
  return tags;
}

ImageTags webp_tags(std::string_view webp) {
  ImageTags tags;
  for (std::size_t at = 12; at + 8 <= webp.size();) {
    const std::string_view type = webp.substr(at, 4),
                           data = webp.substr(at + 8, tag_number(webp, at + 4, 4, false));
    if (type == "ICCP") tags.profile = data;
    if (type == "EXIF") tags.orientation = tiff_directory_tags(data).orientation;
    at += 8 + data.size() + data.size() % 2;
  }
  return tags;
}

/// An attribute is a name and a type, each with a zero after it, then a size and a value.
ImageTags exr_tags(std::string_view exr) {
  ImageTags tags;
  for (std::string_view rest = tag_bytes(exr, 8); !rest.empty() && rest[0] != '\0';) {
    const std::size_t end = std::min(rest.find('\0', rest.find('\0') + 1), rest.size());
    const std::string_view value = tag_bytes(rest, end + 5, tag_number(rest, end + 1, 4, false));
    if (rest.starts_with("chromaticities\0"sv) && value.size() == 32) {
      Chromaticities& primaries = tags.primaries.emplace();
      for (std::size_t i = 0; i < 8; ++i)
        primaries[i] = std::bit_cast<float>(static_cast<std::uint32_t>(tag_number(value, 4 * i, 4, false)));
    }
    rest = tag_bytes(rest, end + 5 + value.size());
  }
  return tags;
}

}  // namespace

ImageTags read_image_tags(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG")) return png_tags(bytes);
  if (bytes.starts_with("\xFF\xD8")) return jpeg_tags(bytes);
  if (tag_bytes(bytes, 4, 4) == "ftyp") return avif_tags(bytes);
  if (bytes.starts_with("RIFF")) return webp_tags(bytes);
  if (bytes.starts_with("\x76\x2F\x31\x01")) return exr_tags(bytes);
  if (bytes.starts_with("II") || bytes.starts_with("MM"))
    return {.profile = tiff_directory_tags(bytes).profile};
  return {};
}

}  // namespace glint
