#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "batch/bytes.hpp"
#include "batch/request.hpp"
#include "image/stamp.hpp"

namespace glint {

/// CRC-32: it notices accidents, not forgery.
std::uint32_t checksum(std::string_view bytes);

/// The options that change pixels, for people to read too.
std::string options_text(const BatchRequest& request);

/// Everything that a scene's pixels depend on. Tiles may be put together only if their fingerprints match.
class Fingerprint {
 public:
  Fingerprint() = default;
  /// Reads the files as they are now. Throws Error.
  Fingerprint(const BatchRequest& request, const std::vector<std::string>& source_files);

  /// That of one of the scene's several pictures.
  Fingerprint of(const Showing& showing) const;

  const std::vector<std::string>& files() const { return files_; }
  /// For the shot's pictures. It is the same whichever other passes and views the run makes.
  Stamp stamp(const Shot& shot, const RenderSettings& settings) const;
  /// The same, with all else that the picture says of the scene.
  Stamp stamp(const Shot& shot, const SceneDescription& scene) const;

  void pack(Packer& packer) const;
  /// How the packed fingerprint differs from this one, such as "cow.obj has changed"; empty if it does not.
  /// Another release may list the same options and files in another order.
  std::string difference_from(Unpacker& other, bool same_release = true) const;

 private:
  std::vector<std::string> picture_options_;
  std::optional<PixelArea> crop_;
  bool is_of_sheet_ = false;
  std::string options_;
  std::vector<std::string> files_;
  std::vector<std::uint32_t> file_checksums_;
};

/// For a file that holds all these pictures.
Stamp joint_stamp(const std::vector<Stamp>& parts);

}  // namespace glint
