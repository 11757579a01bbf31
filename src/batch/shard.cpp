#include "batch/shard.hpp"

#include "base/fail.hpp"
#include "base/number_text.hpp"

namespace glint {

Shard Shard::parse(std::string_view text) {
  const auto pair = integer_pair_from_text(text, "/");
  if (!pair || pair->first < 1 || pair->first > pair->second) {
    fail("expected I/N with I from 1 to N, such as 2/4, not \"{}\"", text);
  }
  return {pair->first, pair->second};
}

}  // namespace glint
