#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace glint {

/// What this process's control groups allow, in version 1 or 2. Each is the least on the way up to the root.
struct ContainerLimits {
  std::optional<int> cpus;  ///< Rounded up.
  std::optional<std::uint64_t> memory_bytes;

  /// Reads proc/ and sys/ below `root`. What is missing or malformed sets no limit.
  static ContainerLimits read(const std::filesystem::path& root);
};

/// Read once, below $GLINT_SYSTEM_ROOT if that is set.
const ContainerLimits& container_limits();

/// The machine's memory, or what the container allows if that is less.
std::uint64_t usable_memory_bytes();

}  // namespace glint
