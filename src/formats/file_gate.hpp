#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/warnings.hpp"

namespace glint {

/// What the user says of the files that models name. The first two are those of LoadOptions.
struct FileAccess {
  std::vector<std::filesystem::path> allow;
  bool allow_missing = true;
  /// Whether the model came from standard input, and so has no folder of its own. What it names is
  /// looked for from the current folder, and then from the allowed ones.
  bool piped = false;

  /// Warns that `lack` is made up for as `remedy` says, or throws Error if nothing may be missing.
  void report_missing(const std::string& lack, std::string_view remedy, const Warn& warn) const;
};

/// The one way in which a model, which may be a stranger's, opens other files. Where a path leads after its
/// links decides. What is refused looks just like what does not exist.
class FileGate {
 public:
  enum class Kind {
    data,        ///< In or below the model's folder, or an allowed one.
    appearance,  ///< An image or a material library, which may also be in a neighbour such as ../textures.
  };
  struct Found {
    std::filesystem::path name;    ///< For messages, and to look beside. It may be a link.
    std::filesystem::path target;  ///< The file itself, by a path with no link that the model chose.
  };

  /// `folder` is the model's.
  FileGate(std::filesystem::path folder, const FileAccess& access);

  /// The regular file that a file in `folder` names. Backslashes and another letter case are accepted, and
  /// a path from another machine loses folders from its front until the rest is found.
  std::optional<Found> find(std::string_view reference, const std::filesystem::path& folder, Kind kind) const;
  /// The same, but the path must fit as a whole.
  std::optional<Found> find_whole(std::string_view reference, const std::filesystem::path& folder,
                                  Kind kind) const;
  /// Whether the entry of this name is, or leads to, a file of Kind::data.
  bool admits(const std::filesystem::path& file) const;

  /// The file's bytes, or its first `most`. Throws Error.
  std::string read(const Found& file, std::size_t most = std::string::npos);
  /// All that were read, each once.
  const std::vector<std::filesystem::path>& files() const { return files_; }

  /// Whether a neighbour of the model's folder that has this name may hold files of Kind::appearance.
  static bool is_for_appearance(std::string_view folder_name);

  /// Says that find() gave nothing. `what` is such as "the texture".
  static std::string not_found(std::string_view what, std::string_view reference);

 private:
  std::optional<Found> search(std::string_view reference, const std::filesystem::path& folder, Kind kind,
                              bool may_shorten) const;
  std::optional<Found> follow(std::filesystem::path path, Kind kind) const;
  bool is_within_bounds(const std::filesystem::path& real, Kind kind) const;
  std::filesystem::path as_user_names(const std::filesystem::path& real) const;

  std::filesystem::path folder_;
  /// These two have no links.
  std::filesystem::path real_folder_;
  std::vector<std::filesystem::path> allowed_;
  bool piped_;
  std::vector<std::filesystem::path> files_;
};

}  // namespace glint
