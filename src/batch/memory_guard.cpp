#include "batch/memory_guard.hpp"

#include "base/container.hpp"
#include "base/fail.hpp"
#include "denoise/denoise.hpp"
#include "image/image_formats.hpp"
#include "render/developing.hpp"

namespace glint {
namespace {

/// At the peak, which comes while the picture is developed, while it is encoded, or while it is saved.
std::uint64_t bytes_a_pixel(const BatchRequest& request, const Shot& shot, const RenderSettings& settings,
                            std::uint64_t level_bytes) {
  const std::uint64_t passes = request.passes.all().size() - 1;
  const int channels = traced_channels(settings, Pass::depth);
  const std::uint64_t image = sizeof(float) * channels;
  const std::uint64_t light = sizeof(float) * traced_channels(settings, Pass::color);
  const std::uint64_t stored =
      settings.denoise ? static_cast<std::uint64_t>(negative_form(settings, true)) : light;
  std::uint64_t tiles = (level_bytes > 0 ? level_bytes : stored) + passes * image;
  // The sums, and the canvas of the round that is under way.
  if (request.time_limit > 0) tiles = 2 * tiles + 3 * (light + passes * image);

  const bool is_developed = needs_developing(settings, Pass::color);
  const std::uint64_t developing = is_developed ? 8 * sizeof(float) : 0;
  std::uint64_t encoding = 0;
  for (const std::filesystem::path& file : {shot.output, shot.whole}) {
    if (file.empty()) continue;
    encoding = std::max<std::uint64_t>(encoding,
                                       encoding_bytes(typed_name(request, file), settings.display, channels));
  }
  // Each of these makes a copy of the light.
  encoding +=
      image * ((is_developed ? 1 : 0) + (passes > 0 ? 1 : 0) + (request.crop && level_bytes == 0 ? 1 : 0));
  const std::uint64_t saving = request.streams_images() || request.watch ? 0 : tiles;
  return tiles + std::max({developing, encoding, saving});
}

}  // namespace

void require_memory(const BatchRequest& request, const Shot& shot, const RenderSettings& settings,
                    std::size_t level_bytes) {
  const PixelArea area = request.crop.value_or(PixelArea{0, 0, settings.width, settings.height});
  constexpr std::uint64_t program_bytes = 16 << 20;
  const std::uint64_t filter_bytes =
      settings.denoise ? denoiser_bytes(area.width, area.height, denoising_pace(settings)) : 0;
  const std::uint64_t bytes = program_bytes + filter_bytes +
                              bytes_a_pixel(request, shot, settings, level_bytes) * area.width * area.height;
  const std::uint64_t allowed = container_limits().memory_bytes.value_or(bytes);
  if (bytes <= allowed) return;
  fail("{}x{} pixels need {} MiB, and the container's memory is limited to {} MiB; --crop renders a part",
       area.width, area.height, bytes >> 20, allowed >> 20);
}

}  // namespace glint
