#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace glint {

/// container.reserve(count), on huge pages where the system allows. Filling a large string or vector
/// otherwise spends most of its time in page faults, above all in a virtual machine.
template <typename Container>
void reserve_on_huge_pages(Container& container, std::size_t count) {
  container.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t alignment = std::size_t{2} << 20;
  void* start = container.data();
  std::size_t bytes = count * sizeof(typename Container::value_type);
  if (std::align(alignment, alignment, start, bytes) != nullptr) madvise(start, bytes, MADV_HUGEPAGE);
#endif
}

/// container.resize(count), likewise.
template <typename Container>
void resize_on_huge_pages(Container& container, std::size_t count) {
  reserve_on_huge_pages(container, count);
  container.resize(count);
}

}  // namespace glint
