#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

namespace glint {

/// The animations, material variants, cameras and plates that a model file offers.
struct Repertoire {
  struct Clip {
    std::string name;
    double seconds = 0;
  };

  std::string file;
  std::vector<Clip> clips;
  std::vector<std::string> variants, cameras;
  std::size_t plates = 1;  ///< Of a slicer's project.

  /// The clip of that name or number, or "all", or the first if `choice` is empty. None if there is no such.
  std::vector<std::size_t> find_clips(const std::string& choice) const;
  /// By its name or number.
  std::optional<std::size_t> find_variant(const std::string& choice) const;
  std::optional<std::size_t> find_camera(const std::string& choice) const;
};

/// Unless it is empty, or the list has that of its file.
void add_repertoire(std::vector<Repertoire>& list, const Repertoire& repertoire);

/// What is asked of a repertoire. A model that lacks it stays as it is.
struct RepertoireChoice {
  std::optional<std::string> animation;  ///< Nothing keeps the model still.
  std::string variant, camera;
  std::size_t plate = 0;  ///< From 1, or 0 for the first that holds something.

  bool operator<(const RepertoireChoice& other) const {
    return std::tie(animation, variant, camera, plate) <
           std::tie(other.animation, other.variant, other.camera, other.plate);
  }
};

/// The frame that shows the end of a clip, if frame 1 shows its start.
int last_frame_of(double seconds, double fps);

}  // namespace glint
