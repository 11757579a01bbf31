#include "base/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <new>
#include <string>

namespace glint {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20;

/// Gives advice on those pages of this size that lie wholly within the block.
void advise_pages(std::span<std::byte> block, std::size_t page, int advice) {
  void* start = block.data();
  std::size_t bytes = block.size();
  if (std::align(page, page, start, bytes) != nullptr) madvise(start, bytes / page * page, advice);
}

}  // namespace

void advise_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  advise_pages({static_cast<std::byte*>(start), bytes}, huge_page, MADV_HUGEPAGE);
#endif
}

void* allocate_zeroed(std::size_t bytes, Pages pages) {
  // Clearing one huge page costs less than faulting in half of it piecemeal.
  const bool huge = pages == Pages::huge && bytes >= huge_page / 2;
  const std::size_t alignment = huge ? huge_page : cache_line, on_huge_pages = bytes + huge_page / 2;
  bytes = (bytes + alignment - 1) / alignment * alignment;
  // calloc, unlike aligned_alloc and memset, leaves fresh pages untouched.
  std::size_t space = bytes + alignment;
  auto** block = static_cast<void**>(std::calloc(space + sizeof(void*), 1));
  if (block == nullptr) throw std::bad_alloc();
  void* memory = block + 1;
  std::align(alignment, bytes, memory, space);
  static_cast<void**>(memory)[-1] = block;
  if (huge) advise_huge_pages(memory, std::min(bytes, on_huge_pages));
  return memory;
}

void release_zeroed(void* memory) {
  if (memory != nullptr) std::free(static_cast<void**>(memory)[-1]);
}

void request_pages([[maybe_unused]] std::span<std::byte> block) {
#ifdef MADV_POPULATE_WRITE
  static const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  advise_pages(block, page, MADV_POPULATE_WRITE);
#endif
}

void discard_pages(std::span<std::byte> block) { advise_pages(block, huge_page, MADV_DONTNEED); }

void trim_heap() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::uint64_t peak_memory_bytes() {
  // On Linux, getrusage starts at the peak of the program that this one replaced, such as a large test
  // runner.
  std::ifstream status("/proc/self/status");
  std::uint64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:" && status >> kibibytes) return kibibytes * 1024;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;  // Linux counts in KiB.
}

}  // namespace glint
