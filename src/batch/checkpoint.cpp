// A checkpoint is a heading line, the checksum of all that follows it, glint's version, the fingerprint, the
// frame, the tile count, the revision of the sampling, the share that is finished, the dropped rays, and for
// each layer the bytes of a pixel and the finished tiles. Under a time limit, the counts of samples and each
// tile's sums follow. That is format 3. Format 1, of release 0.1, lacks the revision, the share
// and the size of a pixel, which is always light.
#include "batch/checkpoint.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"
#include "base/version.hpp"
#include "render/sampling_revision.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

constexpr int checkpoint_format = 3;

std::string checkpoint_heading(int format) { return fmt::format("glint checkpoint {}\n", format); }

int frame_or_none(const Shot& shot) { return shot.frame.value_or(std::numeric_limits<int>::min()); }

/// Takes the heading and the checksum off `bytes`, and returns the format.
int open_checkpoint(std::string_view& bytes, bool verify) {
  const int format = bytes.starts_with(checkpoint_heading(1)) ? 1 : checkpoint_format;
  if (!bytes.starts_with(checkpoint_heading(format))) fail("it is damaged, or no checkpoint of this glint");
  bytes.remove_prefix(checkpoint_heading(format).size());
  if (bytes.size() < sizeof(std::uint32_t)) fail("it is damaged");
  const auto sum = Unpacker(bytes).get<std::uint32_t>();
  bytes.remove_prefix(sizeof sum);
  if (verify && sum != checksum(bytes)) fail("it is damaged");
  return format;
}

void read_progress(Unpacker& body, int format, const TileRenderer& renderer, ShotProgress& progress) {
  progress.dropped_rays = body.get<std::uint64_t>();
  for (Layer& layer : progress.layers) {
    const std::size_t light_bytes = sizeof(float) * layer.canvas.channels();
    const std::size_t pixel_bytes = format == 1 ? light_bytes : body.get<std::uint32_t>();
    const bool as_stored = pixel_bytes == layer.canvas.pixel_bytes();
    if (!as_stored && pixel_bytes != light_bytes) fail("it was made for another image format");
    for (const int tile : get_tiles(body, layer.canvas, renderer, as_stored)) layer.finished[tile] = true;
  }
  for (Layer& layer : progress.layers) {
    if (layer.sums.empty()) continue;
    progress.samples = body.get<int>();
    progress.samples_begun = body.get<int>();
    for (TileSums& sums : layer.sums) sums = body.get<std::string>();
  }
}

}  // namespace

struct Checkpoint::Header {
  std::string version, difference;
  int tile_count = 0, revision = 1;
  double share = 0;

  bool is_this_glints() const { return version == glint::version() && revision == sampling_revision; }
};

fs::path checkpoint_file(const Shot& shot) { return shot.output.string() + ".checkpoint"; }

Checkpoint::Checkpoint(const Shot& shot, const Fingerprint& fingerprint)
    : shot_(shot), fingerprint_(fingerprint) {
  const auto spare_name = [&](const Packer& key) {
    return fmt::format("{}.{:08x}.checkpoint", shot.output.string(), checksum(key.bytes()));
  };
  Packer key;
  fingerprint.pack(key.put(frame_or_none(shot)));
  names_ = {checkpoint_file(shot), spare_name(key), spare_name(key.put(version()).put(sampling_revision))};
}

Checkpoint::Header Checkpoint::read_header(Unpacker& body, int format) const {
  Header header{body.get<std::string>()};
  header.difference = fingerprint_.difference_from(body, header.version == version());
  if (!header.difference.empty()) return header;
  if (body.get<int>() != frame_or_none(shot_)) return {.difference = "it holds another frame"};
  header.tile_count = body.get<int>();
  if (format == 1) return header;
  header.revision = body.get<int>();
  header.share = body.get<double>();
  return header;
}

std::optional<Checkpoint::Header> Checkpoint::peek(const fs::path& file) const {
  std::error_code ignored;
  if (!fs::exists(fs::symlink_status(file, ignored))) return std::nullopt;
  try {
    const std::string start = read_file(file, std::size_t{4} << 20);  // More than a command line holds.
    std::string_view bytes = start;
    const int format = open_checkpoint(bytes, false);
    Unpacker body(bytes);
    return read_header(body, format);
  } catch (const Error& error) {
    return Header{.difference = error.what()};
  }
}

bool Checkpoint::is_own(const fs::path& file) const {
  const std::optional<Header> header = peek(file);
  return file == adopted_ || (header && header->difference.empty() && header->is_this_glints());
}

std::string Checkpoint::conflict() const { return peek(names_.front()).value_or(Header{}).difference; }

fs::path Checkpoint::saved_file() const {
  fs::path saved;
  for (const fs::path& name : names_) {
    const std::optional<Header> header = peek(name);
    if (header && header->difference.empty() && (saved.empty() || header->is_this_glints())) saved = name;
  }
  return saved;
}

fs::path Checkpoint::file() const {
  for (const fs::path& name : names_) {
    if (is_own(name)) return name;
  }
  return *std::find_if(names_.begin(), names_.end() - 1, [&](const fs::path& name) { return !peek(name); });
}

std::string Checkpoint::restore(ShotProgress& progress, const TileRenderer& renderer, bool is_path_traced,
                                const std::atomic<bool>* stop) {
  fs::path source = saved_file();
  if (source.empty()) source = names_.front();
  if (!peek(source)) return "";
  Header header;
  try {
    const std::string whole = read_file(source);
    std::string_view bytes = whole;
    const int format = open_checkpoint(bytes, true);
    Unpacker body(bytes);
    header = read_header(body, format);
    if (!header.difference.empty()) fail("{}", header.difference);
    if (header.tile_count != renderer.tile_count()) fail("it has tiles of another size");
    read_progress(body, format, renderer, progress);
  } catch (const Error& error) {
    fail("{}: cannot resume: {}; delete the checkpoint to start afresh", source.string(), error.what());
  }
  if (header.is_this_glints()) return "";
  const bool has_other_noise = is_path_traced && header.revision != sampling_revision;
  if (!has_other_noise && progress.passes_spot_check(renderer, stop)) {
    adopted_ = source;
    return fmt::format("{}: keeping the finished tiles of glint {}", source.string(), header.version);
  }
  progress.start_afresh();
  return fmt::format("{}: glint {} {}; starting afresh, and leaving the checkpoint for it", source.string(),
                     header.version,
                     has_other_noise ? "had another sampling" : "rendered these tiles differently");
}

double Checkpoint::save(const ShotProgress& progress, const TileRenderer& renderer) const {
  const fs::path target = file();
  // Of the most that any render takes, if it goes by samples.
  const double share =
      progress.samples > 0 ? progress.samples / double{limits::samples} : progress.share_finished();
  if (const double earlier = peek(target).value_or(Header{}).share; earlier >= share) return earlier;
  Packer body;
  body.reserve(progress.most_bytes(renderer) + (1 << 20));
  fingerprint_.pack(body.put(version()));
  body.put(frame_or_none(shot_)).put(renderer.tile_count());
  body.put(sampling_revision).put(share).put(progress.dropped_rays);
  for (const Layer& layer : progress.layers) {
    body.put(static_cast<std::uint32_t>(layer.canvas.pixel_bytes()));
    put_tiles(body, layer.finished_tiles(), layer.canvas, renderer);
  }
  for (const Layer& layer : progress.layers) {
    if (layer.sums.empty()) continue;
    body.put(progress.samples).put(progress.samples_begun);
    for (const TileSums& sums : layer.sums) body.put(sums);
  }
  const std::string heading =
      checkpoint_heading(checkpoint_format) + Packer().put(checksum(body.bytes())).bytes();
  write_file(target, body.take().insert(0, heading));
  return share;
}

void Checkpoint::remove() const {
  for (const fs::path& name : names_) {
    std::error_code ignored;
    if (is_own(name)) fs::remove(name, ignored);
  }
}

}  // namespace glint
