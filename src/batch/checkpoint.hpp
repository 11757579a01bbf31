#pragma once

#include <array>

#include "batch/fingerprint.hpp"
#include "batch/shot_progress.hpp"

namespace glint {

/// "out.png.checkpoint".
std::filesystem::path checkpoint_file(const Shot& shot);

/// The saved tiles of one shot. It never touches a checkpoint of other settings, nor one of another glint
/// unless it goes on from that. If such a one holds the usual name, its own is named like
/// "out.png.1a2b3c4d.checkpoint".
class Checkpoint {
 public:
  /// Both must outlive it.
  Checkpoint(const Shot& shot, const Fingerprint& fingerprint);

  /// Where any glint has saved a part of this very shot; empty if none has.
  std::filesystem::path saved_file() const;
  /// Where it would be saved now.
  std::filesystem::path file() const;
  /// How the checkpoint of the usual name differs from this shot; empty if it does not, or there is none.
  std::string conflict() const;

  /// Fills in the saved tiles, unless they are another glint's and this one would render them differently.
  /// Returns what the user should know of that. Throws Error if there is only a checkpoint that is damaged or
  /// was made from anything else.
  std::string restore(ShotProgress& progress, const TileRenderer& renderer, bool is_path_traced,
                      const std::atomic<bool>* stop);
  /// Unless one with more tiles is there. Returns the share that is then saved. Throws Error.
  double save(const ShotProgress& progress, const TileRenderer& renderer) const;
  void remove() const;

 private:
  struct Header;
  /// Stops at the first difference.
  Header read_header(Unpacker& body, int format) const;
  /// Nothing if there is no such file.
  std::optional<Header> peek(const std::filesystem::path& file) const;
  bool is_own(const std::filesystem::path& file) const;

  const Shot& shot_;
  const Fingerprint& fingerprint_;
  /// The usual name, one for these settings, and one for these settings and this glint.
  std::array<std::filesystem::path, 3> names_;
  std::filesystem::path adopted_;  ///< Another glint's, whose tiles are in use.
};

}  // namespace glint
