#include "batch/checkpoint.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/files.hpp"

namespace glint {
namespace {

/// A checkpoint is this line, the checksum of all that follows it, the fingerprint, the frame, the tile
/// count, the dropped rays, and each layer's finished tiles.
constexpr std::string_view checkpoint_heading = "glint checkpoint 1\n";

int frame_or_none(const Shot& shot) { return shot.frame.value_or(std::numeric_limits<int>::min()); }

std::string_view verified_checkpoint_body(std::string_view bytes) {
  if (!bytes.starts_with(checkpoint_heading)) fail("it is damaged, or no checkpoint of this glint");
  bytes.remove_prefix(checkpoint_heading.size());
  constexpr std::size_t sum_size = sizeof(std::uint32_t);
  if (bytes.size() < sum_size || Unpacker(bytes).get<std::uint32_t>() != checksum(bytes.substr(sum_size))) {
    fail("it is damaged");
  }
  return bytes.substr(sum_size);
}

}  // namespace

std::vector<int> Layer::tiles_marked(std::uint8_t mark) const {
  std::vector<int> tiles;
  for (std::size_t i = 0; i < finished.size(); ++i) {
    if (finished[i] == mark) tiles.push_back(static_cast<int>(i));
  }
  return tiles;
}

ShotProgress::ShotProgress(const std::vector<Pass>& passes, const Renderer& renderer) {
  for (const Pass pass : passes) {
    layers.push_back({pass, renderer.blank_image(), std::vector<std::uint8_t>(renderer.tile_count())});
  }
}

double ShotProgress::share_finished() const {
  std::size_t finished = 0, all = 0;
  for (const Layer& layer : layers) {
    finished += std::ranges::count(layer.finished, 1);
    all += layer.finished.size();
  }
  return static_cast<double>(finished) / static_cast<double>(all);
}

std::filesystem::path checkpoint_file(const Shot& shot) { return shot.output.string() + ".checkpoint"; }

void save_checkpoint(const Shot& shot, const Fingerprint& fingerprint, const Renderer& renderer,
                     const ShotProgress& progress) {
  Packer body;
  fingerprint.pack(body);
  body.put(frame_or_none(shot)).put(renderer.tile_count()).put(progress.dropped_rays);
  for (const Layer& layer : progress.layers) body.put_tiles(layer.finished_tiles(), layer.image, renderer);
  write_file(checkpoint_file(shot),
             std::string(checkpoint_heading) + Packer().put(checksum(body.bytes())).bytes() + body.bytes());
}

void restore_checkpoint(const Shot& shot, const Fingerprint& fingerprint, const Renderer& renderer,
                        ShotProgress& progress) {
  const std::string bytes = read_file(checkpoint_file(shot));
  try {
    Unpacker body(verified_checkpoint_body(bytes));
    if (const std::string difference = fingerprint.difference_from(body); !difference.empty()) {
      fail("{}", difference);
    }
    if (body.get<int>() != frame_or_none(shot)) fail("it holds another frame");
    if (body.get<int>() != renderer.tile_count()) fail("it has tiles of another size");
    progress.dropped_rays = body.get<std::uint64_t>();
    for (Layer& layer : progress.layers) {
      for (const int tile : body.get_tiles(layer.image, renderer)) layer.finished[tile] = 1;
    }
  } catch (const Error& error) {
    fail("{}: cannot resume: {}; delete the checkpoint to start afresh", checkpoint_file(shot).string(),
         error.what());
  }
}

}  // namespace glint
