#include "batch/output_guard.hpp"

#include <sys/stat.h>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "image/stamp.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

/// Where the name leads, whether or not anything is there.
std::string place_key(const fs::path& file) {
  std::error_code error;
  const fs::path target = fs::absolute(link_target(file), error), place = fs::weakly_canonical(target, error);
  return error ? target : place;
}

/// The same for all hard links and mounts of a file. Empty if it is missing.
std::string inode_key(const fs::path& file) {
  struct stat status {};
  return stat(file.c_str(), &status) == 0 ? fmt::format("{}:{}", status.st_dev, status.st_ino) : "";
}

/// A link that leads nowhere is something: writing through it could make a file anywhere.
bool holds_nothing(const fs::path& file) {
  std::error_code ignored;
  return !fs::exists(fs::symlink_status(file, ignored)) || fs::file_size(file, ignored) == 0;
}

[[noreturn]] void refuse_to_overwrite(const fs::path& output, const fs::path& reader) {
  fail("{}: will not overwrite a file that {} reads; choose another output", output.string(),
       reader.empty() ? "this run" : reader.string());
}

}  // namespace

bool is_earlier_output(const fs::path& file, OutputKind kind) {
  std::error_code ignored;
  if (is_stream(file) || !fs::is_regular_file(file, ignored)) return false;
  if (kind <= OutputKind::picture) return read_stamp(file).has_value();
  std::string start = read_file(file, 4096);
  std::erase_if(start, [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); });
  const auto has = [&](std::string_view mark) { return start.find(mark) != std::string::npos; };
  if (kind == OutputKind::cameras) return start.starts_with(R"({"generator":"glint)");
  if (kind == OutputKind::junit) return has(R"(?><testsuitesname="glint")");
  if (kind == OutputKind::report_page) return has("default-src'none';img-srcdata:") && has("<title>glint");
  return start.starts_with(R"({"version":")") && has(R"("peak_memory_bytes":)") && start.ends_with('}');
}

const OutputGuard::Use* OutputGuard::find_use(const Uses& uses, const fs::path& file) {
  if (const auto use = uses.find(place_key(file)); use != uses.end()) return &use->second;
  // The number of a file that has been replaced may have gone to another.
  const auto use = uses.find(inode_key(file));
  std::error_code ignored;
  return use != uses.end() && fs::equivalent(file, use->second.file, ignored) ? &use->second : nullptr;
}

void OutputGuard::add_use(Uses& uses, const Use& use) {
  uses[place_key(use.file)] = uses[inode_key(use.file)] = use;
}

void OutputGuard::add_inputs(const fs::path& reader, const std::vector<std::string>& files) {
  const std::lock_guard lock(mutex_);
  readers_.insert(reader);
  for (const fs::path file : files) {
    if (const Use* output = find_use(outputs_, file)) refuse_to_overwrite(output->file, reader);
    add_use(inputs_, {file, reader});
  }
}

bool OutputGuard::knows_inputs_of(const fs::path& reader) const {
  const std::lock_guard lock(mutex_);
  return readers_.contains(reader);
}

bool OutputGuard::is_read(const fs::path& file) const {
  const std::lock_guard lock(mutex_);
  return find_use(inputs_, file) != nullptr;
}

void OutputGuard::add_output(const fs::path& file, OutputKind kind, const std::string& insisting) {
  if (kind != OutputKind::picture && is_stream(file)) return;
  const std::lock_guard lock(mutex_);
  if (const Use* input = find_use(inputs_, file)) refuse_to_overwrite(file, input->reader);
  const Use* earlier = find_use(outputs_, file);
  if (earlier != nullptr && (earlier->round == round_ || earlier->kind != kind)) {
    fail("{}: it is also the output {}; choose another name for one", file.string(), earlier->file.string());
  }
  require_writable(file);
  if (kind != OutputKind::named_picture && earlier == nullptr && !holds_nothing(file) &&
      !is_earlier_output(file, kind)) {
    if (kind == OutputKind::picture) {
      fail("{}: will not overwrite a file that does not say that glint wrote it; `-o {}` insists",
           file.string(), insisting);
    }
    fail("{}: will not overwrite a file that is not {} of glint's; delete it, or choose another name",
         file.string(),
         kind == OutputKind::statistics ? "statistics"
         : kind == OutputKind::cameras  ? "a list of cameras"
                                        : "a report");
  }
  add_use(outputs_, {file, {}, kind, round_});
}

void OutputGuard::begin_round() {
  const std::lock_guard lock(mutex_);
  ++round_;
}

}  // namespace glint
