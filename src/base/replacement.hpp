#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

// What write_file is made of. All of it throws std::system_error.
namespace glint {

/// An open file.
class Descriptor {
 public:
  /// Takes the result of open(), and throws if that failed.
  explicit Descriptor(int number);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  int number() const { return number_; }

 private:
  int number_;
};

void write_all(int descriptor, std::string_view bytes);

/// A new file that takes the place of `target` once it is committed, and else vanishes. Where the file system
/// allows, it has no name while it is written, so that not even SIGKILL leaves it behind.
class Replacement {
 public:
  explicit Replacement(std::filesystem::path target);
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement();

  void commit(std::string_view bytes);

 private:
  /// Calls `create` with temporary names until it finds one free, and returns its result.
  template <typename Create>
  int take_name(const Create& create);
  void forget_name();

  std::filesystem::path target_, temporary_;
  std::optional<Descriptor> file_;
};

/// Removes the files of all uncommitted Replacements. It is for a signal handler that ends the process.
void remove_unfinished_files();

}  // namespace glint
