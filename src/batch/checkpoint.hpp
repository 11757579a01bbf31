#pragma once

#include "batch/fingerprint.hpp"

namespace glint {

/// The image of one pass, as far as it is rendered.
struct Layer {
  Pass pass;
  Image image;
  /// One entry a tile. Bytes, not bits, so that threads may mark different tiles at once.
  std::vector<std::uint8_t> finished;

  std::vector<int> finished_tiles() const { return tiles_marked(1); }
  std::vector<int> missing_tiles() const { return tiles_marked(0); }

 private:
  std::vector<int> tiles_marked(std::uint8_t mark) const;
};

struct ShotProgress {
  std::vector<Layer> layers;
  std::uint64_t dropped_rays = 0;

  /// Nothing finished.
  ShotProgress(const std::vector<Pass>& passes, const Renderer& renderer);
  /// From 0 to exactly 1.
  double share_finished() const;
};

/// "out.png.checkpoint".
std::filesystem::path checkpoint_file(const Shot& shot);

/// Throws Error.
void save_checkpoint(const Shot& shot, const Fingerprint& fingerprint, const Renderer& renderer,
                     const ShotProgress& progress);

/// Fills in the saved tiles. Throws Error if the checkpoint is damaged or was made from anything else.
void restore_checkpoint(const Shot& shot, const Fingerprint& fingerprint, const Renderer& renderer,
                        ShotProgress& progress);

}  // namespace glint
