#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "glint/image.hpp"
#include "glint/reader_program.hpp"

namespace glint {

/// Every limit that is set must hold. With none, the pixels must be equal.
struct Tolerances {
  /// A pixel differs if a channel is off by more levels than this. A level is 1/255 in any format.
  std::optional<double> max_diff;
  std::optional<double> max_pixels;  ///< How many may differ.
  std::optional<double> max_flip;    ///< Of the mean.
  std::optional<double> min_psnr;
  std::optional<double> min_ssim;
  bool max_pixels_is_percent = false;
};

/// A NaN or infinity against another value is an infinite difference.
struct Metrics {
  std::int64_t pixels = 0;
  std::int64_t differing_pixels = 0;
  double max_diff = 0;  ///< In levels.
  int max_diff_x = 0;   ///< The first pixel that has it, from the top left.
  int max_diff_y = 0;
  double rmse = 0;  ///< In levels.
  double psnr = 0;  ///< In decibels; infinite for equal images.
  double ssim = 1;
  double flip_mean = 0;
  double flip_max = 0;
};

struct Comparison {
  /// Empty if the sizes differ.
  std::optional<Metrics> metrics;
  /// One sentence for each reason to fail.
  std::vector<std::string> failures;
  /// If it fails by a usual mistake, such as a flip or a gamma, a sentence that says which.
  std::string likely_cause;

  bool passed() const { return failures.empty(); }
};

/// Compares two image files of any format that glint reads. Throws Error if one is unreadable.
Comparison compare(const std::filesystem::path& image, const std::filesystem::path& reference,
                   const Tolerances& tolerances = {});
/// The same for linear images in memory. Against a file of levels, one is encoded as sRGB.
Comparison compare(const Image& image, const std::filesystem::path& reference,
                   const Tolerances& tolerances = {});
Comparison compare(const std::filesystem::path& image, const Image& reference,
                   const Tolerances& tolerances = {});
Comparison compare(const Image& image, const Image& reference, const Tolerances& tolerances = {});

}  // namespace glint
