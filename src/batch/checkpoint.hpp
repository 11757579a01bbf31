#pragma once

#include "batch/shot_loader.hpp"
#include "batch/shot_progress.hpp"

namespace glint {

/// "out.png.checkpoint".
std::filesystem::path checkpoint_file(const Shot& shot);

/// The saved tiles of one shot. It never touches a checkpoint of other settings: if one holds the usual name,
/// its own is named like "out.png.1a2b3c4d.checkpoint".
class Checkpoint {
 public:
  /// Both must outlive it, and the loader stay set to the shot.
  Checkpoint(const Shot& shot, ShotLoader& loader);

  /// Where it is, or would be saved now.
  std::filesystem::path file() const;
  /// How the checkpoint of the usual name differs from this shot; empty if it does not, or there is none.
  std::string conflict() const;

  /// Fills in the saved tiles, and returns the version of glint that saved them. Throws Error if there is
  /// only a checkpoint that is damaged or was made from anything else.
  std::string restore(ShotProgress& progress) const;
  /// Unless one with more tiles is there. Returns the share that is then saved. Throws Error.
  double save(const ShotProgress& progress) const;
  void remove() const;

 private:
  struct Header;
  /// Stops at the first difference.
  Header read_header(Unpacker& body, int format) const;
  Header peek(const std::filesystem::path& file) const;

  const Shot& shot_;
  ShotLoader& loader_;
  std::filesystem::path spare_file_;
};

}  // namespace glint
