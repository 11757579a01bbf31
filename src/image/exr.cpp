#include <Iex.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfPartType.h>
#include <ImfRgbaFile.h>

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "image/codecs.hpp"
#include "image/exr_channels.hpp"

namespace glint {
namespace {

class ExrSource : public Imf::IStream {
 public:
  explicit ExrSource(std::string_view bytes) : Imf::IStream(""), bytes_(bytes) {}

  bool read(char* out, int count) override {
    if (position_ > bytes_.size() || static_cast<std::size_t>(count) > bytes_.size() - position_) {
      truncated = true;
      throw Iex::InputExc("Unexpected end of file.");
    }
    position_ += bytes_.copy(out, count, position_);
    return position_ < bytes_.size();
  }
  std::uint64_t tellg() override { return position_; }
  void seekg(std::uint64_t position) override { position_ = position; }

  std::size_t size() const { return bytes_.size(); }

  bool truncated = false;

 private:
  std::string_view bytes_;
  std::size_t position_ = 0;
};

/// Deep parts, which hold many samples a pixel, are listed without their channels unless they come first:
/// there the library flattens them.
std::vector<ExrPart> list_exr_parts(const Imf::MultiPartInputFile& file) {
  std::vector<ExrPart> parts(file.parts());
  for (int i = 0; i < file.parts(); ++i) {
    const Imf::Header& header = file.header(i);
    if (header.hasName()) parts[i].name = header.name();
    if (i > 0 && header.hasType() && Imf::isDeepData(header.type())) continue;
    for (auto channel = header.channels().begin(); channel != header.channels().end(); ++channel) {
      parts[i].channels.emplace_back(channel.name());
    }
  }
  return parts;
}

/// Luminance with subsampled chroma, which only the library's half-float interface turns into RGB.
void read_exr_chroma(ExrSource& source, const ExrChannels& channels, Bitmap& bitmap) {
  if (channels.part > 0) fail("luminance with chroma is read only from its first part");
  source.seekg(0);
  Imf::RgbaInputFile file(source, channels.layer);
  const Imath::Box2i window = file.dataWindow();
  std::vector<Imf::Rgba> pixels(value_count(bitmap) / 4);
  file.setFrameBuffer(Imf::ComputeBasePointer(pixels.data(), window), 1, bitmap.width);
  file.readPixels(window.min.y, window.max.y);
  for (const Imf::Rgba& pixel : pixels)
    bitmap.floats.insert(bitmap.floats.end(), {pixel.r, pixel.g, pixel.b, pixel.a});
}

/// Memory grows only as rows turn out to be there.
void read_exr_rows(Imf::InputPart& file, const std::array<std::string, 4>& names, Bitmap& bitmap) {
  const Imath::Box2i window = file.header().dataWindow();
  const std::size_t row_size = std::size_t{4} * bitmap.width;
  bitmap.floats.reserve(value_count(bitmap));
  Imf::FrameBuffer buffer;
  for (int c = 0; c < 4; ++c) {
    if (names[c].empty()) continue;
    buffer.insert(names[c], Imf::Slice::Make(Imf::FLOAT, bitmap.floats.data() + c, window, 4 * sizeof(float),
                                             row_size * sizeof(float)));
  }
  file.setFrameBuffer(buffer);
  constexpr int band = 256;  // No compression packs more rows together.
  for (int y = 0; y < bitmap.height; y += band) {
    const int end = std::min(y + band, bitmap.height);
    bitmap.floats.resize(end * row_size);
    file.readPixels(window.min.y + y, window.min.y + end - 1);
  }
}

/// The picture is the display window. The stored pixels may cover only a part of it, or reach beyond it.
Bitmap exr_display_window(Bitmap stored, const Imf::Header& header) {
  const Imath::Box2i& data = header.dataWindow();
  const Imath::Box2i& display = header.displayWindow();
  if (data == display) return stored;
  // No bytes stand for the empty part, so the file's size sets no limit.
  constexpr std::int64_t most_empty_pixels = std::int64_t{1} << 26;
  const std::int64_t width = std::int64_t{display.max.x} - display.min.x + 1;
  const std::int64_t height = std::int64_t{display.max.y} - display.min.y + 1;
  const std::int64_t stored_pixels = std::int64_t{stored.width} * stored.height;
  Bitmap shown = sized_bitmap(width, height, static_cast<double>(most_empty_pixels + stored_pixels));
  shown.floats.resize(value_count(shown));
  const int left = std::max(data.min.x, display.min.x), right = std::min(data.max.x, display.max.x);
  const auto start = [left](Bitmap& bitmap, const Imath::V2i& corner, int y) {
    return bitmap.floats.begin() + 4 * (std::ptrdiff_t{y - corner.y} * bitmap.width + (left - corner.x));
  };
  for (int y = std::max(data.min.y, display.min.y); left <= right && y <= std::min(data.max.y, display.max.y);
       ++y) {
    std::copy_n(start(stored, data.min, y), 4 * (right - left + 1), start(shown, display.min, y));
  }
  return shown;
}

Bitmap sized_exr_part(const Imf::MultiPartInputFile& parts, int part, const ExrSource& source) {
  const Imath::V2i size = parts.header(part).dataWindow().size() + Imath::V2i(1);
  // 256 rows take 16 bytes at least: an offset, a row number and a length.
  Bitmap bitmap = sized_bitmap(size.x, size.y, static_cast<double>(source.size()) * 16 * size.x);
  if (!parts.partComplete(part)) fail_truncated_image();
  return bitmap;
}

Bitmap read_exr_picture(Imf::MultiPartInputFile& parts, const ExrChannels& channels, ExrSource& source) {
  Imf::InputPart file(parts, channels.part);
  Bitmap bitmap = sized_exr_part(parts, channels.part, source);
  channels.chroma ? read_exr_chroma(source, channels, bitmap) : read_exr_rows(file, channels.names, bitmap);
  bitmap = exr_display_window(std::move(bitmap), file.header());
  bitmap.linear = true;
  bitmap.premultiplied = bitmap.has_alpha = !channels.names[3].empty();
  for (std::size_t i = 0; i < bitmap.floats.size(); i += 4) {
    float* pixel = &bitmap.floats[i];
    if (channels.grey) pixel[1] = pixel[2] = pixel[0];
    if (!bitmap.has_alpha) pixel[3] = 1;
  }
  return bitmap;
}

/// As a grey picture. A float cannot hold all of a large integer, so blue then has the rest.
Bitmap read_exr_channel(Imf::InputPart file, const std::string& name, Bitmap bitmap) {
  const Imf::Channel channel = file.header().channels()[name];
  const bool is_integer = channel.type == Imf::UINT;
  const Imath::Box2i window = file.header().dataWindow();
  std::vector<std::uint32_t> words(value_count(bitmap) / 4);
  Imf::FrameBuffer buffer;
  buffer.insert(name, Imf::Slice::Make(is_integer ? Imf::UINT : Imf::FLOAT, words.data(), window, 4,
                                       std::size_t{4} * bitmap.width, channel.xSampling, channel.ySampling));
  file.setFrameBuffer(buffer);
  file.readPixels(window.min.y, window.max.y);
  bitmap.floats.reserve(value_count(bitmap));
  for (const std::uint32_t word : words) {
    const float value = is_integer ? static_cast<float>(word) : std::bit_cast<float>(word);
    const auto rest = static_cast<float>(is_integer ? word - double{value} : 0);
    bitmap.floats.insert(bitmap.floats.end(), {value, value, rest == 0 ? value : rest, 1});
  }
  bitmap = exr_display_window(std::move(bitmap), file.header());
  bitmap.linear = true;
  return bitmap;
}

/// Calls read(parts, the picture's channels, source).
template <typename Read>
auto with_open_exr(std::string_view bytes, const Read& read) {
  // The library sizes its tables by the header before we see it.
  Imf::Header::setMaxImageSize(limits::image_side, limits::image_side);
  Imf::Header::setMaxTileSize(limits::image_side / 4, limits::image_side / 4);
  ExrSource source(bytes);
  try {
    Imf::MultiPartInputFile parts(source);
    return read(parts, choose_exr_channels(list_exr_parts(parts)), source);
  } catch (const Iex::BaseExc& error) {
    if (source.truncated) fail_truncated_image();
    // The library's first sentence only quotes the stream's name, which is empty.
    const std::string_view message = error.what();
    const std::size_t name = message.rfind("\"\". ");
    fail("{}", name == std::string_view::npos ? message : message.substr(name + 4));
  }
}

}  // namespace

Bitmap decode_exr(std::string_view bytes) { return with_open_exr(bytes, read_exr_picture); }

void list_exr_planes(std::string_view bytes, ImagePlanes& planes) {
  with_open_exr(bytes, [&](Imf::MultiPartInputFile& file, const ExrChannels& picture, ExrSource& source) {
    planes.add("the picture", planes.wants_next() ? read_exr_picture(file, picture, source) : Bitmap{});
    const std::vector<ExrPart> parts = list_exr_parts(file);
    for (int part = 0; part < std::ssize(parts); ++part) {
      if (parts[part].channels.empty())
        fail("the part \"{}\" is deep, and cannot be compared", parts[part].name);
      for (const std::string& name : parts[part].channels) {
        if (part == picture.part && picture.uses(name)) continue;
        Bitmap bitmap = sized_exr_part(file, part, source);
        if (planes.wants_next()) bitmap = read_exr_channel({file, part}, name, std::move(bitmap));
        // Writers differ in whether a layer is a part of its own, and in whether its channels then name it.
        const bool is_named = parts.size() == 1 || name.starts_with(parts[part].name + '.');
        planes.add("channel " + (is_named ? name : parts[part].name + '.' + name), std::move(bitmap));
      }
    }
  });
}

}  // namespace glint
