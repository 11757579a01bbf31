#include "formats/json/fields.hpp"

#include "base/fail.hpp"

namespace glint {

Fields::Fields(const Json& object) { add_layer(object); }

Fields::Fields(std::span<const Json* const> layers) {
  for (const Json* layer : layers) add_layer(*layer);
}

void Fields::add_layer(const Json& object) {
  if (!object.is(Json::Kind::object)) object.fail_expecting("an object");
  last_layer_ = &object;
  constexpr std::size_t keys_of_a_material = 48;
  known_.reserve(keys_of_a_material);
  members_.reserve(members_.size() + object.children.size());
  for (const Json& member : object.children) members_.push_back(&member);
}

bool Fields::is_known(std::string_view key) const {
  return std::find(known_.begin(), known_.end(), key) != known_.end();
}

template <typename Found>
void Fields::search(std::string_view key, const Found& found) {
  known_.emplace_back(key.data(), key.size());  // GCC copies a whole view by way of memory, and stalls.
  const Json* last = nullptr;
  for (const Json* member : members_) {
    if (*member->key != key) continue;
    const bool repeats = last != nullptr && last->parent == member->parent;
    if (repeats) member->object_to_key(fmt::format("the key {} is given twice", in_quotes(key)));
    found(member, repeats);
    last = member;
  }
}

std::vector<const Json*> Fields::find_all(std::string_view key) {
  std::vector<const Json*> all;
  search(key,
         [&](const Json* member, bool repeats) { (repeats ? all.back() : all.emplace_back()) = member; });
  return all;
}

const Json* Fields::find(std::string_view key) {
  const Json* last = nullptr;
  search(key, [&](const Json* member, bool /*repeats*/) { last = member; });
  return last;
}

const Json& Fields::require(std::string_view key) {
  const Json* value = find(key);
  if (value == nullptr) fail_missing({key});
  return *value;
}

std::pair<const Json*, const Json*> Fields::either(std::string_view first, std::string_view second) {
  const Json* a = find(first);
  const Json* b = find(second);
  if (a == nullptr || b == nullptr) return {a, b};
  const bool first_is_later = position(a) > position(b);
  if (a->source == b->source) {
    throw Error((first_is_later ? a : b)
                    ->about_key(fmt::format("give {} or {}, not both", in_quotes(first), in_quotes(second))));
  }
  return {first_is_later ? a : nullptr, first_is_later ? nullptr : b};
}

void Fields::read(std::string_view key, double& target, Range range) {
  if (const Json* value = find(key)) target = to_number(*value, range);
}

void Fields::read(std::string_view key, float& target, Range range) {
  if (const Json* value = find(key)) target = static_cast<float>(to_number(*value, range));
}

void Fields::read(std::string_view key, int& target, Range range) {
  if (const Json* value = find(key)) target = static_cast<int>(to_integer(*value, range));
}

void Fields::read(std::string_view key, bool& target) {
  if (const Json* value = find(key)) target = to_boolean(*value);
}

void Fields::read(std::string_view key, std::string& target) {
  if (const Json* value = find(key)) target = to_text(*value);
}

void Fields::read(std::string_view key, Vec3& target, Range range) {
  if (const Json* value = find(key)) target = to_vector(*value, range);
}

void Fields::read(std::string_view key, Color& target) {
  if (const Json* value = find(key)) target = to_color(*value);
}

void Fields::fail_missing(std::initializer_list<std::string_view> keys) const {
  std::string names;
  for (const std::string_view key : keys) {
    for (const Json* member : members_) {
      if (!is_known(*member->key) && is_misspelling(*member->key, key)) {
        throw Error(
            member->about_key("unknown key " + in_quotes(*member->key) + suggest(*member->key, {&key, 1})));
      }
    }
    names += (names.empty() ? "" : " or ") + in_quotes(key);
  }
  last_layer_->fail("missing key " + names);
}

void Fields::finish() const {
  for (const Json* member : members_) {
    const std::string& key = *member->key;
    if (is_known(key) || key == "name" || key == "comment" || key == "$schema") continue;
    std::vector<std::string_view> each_once;
    for (const std::string_view known : known_) {
      if (std::ranges::find(each_once, known) == each_once.end()) each_once.push_back(known);
    }
    member->object_to_key("unknown key " + in_quotes(key) + suggest(key, each_once));
  }
}

}  // namespace glint
