#include "image/lettering.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "base/isolation.hpp"
#include "base/utf8.hpp"
#include "image/font_file.hpp"

#define STBTT_STATIC
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb/stb_truetype.h>

// The font goes into the program, so that labels look the same wherever that runs.
asm(".pushsection .rodata\n.balign 4\n.globl glint_label_font\n.hidden glint_label_font\n"
    "glint_label_font: .incbin \"" GLINT_FONT_FILE "\"\n.popsection");
extern "C" const unsigned char glint_label_font[];

namespace glint {
namespace {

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

}  // namespace

std::vector<std::uint8_t> draw_label(std::string_view text, int width, int height) {
  constexpr std::string_view helper = "glint-font-reader";
  const std::string shown = printable(valid_utf8(text));
  const std::u32string points = code_points_of(shown);
  // Accents that combine, and all from Armenian on.
  const auto needs_shaping = [](char32_t point) {
    return (point >= 0x300 && point < 0x370) || point >= 0x530;
  };
  if (std::ranges::any_of(points, needs_shaping) && has_helper(helper))
    return run_in_helper<shape_label>(helper, "libpango1.0-dev",
                                      {.library = "Pango", .input = shown, .cpu_seconds = 60}, width, height);
  InkStrip strip{width, height};
  stbtt_fontinfo font;
  if (stbtt_InitFont(&font, glint_label_font, 0) == 0) fail("{}: not a TrueType font", GLINT_FONT_FILE);
  draw_outlines(font, points, strip);
  return std::move(strip.ink);
}

}  // namespace glint
