#pragma once

#include <memory>
#include <span>
#include <vector>

namespace glint {

/// A list that never changes, so that its copies share their items.
template <typename T>
class SharedList {
 public:
  SharedList() = default;
  SharedList(std::vector<T> items)
      : owner_(std::make_shared<const std::vector<T>>(std::move(items))), items_(*owner_) {}

  bool empty() const { return items_.empty(); }
  std::size_t size() const { return items_.size(); }
  const T* data() const { return items_.data(); }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size(); }
  const T& back() const { return items_.back(); }
  const T& operator[](std::size_t index) const { return items_[index]; }

 private:
  std::shared_ptr<const std::vector<T>> owner_;
  std::span<const T> items_;
};

}  // namespace glint
