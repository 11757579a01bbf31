#pragma once

#include <deque>
#include <span>

#include "formats/json/value.hpp"

namespace glint {

/// The JSON of a scene: its file with the overrides applied, and every file that it includes. Its `objects`
/// lists are left unread.
class SceneDocument {
 public:
  using Mention = std::pair<const Json*, std::filesystem::path>;

  /// `text` is the decoded content of `file`. Throws Error.
  SceneDocument(std::string text, const std::filesystem::path& file, std::span<const std::string> overrides,
                Warn warn);
  SceneDocument(const SceneDocument&) = delete;
  SceneDocument& operator=(const SceneDocument&) = delete;

  /// The top-level object of each file. A file follows those that it includes, so the scene's own is last.
  std::span<const Json* const> layers() const { return layers_; }
  /// Canonical paths.
  const std::vector<std::filesystem::path>& included_files() const { return included_; }
  /// The included scenes of Mitsuba and pbrt, which are left unread, and the values that name them.
  const std::vector<Mention>& other_renderers_scenes() const { return other_scenes_; }
  /// Whether it has no version, and its own file nothing but the course's keys.
  bool is_of_the_course() const { return is_of_the_course_; }
  /// Throws Error if the file has keys that mean something, but none of these: it is another program's.
  void require_one_of(std::span<const std::string_view> scene_keys) const;
  /// Frees the text, after which nothing that is unread can be read.
  void release_text();

 private:
  Json& parse_file(std::string text, const std::filesystem::path& file);
  void add_with_includes(Json& root, JsonSource& source, bool strict);
  void include(const Json& reference, bool strict);

  Warn warn_;
  std::deque<JsonSource> sources_;
  std::deque<Json> roots_;
  std::vector<const Json*> layers_;
  std::vector<std::filesystem::path> included_, open_files_;
  std::vector<Mention> other_scenes_;
  std::vector<std::string_view> own_keys_;  ///< Of the file itself, without overrides.
  bool is_of_the_course_ = false;
};

}  // namespace glint
