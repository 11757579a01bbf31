#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace glint {

struct ZipEntry {
  std::string name;
  std::uint64_t index = 0, size = 0;

  auto members() { return std::tie(name, index, size); }
};

// For run_isolated.
std::vector<ZipEntry> list_zip(std::string_view bytes);
std::string unzip_entry(std::string_view bytes, const ZipEntry& entry);

/// A ZIP file in memory, read by libzip in a process of its own.
class ZipArchive {
 public:
  /// `bytes` must outlive it. `name` is for messages. Throws Error.
  ZipArchive(std::string_view bytes, std::string name);

  /// Of the files, in the archive's order.
  const std::vector<std::string>& names() const { return names_; }

  /// The name of the file that a URI leads to from `folder`. Letter case, percent signs and the kind of slash
  /// may differ.
  std::optional<std::string> find(std::string_view uri, std::string_view folder = {}) const;

  /// Takes one of names(). Throws Error, also before all that was read would pass the limits.
  std::string read(const std::string& name);

  /// "archive: file", for messages.
  std::string place(const std::string& name) const { return name_ + ": " + name; }

 private:
  std::string_view bytes_;
  std::uint64_t input_id_;
  std::string name_;
  std::vector<std::string> names_;
  std::map<std::string, ZipEntry> entries_;
  std::map<std::string, std::string> names_by_key_;
  std::uint64_t unpacked_ = 0;
};

}  // namespace glint
