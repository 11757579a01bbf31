#include "image/lettering.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/files.hpp"
#include "base/utf8.hpp"
#include "glint/error.hpp"

#define STBTT_STATIC
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb/stb_easy_font.h>
#include <stb/stb_truetype.h>

namespace glint {
namespace {

/// Where Debian and Ubuntu, Fedora, Arch and Alpine keep it.
constexpr std::array font_folders{"truetype/dejavu", "dejavu-sans-fonts", "TTF", "dejavu"};

std::u32string code_points_of(std::string_view text) {
  std::u32string points;
  for (const unsigned char byte : valid_utf8(printable(text))) {
    if ((byte & 0xC0) == 0x80) {
      points.back() = points.back() << 6 | (byte & 0x3F);
    } else {
      points += static_cast<char32_t>(byte & (byte < 0x80   ? 0x7F
                                              : byte < 0xE0 ? 0x1F
                                              : byte < 0xF0 ? 0x0F
                                                            : 0x07));
    }
  }
  return points;
}

template <typename WidthOf>
std::u32string shortened_to(std::u32string text, float room, const WidthOf& width_of) {
  if (width_of(text) <= room) return text;
  while (!text.empty() && width_of(U"..." + text) > room) text.erase(0, 1);
  return U"..." + text;
}

struct InkStrip {
  int width, height;
  std::vector<std::uint8_t> ink = std::vector<std::uint8_t>(static_cast<std::size_t>(width) * height);

  float room() const { return 0.96F * static_cast<float>(width); }
  void add(int x, int y, int amount) {
    if (x < 0 || y < 0 || x >= width || y >= height) return;
    std::uint8_t& pixel = ink[static_cast<std::size_t>(y) * width + x];
    pixel = static_cast<std::uint8_t>(std::min(pixel + amount, 255));
  }
};

void draw_outlines(const stbtt_fontinfo& font, std::u32string text, InkStrip& strip) {
  const auto advance = [&](char32_t point) {
    int units = 0;
    stbtt_GetCodepointHMetrics(&font, static_cast<int>(point), &units, nullptr);
    return static_cast<float>(units);
  };
  const auto units_of = [&](const std::u32string& points) {
    float units = 0;
    for (const char32_t point : points) units += advance(point);
    return units;
  };
  const float usual = stbtt_ScaleForPixelHeight(&font, 0.68F * static_cast<float>(strip.height));
  const float scale = std::clamp(strip.room() / (units_of(text) + 1), 0.75F * usual, usual);
  text = shortened_to(text, strip.room() / scale, units_of);
  const int baseline = strip.height * 7 / 10;
  float pen = (static_cast<float>(strip.width) - scale * units_of(text)) / 2;
  for (const char32_t point : text) {
    const float start = std::floor(pen);
    int width = 0, height = 0, left = 0, top = 0;
    unsigned char* glyph = stbtt_GetCodepointBitmapSubpixel(
        &font, scale, scale, pen - start, 0, static_cast<int>(point), &width, &height, &left, &top);
    for (int i = 0; glyph != nullptr && i < width * height; ++i)
      strip.add(static_cast<int>(start) + left + i % width, baseline + top + i / width, glyph[i]);
    stbtt_FreeBitmap(glyph, nullptr);
    pen += scale * advance(point);
  }
}

void draw_strokes(const std::u32string& text, InkStrip& strip) {
  const auto ascii_of = [](const std::u32string& points) {
    std::string ascii;
    for (const char32_t point : points)
      ascii += point >= ' ' && point <= '~' ? static_cast<char>(point) : '?';
    return ascii;
  };
  const int zoom = std::max(strip.height / 14, 1);
  const auto width_of = [&](const std::u32string& points) {
    return static_cast<float>(zoom * stb_easy_font_width(ascii_of(points).data()));
  };
  std::string ascii = ascii_of(shortened_to(text, strip.room(), width_of));
  struct Corner {
    float x, y, z, color;
  };
  std::vector<std::array<Corner, 4>> strokes(16 * ascii.size());
  strokes.resize(stb_easy_font_print(0, 0, ascii.data(), nullptr, strokes.data(),
                                     static_cast<int>(strokes.size() * sizeof strokes[0])));
  const int left = (strip.width - zoom * stb_easy_font_width(ascii.data())) / 2,
            top = (strip.height - 8 * zoom) / 2;
  const auto zoomed = [&](float place) { return zoom * static_cast<int>(place); };
  for (const auto& corners : strokes) {
    for (int y = zoomed(corners[0].y); y < zoomed(corners[2].y); ++y) {
      for (int x = zoomed(corners[0].x); x < zoomed(corners[2].x); ++x) strip.add(left + x, top + y, 255);
    }
  }
}

}  // namespace

Lettering::Lettering() {
  for (const char* folder : font_folders) {
    try {
      font_file_ = read_file(std::filesystem::path("/usr/share/fonts") / folder / "DejaVuSans.ttf");
      return;
    } catch (const Error&) {
      continue;
    }
  }
}

std::vector<std::uint8_t> Lettering::draw(std::string_view text, int width, int height) const {
  InkStrip strip{width, height};
  stbtt_fontinfo font;
  if (!font_file_.empty() &&
      stbtt_InitFont(&font, reinterpret_cast<const unsigned char*>(font_file_.data()), 0) != 0) {
    draw_outlines(font, code_points_of(text), strip);
  } else {
    draw_strokes(code_points_of(text), strip);
  }
  return std::move(strip.ink);
}

}  // namespace glint
