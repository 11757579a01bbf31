#pragma once

#include <libdeflate.h>

#include <vector>

#include "support/packed.hpp"

namespace glint::testing {

using ZipEntries = std::vector<std::pair<std::string, std::string>>;

/// Stored without compression, as in PKWARE's APPNOTE. Each entry claims `more` bytes than it has.
inline std::string zip_of(const ZipEntries& entries, std::uint32_t more = 0) {
  const auto size = [](const std::string& bytes) { return static_cast<std::uint32_t>(bytes.size()); };
  std::string files, directory;
  for (const auto& [name, data] : entries) {
    const std::string fields =
        packed<std::uint16_t>({20, 0, 0, 0, 33}) +
        packed({libdeflate_crc32(0, data.data(), data.size()), size(data), size(data) + more}) +
        packed<std::uint16_t>({static_cast<std::uint16_t>(name.size()), 0});
    directory.append("PK\1\2\x14\3").append(fields).append(10, 0).append(packed({size(files)})).append(name);
    files.append("PK\3\4").append(fields).append(name).append(data);
  }
  const auto count = static_cast<std::uint16_t>(entries.size());
  return files + directory + "PK\5\6" + packed<std::uint16_t>({0, 0, count, count}) +
         packed({size(directory), size(files)}) + std::string(2, 0);
}

inline std::string replaced(std::string text, const std::string& old_text, const std::string& new_text) {
  return text.replace(text.find(old_text), old_text.size(), new_text);
}

}  // namespace glint::testing
