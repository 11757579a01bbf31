#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <vector>

#include "base/huge_pages.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"

namespace glint {

/// For each index below `count`, the lowest index with the same key. key_of(index) returns a std::array of
/// unsigned integers. The threads race, but each slot ends at a minimum, so the result is always the same.
template <typename KeyOf>
std::vector<std::uint32_t> first_equal(std::size_t count, const KeyOf& key_of) {
  constexpr std::size_t chunk = 1 << 15;
  constexpr std::size_t lookahead = 16;  // Hides the cache misses of the table.
  const std::size_t mask = std::bit_ceil(count + count / 2 + 1) - 1;
  Buffer<std::uint32_t> table(mask + 1);  // One more than an index; 0 is free.
  std::vector<std::uint32_t> slots;
  resize_on_huge_pages(slots, count);

  const auto home_of = [&](std::size_t index) {
    std::uint64_t hash = 0;
    for (const std::uint64_t word : key_of(index)) {
      hash = (hash ^ word ^ (word >> 32)) * 0x9E3779B97F4A7C15;  // 2^64 over the golden ratio.
      hash ^= hash >> 32;
    }
    return static_cast<std::uint32_t>(hash & mask);
  };
  const auto insert = [&](std::size_t index, std::size_t slot) {
    const auto mine = static_cast<std::uint32_t>(index + 1);
    for (;; slot = (slot + 1) & mask) {
      const std::atomic_ref<std::uint32_t> entry(table[slot]);
      std::uint32_t held = entry.load(std::memory_order_relaxed);
      while (held == 0 || key_of(held - 1) == key_of(index)) {
        if ((held != 0 && held < mine) ||
            entry.compare_exchange_weak(held, mine, std::memory_order_relaxed)) {
          return static_cast<std::uint32_t>(slot);
        }
      }
    }
  };

  parallel_chunks(count, chunk, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) slots[i] = home_of(i);
    for (std::size_t i = begin; i < end; ++i) {
      if (i + lookahead < end) __builtin_prefetch(&table[slots[i + lookahead]]);
      slots[i] = insert(i, slots[i]);
    }
  });
  parallel_chunks(count, chunk, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) slots[i] = table[slots[i]] - 1;
  });
  return slots;
}

/// Turns the result of first_equal into numbers 0, 1, 2... for the distinct keys, in order of appearance.
/// Returns the first index of each.
inline std::vector<std::uint32_t> number_distinct(std::vector<std::uint32_t>& firsts) {
  std::vector<std::uint32_t> distinct;
  reserve_on_huge_pages(distinct, firsts.size());
  for (std::uint32_t i = 0; i < firsts.size(); ++i) {
    if (firsts[i] == i) {
      firsts[i] = static_cast<std::uint32_t>(distinct.size());
      distinct.push_back(i);
    } else {
      firsts[i] = firsts[firsts[i]];
    }
  }
  return distinct;
}

}  // namespace glint
