// glint-font-reader: the helper program in which Pango sets labels, in the fonts of this machine.
#include <pango/pangoft2.h>

#include <memory>

#include "base/isolation.hpp"
#include "image/lettering.hpp"

namespace glint {

std::vector<std::uint8_t> shape_label(std::string_view text, int width, int height) {
  static PangoContext* const context = pango_font_map_create_context(pango_ft2_font_map_new());
  const std::unique_ptr<PangoLayout, void (*)(void*)> owner(pango_layout_new(context), g_object_unref);
  PangoLayout* layout = owner.get();
  PangoFontDescription* font = pango_font_description_from_string("DejaVu Sans");
  pango_font_description_set_absolute_size(font, 0.58 * height * PANGO_SCALE);
  pango_layout_set_font_description(layout, font);
  pango_font_description_free(font);
  pango_layout_set_text(layout, text.data(), static_cast<int>(text.size()));
  pango_layout_set_width(layout, width * 96 / 100 * PANGO_SCALE);
  pango_layout_set_alignment(layout, PANGO_ALIGN_CENTER);
  pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_START);

  std::vector<std::uint8_t> ink(static_cast<std::size_t>(width) * height);
  FT_Bitmap paper{.rows = static_cast<unsigned>(height),
                  .width = static_cast<unsigned>(width),
                  .pitch = width,
                  .buffer = ink.data(),
                  .num_grays = 256,
                  .pixel_mode = FT_PIXEL_MODE_GRAY};
  pango_ft2_render_layout(&paper, layout, width / 50,
                          height * 7 / 10 - pango_layout_get_baseline(layout) / PANGO_SCALE);
  return ink;
}

}  // namespace glint

int main() { glint::serve_jobs({glint::JobOf<glint::shape_label>::job()}); }
