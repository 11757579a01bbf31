#include "compare/file_comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/files.hpp"
#include "base/parallel.hpp"
#include "compare/comparison.hpp"
#include "compare/likely_cause.hpp"
#include "compare/pictures.hpp"
#include "image/image_formats.hpp"
#include "image/planes.hpp"

namespace glint {
namespace {

class PlaneReader {
 public:
  void open(const ImageFile& file, bool picture_only) {
    file_ = &file;
    picture_only_ = picture_only;
    decode_from(0);
  }

  const ImagePlanes& planes() const { return planes_; }
  const std::vector<ImagePlane>& list() const { return planes_.list; }

  Bitmap take(std::size_t index) {
    if (planes_.list[index].bitmap.width == 0) decode_from(index);
    return std::exchange(planes_.list[index].bitmap, {});
  }

 private:
  void decode_from(std::size_t index) {
    planes_ = {};
    if (picture_only_) return planes_.add("", decode_bitmap(file_->bytes, file_->name));
    planes_ = decode_planes(file_->bytes, file_->name, index);
  }

  const ImageFile* file_ = nullptr;
  bool picture_only_ = false;
  ImagePlanes planes_;
};

/// Such as "frame 2 to frame 9, frame 12", for rising indices.
std::string plane_names(const std::vector<ImagePlane>& planes, const std::vector<std::size_t>& indices) {
  std::string text;
  for (std::size_t first = 0, last = 0; first < indices.size(); first = ++last) {
    while (last + 1 < indices.size() && indices[last + 1] == indices[last] + 1 &&
           planes[indices[last + 1]].name.starts_with("frame ")) {
      ++last;
    }
    text += (first > 0 ? ", " : "") + planes[indices[first]].name;
    if (last > first) text += " to " + planes[indices[last]].name;
  }
  return text;
}

void compare_timing(const ImagePlanes& image, const ImagePlanes& reference,
                    std::vector<std::string>& failures) {
  const auto is_animation = [](const ImagePlanes& file) {
    return file.list.size() > 1 && file.list[1].name == "frame 2";
  };
  if (!is_animation(image) || !is_animation(reference)) return;
  // Two formats round the same times differently. Adding up shows a pace that is off by less than a tick.
  const double rounding = (image.tick == reference.tick ? 0 : (image.tick + reference.tick) / 2) + 1e-7;
  double ahead = 0;
  for (std::size_t i = 0; i < std::min(image.list.size(), reference.list.size()); ++i) {
    const ImagePlane &ours = image.list[i], &theirs = reference.list[i];
    if (ours.name != theirs.name || std::abs(ahead += ours.seconds - theirs.seconds) <= rounding) continue;
    failures.push_back(fmt::format("the timing differs: {} lasts {:.4g} ms, and {:.4g} ms in the reference",
                                   ours.name, 1000 * ours.seconds, 1000 * theirs.seconds));
    break;
  }
  if (image.plays == reference.plays) return;
  const auto plays = [](int count) {
    return count == 0 ? "for ever" : count == 1 ? "once" : fmt::format("{} times", count);
  };
  failures.push_back(
      fmt::format("the image plays {}, and the reference {}", plays(image.plays), plays(reference.plays)));
}

ImageFile as_file(const Image& image, const std::string& name) {
  return {name, encode_image(image, name + ".exr")};
}

}  // namespace

ImageFile ImageFile::read(const std::filesystem::path& file) { return {file.string(), read_file(file)}; }

FileComparison compare_files(const ImageFile& image, const ImageFile& reference,
                             const CompareOptions& options) {
  std::array<PlaneReader, 2> readers;
  for_each_in_parallel(
      2, [&](std::size_t side) { readers[side].open(side == 0 ? image : reference, options.picture_only); });
  auto& [ours, theirs] = readers;
  // The pictures are partners whatever their formats call them.
  std::multimap<std::string, std::size_t> unmatched{{ours.list()[0].name, 0}};
  for (std::size_t i = 1; i < theirs.list().size(); ++i) unmatched.emplace(theirs.list()[i].name, i);

  FileComparison result;
  std::array<std::size_t, 2> shown{};
  std::vector<std::size_t> failed, ours_alone, theirs_alone;
  for (std::size_t i = 0; i < ours.list().size(); ++i) {
    const auto match = unmatched.extract(ours.list()[i].name);
    if (!match) {
      ours_alone.push_back(i);
      continue;
    }
    ImagePair pair(ours.take(i), theirs.take(match.mapped()));
    pair.ignore(options.ignored);
    Comparison comparison = compare_pair(pair, options.tolerances);
    const bool is_shown =
        failed.empty() && (i == 0 || !comparison.passed() ||
                           comparison.metrics->max_diff > result.comparison.metrics->max_diff);
    if (!comparison.passed()) failed.push_back(i);
    if (!is_shown) continue;
    result = {std::move(comparison), std::move(pair)};
    shown = {i, match.mapped()};
  }
  for (const auto& [name, index] : unmatched) theirs_alone.push_back(index);
  std::ranges::sort(theirs_alone);

  std::vector<std::string>& failures = result.comparison.failures;
  if (ours.list().size() > 1) {
    for (std::string& failure : failures) failure.insert(0, ours.list()[shown[0]].name + ": ");
  }
  if (failed.size() > 1) failures.push_back("these differ: " + plane_names(ours.list(), failed));
  if (!ours_alone.empty()) failures.push_back("only the image has " + plane_names(ours.list(), ours_alone));
  if (!theirs_alone.empty())
    failures.push_back("only the reference has " + plane_names(theirs.list(), theirs_alone));
  if (!failed.empty() && result.pair && result.pair->same_size())
    result.comparison.likely_cause = likely_cause(*result.pair);
  compare_timing(ours.planes(), theirs.planes(), failures);
  if (options.keep_pictures && (!failures.empty() || result.comparison.metrics->max_diff > 0)) {
    for (const int side : {0, 1}) result.previews[side] = preview_png(readers[side].take(shown[side]));
  }
  return result;
}

Comparison compare(const std::filesystem::path& image, const std::filesystem::path& reference,
                   const Tolerances& tolerances) {
  const ImageFile first = ImageFile::read(image);
  return compare_files(first, ImageFile::read(reference), {tolerances}).comparison;
}

Comparison compare(const Image& image, const std::filesystem::path& reference, const Tolerances& tolerances) {
  return compare_files(as_file(image, "the image"), ImageFile::read(reference), {tolerances}).comparison;
}

Comparison compare(const std::filesystem::path& image, const Image& reference, const Tolerances& tolerances) {
  return compare_files(ImageFile::read(image), as_file(reference, "the reference"), {tolerances}).comparison;
}

Comparison compare(const Image& image, const Image& reference, const Tolerances& tolerances) {
  return compare_files(as_file(image, "the image"), as_file(reference, "the reference"), {tolerances})
      .comparison;
}

}  // namespace glint
