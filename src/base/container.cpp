// The files are those of cgroups(7) and proc(5).
#include "base/container.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <vector>

#include "base/limits.hpp"
#include "base/number_text.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> split_at(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= text.size(); start += parts.back().size() + 1) {
    parts.emplace_back(text.substr(start, text.find(separator, start) - start));
  }
  return parts;
}

/// The system's files give no size, so read_file would find them empty.
std::vector<std::string> system_file_lines(const fs::path& file) {
  std::ifstream stream(file);
  std::vector<std::string> lines;
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

/// Nothing for "max" and -1, which mean no limit.
std::optional<std::uint64_t> limit_in(const fs::path& file, std::size_t word = 0) {
  const std::vector<std::string> lines = system_file_lines(file);
  const std::vector<std::string> words = split_at(lines.empty() ? "" : lines[0], ' ');
  const auto number = word < words.size() ? number_from_text<std::uint64_t>(words[word]) : std::nullopt;
  return number == 0U ? std::nullopt : number;
}

void tighten_by_group(const fs::path& group, bool version_2, ContainerLimits& found) {
  const auto quota = limit_in(group / (version_2 ? "cpu.max" : "cpu.cfs_quota_us"));
  const auto period = version_2 ? limit_in(group / "cpu.max", 1) : limit_in(group / "cpu.cfs_period_us");
  if (quota && period) {
    const std::uint64_t cpus = (*quota - 1) / *period + 1;
    found.cpus = static_cast<int>(std::min<std::uint64_t>(cpus, found.cpus.value_or(limits::threads)));
  }
  if (const auto bytes = limit_in(group / (version_2 ? "memory.max" : "memory.limit_in_bytes"))) {
    found.memory_bytes = std::min(*bytes, found.memory_bytes.value_or(*bytes));
  }
}

/// `mount` is "ID PARENT DEVICE ROOT POINT OPTIONS... - TYPE SOURCE CONTROLLERS", and `membership` is
/// "ID:CONTROLLERS:PATH", with no controllers in version 2.
void tighten_by_mount(const fs::path& root, const std::vector<std::string>& mount,
                      const std::string& membership, ContainerLimits& found) {
  const std::vector<std::string> fields = split_at(membership, ':');
  if (fields.size() < 3 || mount.size() < 10) return;
  const bool version_2 = fields[1].empty();
  if (mount[mount.size() - 3] != (version_2 ? "cgroup2" : "cgroup")) return;
  if (!version_2) {
    const std::vector<std::string> own = split_at(fields[1], ','), mounted = split_at(mount.back(), ',');
    const auto has = [&](const char* name) {
      return std::ranges::count(own, name) > 0 && std::ranges::count(mounted, name) > 0;
    };
    if (!has("cpu") && !has("memory")) return;
  }
  // A container is often shown just its own part of the tree.
  const fs::path path = membership.substr(fields[0].size() + fields[1].size() + 2);
  const fs::path below = path.lexically_relative(mount[3]);
  if (below.empty() || *below.begin() == "..") return;
  fs::path group = root / fs::path(mount[4]).relative_path();
  tighten_by_group(group, version_2, found);
  for (const fs::path& part : below) {
    if (part != ".") tighten_by_group(group /= part, version_2, found);
  }
}

}  // namespace

ContainerLimits ContainerLimits::read(const fs::path& root) {
  ContainerLimits found;
  const std::vector<std::string> memberships = system_file_lines(root / "proc/self/cgroup");
  for (const std::string& line : system_file_lines(root / "proc/self/mountinfo")) {
    if (line.find(" - cgroup") == std::string::npos) continue;
    const std::vector<std::string> mount = split_at(line, ' ');
    for (const std::string& membership : memberships) tighten_by_mount(root, mount, membership, found);
  }
  return found;
}

const ContainerLimits& container_limits() {
  static const ContainerLimits found = [] {
    const char* root = std::getenv("GLINT_SYSTEM_ROOT");
    return ContainerLimits::read(root != nullptr ? root : "/");
  }();
  return found;
}

std::uint64_t usable_memory_bytes() {
  const std::uint64_t installed = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  return std::min(installed, container_limits().memory_bytes.value_or(installed));
}

}  // namespace glint
