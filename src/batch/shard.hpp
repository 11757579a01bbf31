#pragma once

#include <string_view>
#include <utility>
#include <vector>

namespace glint {

/// One of `count` jobs that divide a list between them, taking its items in turn.
struct Shard {
  int number = 1;  ///< From 1 to `count`.
  int count = 1;

  /// Reads "I/N". Throws Error.
  static Shard parse(std::string_view text);

  bool takes(std::size_t item) const { return static_cast<int>(item % count) == number - 1; }

  template <typename Item>
  std::vector<Item> share_of(std::vector<Item> items) const {
    std::vector<Item> share;
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (takes(i)) share.push_back(std::move(items[i]));
    }
    return share;
  }
};

}  // namespace glint
