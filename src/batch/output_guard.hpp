#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

namespace glint {

enum class OutputKind {
  named_picture,  ///< The user chose its name or its folder, so it may replace anything.
  picture,        ///< It replaces only a picture of glint's.
  statistics,     ///< These four replace only their own kind.
  cameras,
  junit,
  report_page,
};

/// Whether `file` is an output of this kind from an earlier run.
bool is_earlier_output(const std::filesystem::path& file, OutputKind kind);

/// The one place that decides whether a run may write a file. No output may be a file that the run reads, or
/// another output, by any name or link. Threads may share it.
class OutputGuard {
 public:
  /// Notes the files that a scene, or the command itself, reads. Throws Error if one is an output.
  void add_inputs(const std::filesystem::path& reader, const std::vector<std::string>& files);
  bool knows_inputs_of(const std::filesystem::path& reader) const;
  bool is_read(const std::filesystem::path& file) const;

  /// Throws Error if the file may not be written, or cannot be. `insisting` is the argument of -o that would
  /// replace any picture. Streams are always allowed.
  void add_output(const std::filesystem::path& file, OutputKind kind, const std::string& insisting = {});
  /// For a run that writes its pictures again: they may be added anew, and count as glint's.
  void begin_round();

 private:
  struct Use {
    std::filesystem::path file, reader;
    OutputKind kind{};
    int round = 0;
  };
  using Uses = std::map<std::string, Use>;

  static const Use* find_use(const Uses& uses, const std::filesystem::path& file);
  static void add_use(Uses& uses, const Use& use);

  mutable std::mutex mutex_;
  Uses inputs_, outputs_;
  std::set<std::filesystem::path> readers_;
  int round_ = 0;
};

}  // namespace glint
