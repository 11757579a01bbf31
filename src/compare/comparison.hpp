#pragma once

#include <string>
#include <vector>

#include "compare/image_pair.hpp"
#include "glint/compare.hpp"

namespace glint {

Comparison compare_pair(const ImagePair& pair, const Tolerances& tolerances);

struct MetricText {
  std::string label;
  std::string value;
};

/// The metrics as a person reads them.
std::vector<MetricText> describe_metrics(const Metrics& metrics);

}  // namespace glint
