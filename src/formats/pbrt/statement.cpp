#include "formats/pbrt/statement.hpp"

#include "base/fail.hpp"
#include "formats/scanner.hpp"

namespace glint::pbrt {

std::string Place::text() const { return fmt::format("{}:{}:{}", *file, line, column); }

void Place::fail(std::string_view cause) const { glint::fail("{}: {}", text(), cause); }

void Parameter::fail(std::string_view cause) const {
  place.fail(fmt::format("{} {}", quoted_word(name), cause));
}

std::span<const double> Parameter::exactly(std::size_t count) const {
  if (numbers.size() != count)
    fail(fmt::format("needs {} number{}, but has {}", count, count == 1 ? "" : "s", numbers.size()));
  return numbers;
}

const std::string& Parameter::word() const {
  if (words.size() != 1) fail(fmt::format("needs one string, but has {}", words.size()));
  return words[0];
}

const Parameter* Statement::find(std::string_view name, unsigned types) const {
  const auto found = std::find_if(parameters.rbegin(), parameters.rend(), [&](const Parameter& each) {
    return (each.type & types) != 0 && each.name == name;
  });
  if (found == parameters.rend()) return nullptr;
  found->is_read = true;
  return &*found;
}

const Parameter& Statement::require(std::string_view name, unsigned types) const {
  const Parameter* found = find(name, types);
  if (found == nullptr) place.fail(fmt::format("{} needs the parameter \"{}\"", quoted_word(kind()), name));
  return *found;
}

void Statement::ignore(std::initializer_list<std::string_view> names) const {
  for (const std::string_view name : names) find(name, ~0U);
}

double Statement::number(std::string_view name, double fallback, Range range) const {
  const Parameter* found = find(name, type::number);
  if (found == nullptr) return fallback;
  const double value = found->exactly(1)[0];
  if (!range.holds(value)) found->fail(range.fault(value));
  return value;
}

int Statement::integer(std::string_view name, int fallback, Range range) const {
  return static_cast<int>(number(name, fallback, range));
}

bool Statement::boolean(std::string_view name, bool fallback) const {
  const Parameter* found = find(name, type::boolean);
  return found != nullptr ? found->exactly(1)[0] != 0 : fallback;
}

std::string Statement::text(std::string_view name, std::string_view fallback) const {
  const Parameter* found = find(name, type::string);
  return found != nullptr ? found->word() : std::string(fallback);
}

Vec3 Statement::triple(std::string_view name, Vec3 fallback) const {
  const Parameter* found = find(name, type::triple);
  if (found == nullptr) return fallback;
  const auto values = found->exactly(3);
  return {values[0], values[1], values[2]};
}

}  // namespace glint::pbrt
