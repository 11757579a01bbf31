#pragma once

#include <map>

#include "batch/output_guard.hpp"
#include "batch/scene_files.hpp"
#include "batch/shot_loader.hpp"

namespace glint {

/// What a plan must know of its scenes before any is rendered. It loads each only if asked, and once.
class Lookahead {
 public:
  /// What a scene has several stills of.
  struct Offers {
    std::vector<std::string> variants, cameras, parts;
    /// As in Showing: for the scale at which all known scenes fit that ask for the same one.
    double window_height = 0;
  };

  /// A scene that is asked for alone is left in `loader`, where a run of one scene finds it. That loader
  /// gives its warnings; all other loading is silent.
  explicit Lookahead(ShotLoader& loader) : loader_(loader) {}

  /// Loads those that are not known yet, several at once.
  void load(const std::vector<std::filesystem::path>& scenes);
  /// The same, if the request leaves it to them to say which frames there are.
  void expect_frames_of(const std::vector<SceneFile>& scenes);

  /// 1 to 1 for a still, or a scene that cannot be loaded.
  FrameRange frames_of(const std::filesystem::path& scene);
  /// Nothing for one that has not been loaded.
  Offers offers_of(const std::filesystem::path& scene) const;
  /// Null if it cannot be loaded.
  const Fingerprint* fingerprint_of(const std::filesystem::path& scene);
  /// What the shot's picture will say. It has no fingerprint if the scene cannot be loaded.
  Stamp stamp_of(const Shot& shot);

  /// Tells the guard of all that the shots' scenes read. Throws Error as the guard does.
  void add_inputs(std::span<const Shot> shots, OutputGuard& guard);

 private:
  struct Facts {
    std::optional<Fingerprint> fingerprint;
    RenderSettings settings;
    FrameRange frames;
    Offers offers;
    /// If it asks for the same scale: the millimetres a pixel at which it fits, and what one of them is of
    /// the window's height.
    double pixel = 0, window_a_millimetre = 0;
  };

  static Facts facts_from(ShotLoader& loader, const std::filesystem::path& scene);
  static void measure_scale(ShotLoader& loader, const std::filesystem::path& scene, Facts& facts);
  const Facts& facts_of(const std::filesystem::path& scene);

  ShotLoader& loader_;
  std::map<std::filesystem::path, Facts> facts_;
};

/// Each once.
std::vector<std::filesystem::path> scenes_of(std::span<const Shot> shots);

}  // namespace glint
