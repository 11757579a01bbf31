// A checkpoint is a heading line, the checksum of all that follows it, glint's version, the fingerprint, the
// frame, the tile count, the revision of the sampling, the share that is finished, the dropped rays, and for
// each layer the bytes of a pixel and the finished tiles. Under a time limit, the counts of samples and each
// tile's sums follow. Formats 1 and 2 give no size for a pixel, which is always light. Format 1, of release
// 0.1, also lacks the revision and the share.
#include "batch/checkpoint.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"
#include "base/version.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

constexpr int checkpoint_format = 3;
constexpr std::string_view checkpoint_mark = "glint checkpoint ";

std::string checkpoint_heading(int format) { return fmt::format("{}{}\n", checkpoint_mark, format); }

int frame_or_none(const Shot& shot) { return shot.frame.value_or(std::numeric_limits<int>::min()); }

/// Takes the heading and the checksum off `bytes`, and returns the format.
int open_checkpoint(std::string_view& bytes, bool verify) {
  int format = checkpoint_format;
  while (format > 0 && !bytes.starts_with(checkpoint_heading(format))) --format;
  if (format == 0) fail("it is damaged, or no checkpoint of this glint");
  bytes.remove_prefix(checkpoint_heading(format).size());
  if (bytes.size() < sizeof(std::uint32_t)) fail("it is damaged");
  const auto sum = Unpacker(bytes).get<std::uint32_t>();
  bytes.remove_prefix(sizeof sum);
  if (verify && sum != checksum(bytes)) fail("it is damaged");
  return format;
}

bool is_there(const fs::path& file) {
  std::error_code ignored;
  return fs::exists(file, ignored);
}

}  // namespace

struct Checkpoint::Header {
  std::string version, difference;
  int revision = 1;
  double share = 0;
};

fs::path checkpoint_file(const Shot& shot) { return shot.output.string() + ".checkpoint"; }

Checkpoint::Checkpoint(const Shot& shot, ShotLoader& loader) : shot_(shot), loader_(loader) {
  Packer settings;
  loader.fingerprint().pack(settings.put(frame_or_none(shot)));
  spare_file_ = fmt::format("{}.{:08x}.checkpoint", shot.output.string(), checksum(settings.bytes()));
}

Checkpoint::Header Checkpoint::read_header(Unpacker& body, int format) const {
  Header header{body.get_text()};
  header.difference = loader_.fingerprint().difference_from(body, header.version == version());
  if (!header.difference.empty()) return header;
  if (body.get<int>() != frame_or_none(shot_)) return {.difference = "it holds another frame"};
  if (body.get<int>() != loader_.renderer().tile_count())
    return {.difference = "it has tiles of another size"};
  if (format == 1) return header;
  header.revision = body.get<int>();
  header.share = body.get<double>();
  return header;
}

Checkpoint::Header Checkpoint::peek(const fs::path& file) const {
  if (!is_there(file)) return {};
  try {
    const std::string start = read_file(file, std::size_t{4} << 20);  // More than a command line holds.
    if (!start.starts_with(checkpoint_mark)) return {};
    std::string_view bytes = start;
    const int format = open_checkpoint(bytes, false);
    Unpacker body(bytes);
    return read_header(body, format);
  } catch (const Error& error) {
    return {.difference = error.what()};
  }
}

std::string Checkpoint::conflict() const { return peek(checkpoint_file(shot_)).difference; }

fs::path Checkpoint::file() const {
  return is_there(spare_file_) || !conflict().empty() ? spare_file_ : checkpoint_file(shot_);
}

std::string Checkpoint::restore(ShotProgress& progress) const {
  const fs::path source = is_there(spare_file_) ? spare_file_ : checkpoint_file(shot_);
  const std::string whole = read_file(source);
  try {
    std::string_view bytes = whole;
    const int format = open_checkpoint(bytes, true);
    Unpacker body(bytes);
    const Header header = read_header(body, format);
    if (!header.difference.empty()) fail("{}", header.difference);
    progress.revision = std::min(progress.revision, header.revision);
    progress.dropped_rays = body.get<std::uint64_t>();
    for (Layer& layer : progress.layers) {
      const std::size_t light_bytes = sizeof(float) * layer.canvas.channels();
      const std::size_t pixel_bytes = format < 3 ? light_bytes : body.get<std::uint32_t>();
      const bool as_stored = pixel_bytes == layer.canvas.pixel_bytes();
      if (!as_stored && pixel_bytes != light_bytes) fail("it was made for another image format");
      for (const int tile : body.get_tiles(layer.canvas, loader_.renderer(), as_stored))
        layer.finished[tile] = true;
    }
    for (Layer& layer : progress.layers) {
      if (layer.sums.empty()) continue;
      progress.samples = body.get<int>();
      progress.samples_begun = body.get<int>();
      for (TileSums& sums : layer.sums) sums = body.get_text();
    }
    return header.version;
  } catch (const Error& error) {
    fail("{}: cannot resume: {}; delete the checkpoint to start afresh", source.string(), error.what());
  }
}

double Checkpoint::save(const ShotProgress& progress) const {
  const fs::path target = file();
  // Of the most that any render takes, if it goes by samples.
  const double share =
      progress.samples > 0 ? progress.samples / double{limits::samples} : progress.share_finished();
  if (const double earlier = peek(target).share; earlier >= share) return earlier;
  Packer body;
  loader_.fingerprint().pack(body.put_text(version()));
  body.put(frame_or_none(shot_)).put(loader_.renderer().tile_count());
  body.put(progress.revision).put(share).put(progress.dropped_rays);
  for (const Layer& layer : progress.layers) {
    body.put(static_cast<std::uint32_t>(layer.canvas.pixel_bytes()));
    body.put_tiles(layer.finished_tiles(), layer.canvas, loader_.renderer());
  }
  for (const Layer& layer : progress.layers) {
    if (layer.sums.empty()) continue;
    body.put(progress.samples).put(progress.samples_begun);
    for (const TileSums& sums : layer.sums) body.put_text(sums);
  }
  write_file(target, checkpoint_heading(checkpoint_format) + Packer().put(checksum(body.bytes())).bytes() +
                         body.bytes());
  return share;
}

void Checkpoint::remove() const {
  std::error_code ignored;
  fs::remove(spare_file_, ignored);
  if (conflict().empty()) fs::remove(checkpoint_file(shot_), ignored);
}

}  // namespace glint
