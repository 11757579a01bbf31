#pragma once

#include <memory>

#include "base/transform.hpp"

namespace glint {

/// A Transform whose copies take little room. Most objects of a large scene have the same one, or none.
class SharedTransform {
 public:
  SharedTransform() = default;
  SharedTransform(const Transform& transform) : value_(std::make_shared<const Transform>(transform)) {}

  const Transform& operator*() const { return value_ ? *value_ : identity(); }
  const Transform* operator->() const { return &**this; }

 private:
  static const Transform& identity();

  std::shared_ptr<const Transform> value_;
};

/// Whether one can stand for the other with no change to any result. Unlike ==, it tells -0 from 0.
bool is_same_bits(const Transform& a, const Transform& b);

}  // namespace glint
