#pragma once

#include "base/memory.hpp"

namespace glint {

/// container.reserve(count), on huge pages where the system allows. Filling a large string or vector
/// otherwise spends most of its time in page faults, above all in a virtual machine.
template <typename Container>
void reserve_on_huge_pages(Container& container, std::size_t count) {
  container.reserve(count);
  advise_huge_pages(container.data(), count * sizeof(typename Container::value_type));
}

/// container.resize(count), likewise.
template <typename Container>
void resize_on_huge_pages(Container& container, std::size_t count) {
  reserve_on_huge_pages(container, count);
  container.resize(count);
}

}  // namespace glint
