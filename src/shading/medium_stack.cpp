#include "shading/medium_stack.hpp"

#include <unordered_map>

namespace glint {

/// Equal stacks have one place. Which one depends on the order of the rays, so it must decide nothing.
struct MediumStack::List {
  std::vector<Entry> entries;
  std::unordered_map<std::uint64_t, std::uint32_t> places;
};

MediumStack::List& MediumStack::list() {
  thread_local List own;
  return own;
}

void MediumStack::forget_long_ones() {
  if (!list().entries.empty()) list() = {};
}

MediumStack MediumStack::listed(Entry entry) {
  auto& [entries, places] = list();
  const auto [place, is_new] = places.try_emplace(std::uint64_t{entry.outer} << 32 | entry.medium,
                                                  static_cast<std::uint32_t>(entries.size()));
  if (is_new) entries.push_back(entry);
  return MediumStack(first_long + place->second);
}

MediumStack::Entry MediumStack::listed_top() const { return list().entries[packed_ - first_long]; }

MediumStack MediumStack::under(const std::vector<std::uint32_t>& inner) const {
  MediumStack stack = *this;
  for (std::size_t i = inner.size(); i > 0; --i) stack = stack.entering(inner[i - 1]);
  return stack;
}

MediumStack MediumStack::leaving_outer(std::uint32_t medium) const {
  thread_local std::vector<std::uint32_t> inner;  // Spares each crossing an allocation.
  inner.clear();
  for (Entry entry = top(); entry.medium != 0; entry = MediumStack(entry.outer).top()) {
    if (entry.medium == medium) return MediumStack(entry.outer).under(inner);
    inner.push_back(entry.medium);
  }
  return *this;
}

MediumStack MediumStack::enclosed_by(std::uint32_t medium) const {
  std::vector<std::uint32_t> inner;
  for (Entry entry = top(); entry.medium != 0; entry = MediumStack(entry.outer).top())
    inner.push_back(entry.medium);
  return MediumStack(0).entering(medium).under(inner);
}

MediumStack MediumStack::shared_with(MediumStack other) const {
  std::vector<std::uint32_t> shared;
  for (Entry entry = top(); entry.medium != 0; entry = MediumStack(entry.outer).top()) {
    if (other.holds(entry.medium)) shared.push_back(entry.medium);
    other = other.leaving(entry.medium);
  }
  return MediumStack(0).under(shared);
}

}  // namespace glint
