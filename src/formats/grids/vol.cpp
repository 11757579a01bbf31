#include <cstring>

#include "base/fail.hpp"
#include "formats/grids/grid_file.hpp"

namespace glint {

// As in the manual of Mitsuba 3, "Grid-based volume data source". Numbers are little-endian.
Grid read_vol(std::string_view bytes, const std::string& name) try {
  struct Header {
    char magic[3];
    std::uint8_t version;
    std::int32_t encoding, size[3], channels;
    Vec3f low, high;
  } header{};
  static_assert(sizeof header == 48 && std::endian::native == std::endian::little);
  if (!bytes.starts_with("VOL")) fail("not a Mitsuba volume, which starts with \"VOL\"");
  if (bytes.size() < sizeof header) fail("the file is cut short within its header");
  std::memcpy(static_cast<void*>(&header), bytes.data(), sizeof header);
  if (header.version != 3) fail("byte 3: version {}, but only 3 is known", header.version);
  constexpr int floats = 1, levels = 3;
  if (header.encoding != floats && header.encoding != levels)
    fail("byte 4: encoding {}, but only 1 (floats) and 3 (bytes) are read", header.encoding);
  const auto [x, y, z] = header.size;
  const std::size_t width = header.encoding == floats ? 4 : 1,
                    needed = Grid::value_count({x, y, z}, header.channels) * width;
  bytes.remove_prefix(sizeof header);
  if (bytes.size() < needed)
    fail("the file is cut short: {} x {} x {} voxels need {} bytes, but {} follow", x, y, z, needed,
         bytes.size());
  Grid grid = Grid::dense({x, y, z}, header.channels, [&](std::size_t place, std::span<float> out) {
    if (width == 4) std::memcpy(out.data(), &bytes[place * 4], out.size_bytes());
    for (std::size_t i = 0; width == 1 && i < out.size(); ++i)
      out[i] = static_cast<float>(static_cast<std::uint8_t>(bytes[place + i])) / 255;
  });
  // Mitsuba uses the box only if it is asked to, so some writers leave it at zero.
  const Bounds box{header.low.as<double>(), header.high.as<double>()};
  grid.place_in(is_finite(box.size()) && box.size().minCoeff() > 0 ? box : Bounds{{}, Vec3::all(1)});
  return grid;
} catch (const Error& error) {
  fail("{}: {}", name, error.what());
}

}  // namespace glint
