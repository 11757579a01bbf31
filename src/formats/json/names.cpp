#include "formats/json/names.hpp"

#include "base/fail.hpp"

namespace glint {

void Names::define(const Json& name, std::size_t index) {
  Definition& definition = definitions_[to_text(name)];
  if (definition.source == name.source) {
    name.object_to_key(fmt::format("there is already a {} named {}", kind_, in_quotes(*name.string)));
  }
  definition = {name.source, index};
}

std::size_t Names::look_up(const Json& name) const {
  const auto found = definitions_.find(to_text(name));
  if (found != definitions_.end()) return found->second.index;
  std::vector<std::string_view> known;
  known.reserve(definitions_.size());
  for (const auto& entry : definitions_) known.push_back(entry.first);
  name.fail(fmt::format("unknown {} {}{}", kind_, in_quotes(*name.string), suggest(*name.string, known)));
}

}  // namespace glint
