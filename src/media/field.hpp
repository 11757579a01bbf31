#pragma once

#include <memory>
#include <vector>

#include "base/float_vector.hpp"

namespace glint {

class Grid;
struct Formula;

struct TransferStop {
  float value, density;
  Color color = Color::all(1);
};

/// A pattern that only a medium can have. It is one of these.
struct MediumField {
  std::shared_ptr<const Grid> grid;
  std::shared_ptr<const Formula> formula;
  std::vector<TransferStop> stops;  ///< By rising value. Beyond the ends, they hold.
};

}  // namespace glint
