#pragma once

#include <map>
#include <tuple>

#include "formats/json/value.hpp"
#include "formats/models/model.hpp"
#include "glint/scene.hpp"
#include "image/image_tags.hpp"

namespace glint {

struct VolumeFiles;

/// Reads each image and model that a scene names once, however often it is named.
class Assets {
 public:
  /// Adds what it reads to `files`.
  Assets(std::vector<std::string>& files, Warn warn) : files_(files), warn_(std::move(warn)) {}

  std::shared_ptr<const Photometry> photometry(const Json& reference);
  /// Only an image that `holds_colors` is converted from the colour space that its file names.
  std::shared_ptr<const Bitmap> bitmap(const Json& reference, bool holds_colors = true);
  std::shared_ptr<const Model> model(const Json& reference, const ModelOptions& options);
  std::shared_ptr<const Model> volume(const Json& reference, const VolumeFiles& files);
  /// A list, or the name of one of `arrays`. A row lasts only as long as its visit.
  std::size_t row_count(const Json& list) const;
  void for_each_row(const Json& list, const std::function<void(const Json&)>& visit) const;
  void warn(const std::string& message) const { warn_(message); }

  /// For a key, if it is given, that has no effect `why`: refuses an override, and warns once of a file's.
  void refuse_idle(const Json* value, std::string_view why) const;

  /// The scene's, for models that do not make their own.
  RepertoireChoice choice;
  FileAccess access;
  const Arrays* arrays = nullptr;
  int pixels = ModelOptions().pixels;
  /// Of the models that have been read, once for each file.
  std::vector<Repertoire> repertoires;

 private:
  struct StoredImage {
    ImageTags tags;
    std::shared_ptr<const Bitmap> values, colors;
  };

  /// Null if the value names none.
  const Array* array_of(const Json& value) const;

  std::vector<std::string>& files_;
  Warn warn_;
  std::map<std::string, std::shared_ptr<const Photometry>> photometries_;
  std::map<std::array<std::string, 4>, std::shared_ptr<const Model>> volumes_;
  std::map<std::tuple<std::string, bool, double, bool, RepertoireChoice>, std::shared_ptr<const Model>>
      models_;
  std::map<std::string, StoredImage> images_;
};

}  // namespace glint
