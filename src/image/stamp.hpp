#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "base/version.hpp"

namespace glint {

/// What a picture's file says of its making. BMP and PFM have no place for it.
struct Stamp {
  /// PNG and EXR hold `sampling` under this name. Other formats leave it out.
  static constexpr const char* sampling_key = "glint:sampling";

  std::string version{glint::version()};  ///< Empty for release 0.2, which recorded only the sampling.
  std::string fingerprint;                ///< Of the scene, its files and the settings, if it is a render.
  std::uint64_t samples = 0;              ///< Of all pixels together.
  int sampling = 0;                       ///< The revision, if it is path-traced.
  double fps = 0;                         ///< If it is a frame that waits to join a loop.
  double depth_unit = 0;                  ///< If its levels are depths: the length of one.
  std::optional<std::array<double, 3>> size;  ///< As SceneDescription::framed_size.

  /// One line of ASCII, such as "glint 0.3.0 (ray tracer; fingerprint 1a2b3c4d; samples 3686400)".
  std::string text() const;
};

/// Nothing if another program wrote the file.
std::optional<Stamp> find_stamp(std::string_view bytes);
/// The same. It reads only the file's two ends, and gives nothing if it cannot.
std::optional<Stamp> read_stamp(const std::filesystem::path& file);

}  // namespace glint
