#include "formats/pbrt/nanovdb.hpp"

#include <zlib.h>

#include <cstring>

#include "base/fail.hpp"
#include "base/stop.hpp"
#include "formats/models/model_limits.hpp"
#include "scene/keyframes.hpp"

// The offsets are those that PNanoVDB.h gives for floats.
namespace glint::pbrt {
namespace {

/// Bytes whose every read is checked.
struct NanoBytes {
  std::string_view bytes;

  [[noreturn]] static void refuse() { fail("the NanoVDB data is damaged or cut short"); }
  std::string_view part(std::uint64_t at, std::uint64_t size) const {
    if (at > bytes.size() || size > bytes.size() - at) refuse();
    return bytes.substr(at, size);
  }
  template <typename T>
  T get(std::uint64_t at) const {
    T value;
    std::memcpy(&value, part(at, sizeof value).data(), sizeof value);
    return value;
  }
};

class NanoTree {
 public:
  NanoTree(const NanoBytes& data, const std::function<Color(float)>& color_of)
      : data_(data), color_of_(color_of), bytes_left_(std::ssize(data.bytes)) {}

  Grid read() {
    constexpr std::uint64_t tree = 672, map = 296;
    const std::uint64_t root = tree + data_.get<std::uint64_t>(tree + 24);
    const auto low = data_.get<Grid::Index>(root), high = data_.get<Grid::Index>(root + 12);
    for (int axis = 0; axis < 3; ++axis) {
      const bool is_empty = high[axis] < low[axis];
      // With a margin, in which the outermost voxels fade.
      origin_[axis] = is_empty ? 0 : (std::int64_t{low[axis]} - 1) & ~7;
      size_[axis] =
          is_empty ? 1 : static_cast<int>(std::min<std::int64_t>(high[axis] + (2 - origin_[axis]), 1 << 30));
    }
    Grid grid({}, size_, color_of_ ? 3 : 1);
    const auto m = data_.get<std::array<double, 9>>(map + 88);
    const auto shift = data_.get<std::array<double, 3>>(map + 232);
    const auto start = [&](int axis) { return static_cast<double>(origin_[axis]) - 0.5; };
    grid.placement = Transform::from_rows({m[0], m[1], m[2]}, {m[3], m[4], m[5]}, {m[6], m[7], m[8]},
                                          {shift[0], shift[1], shift[2]}) *
                     Transform::translation({start(0), start(1), start(2)});
    if (!is_usable(grid.placement)) NanoBytes::refuse();
    for (std::uint64_t i = 0; i < data_.get<std::uint32_t>(root + 24); ++i) {
      const std::uint64_t tile = root + 64 + 32 * i, key = data_.get<std::uint64_t>(tile);
      const auto place = [&](int shift_by) {
        return std::int64_t{static_cast<std::int32_t>(key >> shift_by << 12)};
      };
      const Corner corner{place(42) - origin_[0], place(21) - origin_[1], place(0) - origin_[2]};
      const auto child = data_.get<std::uint64_t>(tile + 8);
      child != 0 ? read_node(grid, root + child, corner, 5)
                 : fill(grid, corner, 4096, data_.get<float>(tile + 20));
    }
    return grid;
  }

 private:
  using Corner = std::array<std::int64_t, 3>;

  /// Nodes that share their children would take for ever.
  void spend(std::int64_t bytes) {
    if ((bytes_left_ -= bytes) < 0) NanoBytes::refuse();
  }

  void append(float value) {
    if (!color_of_) return values_.push_back(value);
    const Color color = color_of_(value);
    values_.insert(values_.end(), {color.x, color.y, color.z});
  }

  /// With values_.
  void set_bricks(Grid& grid, const Corner& corner, int side) {
    Grid::Index from, to;
    for (int axis = 0; axis < 3; ++axis) {
      from[axis] = static_cast<int>(std::clamp<std::int64_t>(corner[axis] / 8, 0, size_[axis]));
      to[axis] =
          static_cast<int>(std::clamp<std::int64_t>((corner[axis] + side) / 8, 0, (size_[axis] + 7) / 8));
    }
    for (int z = from[2]; z < to[2]; ++z) {
      for (int y = from[1]; y < to[1]; ++y) {
        for (int x = from[0]; x < to[0]; ++x) {
          if (--bricks_left_ < 0) fail("the grid fills too many voxels");
          grid.set_brick({x, y, z}, values_);
        }
      }
    }
  }

  void fill(Grid& grid, const Corner& corner, int side, float value) {
    if (value == 0) return;
    values_.clear();
    append(value);
    set_bricks(grid, corner, side);
  }

  void read_leaf(Grid& grid, std::uint64_t leaf, const Corner& corner) {
    spend(2144);
    const auto voxels = data_.get<std::array<float, 512>>(leaf + 96);
    values_.clear();
    // There z runs fastest.
    for (int i = 0; i < 512; ++i) append(voxels[(i & 7) << 6 | (i & 56) | i >> 6]);
    set_bricks(grid, corner, 8);
  }

  /// It has 2^bits children a side: 5 for an upper node, and 4 for a lower one.
  void read_node(Grid& grid, std::uint64_t node, const Corner& corner, int bits) {
    stop_if_asked();
    const int count = 1 << 3 * bits, last = (1 << bits) - 1, side = bits == 5 ? 128 : 8;
    const std::uint64_t child_mask = node + 32 + count / 8, table = child_mask + count / 8 + 32;
    spend(std::int64_t{8} * count);
    for (std::int64_t i = 0; i < count; ++i) {
      const Corner inner{corner[0] + (i >> 2 * bits) * side, corner[1] + (i >> bits & last) * side,
                         corner[2] + (i & last) * side};
      if ((data_.get<std::uint8_t>(child_mask + i / 8) >> i % 8 & 1) == 0) {
        fill(grid, inner, side, data_.get<float>(table + 8 * i));
        continue;
      }
      const std::uint64_t child = node + data_.get<std::uint64_t>(table + 8 * i);
      bits == 5 ? read_node(grid, child, inner, 4) : read_leaf(grid, child, inner);
    }
  }

  const NanoBytes& data_;
  const std::function<Color(float)>& color_of_;
  std::int64_t bytes_left_, bricks_left_ = 1 << 26;
  Corner origin_{};
  Grid::Index size_{};
  std::vector<float> values_;
};

std::string unzipped_grid(const NanoBytes& packed, std::uint64_t size) {
  // The tables of even a small grid are megabytes of zeros.
  if (size > limits::unpacked_bytes(packed.bytes.size())) NanoBytes::refuse();
  const std::string_view stream = packed.part(8, packed.get<std::uint64_t>(0));
  std::string bytes(size, 0);
  uLongf length = size;
  if (uncompress(reinterpret_cast<Bytef*>(bytes.data()), &length,
                 reinterpret_cast<const Bytef*>(stream.data()), stream.size()) != Z_OK)
    NanoBytes::refuse();
  return bytes;
}

}  // namespace

std::optional<Grid> read_nanovdb(std::string_view bytes, const std::string& file, std::string_view name,
                                 const std::function<Color(float)>& color_of) try {
  constexpr std::uint64_t header_size = 16, entry_size = 176;
  const NanoBytes whole{bytes};
  // A file is a series of segments: a header, an entry and a name for each grid, and then those grids.
  for (std::uint64_t at = 0; at == 0 || at < bytes.size();) {
    if (!bytes.substr(at).starts_with("NanoVDB")) fail("this is no NanoVDB file");
    if (const auto version = whole.get<std::uint32_t>(at + 8) >> 21; version != 32)
      fail("it has version {} of NanoVDB, and only 32 is read", version);
    const auto count = whole.get<std::uint16_t>(at + 12), codec = whole.get<std::uint16_t>(at + 14);
    std::vector<std::uint64_t> entries;
    for (at += header_size; entries.size() < count; at += entry_size + whole.get<std::uint32_t>(at + 136))
      entries.push_back(at);
    for (const std::uint64_t entry : entries) {
      const NanoBytes stored{whole.part(at, whole.get<std::uint64_t>(entry + 8))};
      at += stored.bytes.size();
      const std::string_view own = whole.part(entry + entry_size, whole.get<std::uint32_t>(entry + 136));
      if (own.substr(0, own.find('\0')) != name) continue;
      if (whole.get<std::uint32_t>(entry + 32) != 1) fail("the grid \"{}\" is not of plain floats", name);
      if (codec > 1) fail("it is compressed with Blosc; write it again with nanovdb_convert --zip");
      const std::string unzipped = codec == 1 ? unzipped_grid(stored, whole.get<std::uint64_t>(entry)) : "";
      return NanoTree({codec == 1 ? unzipped : stored.bytes}, color_of).read();
    }
  }
  return std::nullopt;
} catch (const Error& error) {
  fail("{}: {}", file, error.what());
}

}  // namespace glint::pbrt
