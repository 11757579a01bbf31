#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>

namespace glint {

/// Asks for huge pages for those parts of a block that fill one. The system may decline.
void advise_huge_pages(void* start, std::size_t bytes);

/// Huge pages speed up scattered reads. But a virtual machine may have handed its free ones back to the host,
/// and then a first write costs several times as much. So what is only streamed through goes on small pages.
enum class Pages { small, huge };

/// Zeroed memory on a cache line's boundary. Large blocks are untouched until used. Throws std::bad_alloc.
void* allocate_zeroed(std::size_t bytes, Pages pages);
void release_zeroed(void* memory);

/// Has the system provide the pages of a block at once, which is quicker than by one fault each. It may
/// decline.
void request_pages(std::span<std::byte> block);

/// Hands the memory of a large block back to the system, ahead of its release. Its contents are lost.
void discard_pages(std::span<std::byte> block);

/// Hands back the holes that freed blocks have left, which cannot serve a large one.
void trim_heap();

/// The most physical memory that this process has held.
std::uint64_t peak_memory_bytes();

/// A fixed-size array of plain values in memory from allocate_zeroed.
template <typename T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(std::size_t size, Pages pages = Pages::huge)
      : values_(static_cast<T*>(allocate_zeroed(size * sizeof(T), pages))), size_(size) {}

  std::size_t size() const { return size_; }
  T* data() { return values_.get(); }
  const T* data() const { return values_.get(); }
  T& operator[](std::size_t index) { return data()[index]; }
  const T& operator[](std::size_t index) const { return data()[index]; }
  std::span<T> span() { return {data(), size_}; }

 private:
  struct Release {
    void operator()(T* values) const { release_zeroed(values); }
  };

  std::unique_ptr<T, Release> values_;
  std::size_t size_ = 0;
};

}  // namespace glint
