// The host's side: it finds the helper, and keeps those that have done well for further jobs, since starting
// one takes longer than reading a small file.
#include "base/isolation.hpp"

#include <unistd.h>

#include <atomic>
#include <map>
#include <mutex>
#include <vector>

#include "base/fail.hpp"
#include "base/reader_place.hpp"
#include "base/reader_process.hpp"
#include "glint/reader_program.hpp"

namespace glint {
namespace {

std::atomic<int> isolation_waivers;

class ReaderPool {
 public:
  void set_program(const std::filesystem::path& file) {
    const std::lock_guard lock(mutex_);
    program_ = file;
    idle_.clear();
  }

  /// The one that was used last, which may still have the input. Null if there is none.
  std::unique_ptr<ReaderProcess> take_idle(std::string_view program) {
    const std::lock_guard lock(mutex_);
    auto& idle = idle_[std::string(program)];
    std::erase_if(idle, [](const auto& reader) { return !reader->is_running(); });
    if (idle.empty()) return nullptr;
    std::unique_ptr<ReaderProcess> reader = std::move(idle.back());
    idle.pop_back();
    return reader;
  }

  void give_back(std::string_view program, std::unique_ptr<ReaderProcess> reader) {
    const std::lock_guard lock(mutex_);
    idle_[std::string(program)].push_back(std::move(reader));
  }

  /// All helpers lie beside the main one. Empty if this one is not there.
  std::filesystem::path find(std::string_view program) {
    std::error_code ignored;
    const std::filesystem::path home = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
    std::unique_lock lock(mutex_);
    const std::array places{program_, home / reader_from_build_folder, home / reader_from_installed_programs};
    lock.unlock();
    for (std::filesystem::path place : places) {
      if (program != main_helper) place.replace_filename(program);
      if (place.is_absolute() && access(place.c_str(), X_OK) == 0) return place;
    }
    return {};
  }

 private:
  std::mutex mutex_;
  std::filesystem::path program_;
  std::map<std::string, std::vector<std::unique_ptr<ReaderProcess>>> idle_;
};

ReaderPool& reader_pool() {
  static ReaderPool pool;
  return pool;
}

}  // namespace

void set_reader_program(const std::filesystem::path& file) {
  std::error_code ignored;
  reader_pool().set_program(std::filesystem::absolute(file, ignored));
}

std::uint64_t new_input_id() {
  static std::atomic<std::uint64_t> last;
  return ++last;
}

std::string failure_of(std::string_view library, const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const std::bad_alloc&) {
    return fmt::format("{} asked for more memory than such a file can need", library);
  } catch (const std::exception& error) {
    return *error.what() != 0 ? error.what() : fmt::format("{} cannot read it", library);
  }
}

bool has_helper(std::string_view program) { return !reader_pool().find(program).empty(); }

void fail_without_helper(std::string_view program, std::string_view packages) {
  fail("this glint has no {} for such files; install {}, and build again", program, packages);
}

void run_job(const Isolation& isolation, std::string_view program, std::string_view name,
             const std::function<void(Packer&)>& send, const std::function<void(Unpacker&)>& receive,
             const std::function<void()>& work_here) {
  // A helper that has failed in any way is not used again.
  const auto is_done_by = [&](std::unique_ptr<ReaderProcess> reader) {
    if (!reader || !reader->run(isolation, name, send, receive)) return false;
    reader_pool().give_back(program, std::move(reader));
    return true;
  };
  if (isolation_waivers == 0 || program != main_helper) {
    try {
      if (is_done_by(reader_pool().take_idle(program))) return;
    } catch (const ReaderCrashed&) {  // NOLINT(bugprone-empty-catch)
      // It may have been retiring, or have been harmed by an earlier file. Only a new one's crash counts.
    }
    const std::filesystem::path file = reader_pool().find(program);
    if (!file.empty() && is_done_by(ReaderProcess::start(file))) return;
  }
  // Without a helper, a good file is still worth reading.
  if (const std::string failure = failure_of(isolation.library, work_here); !failure.empty())
    throw Error(failure);
}

NoIsolation::NoIsolation() { ++isolation_waivers; }

NoIsolation::~NoIsolation() { --isolation_waivers; }

}  // namespace glint
