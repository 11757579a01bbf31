#include "formats/json/choices.hpp"

#include "base/fail.hpp"

namespace glint {
namespace {

std::string to_name_or_number(const Json& value) {
  if (value.is(Json::Kind::number)) return std::to_string(to_integer(value, {0, 1e9}));
  if (!value.is(Json::Kind::string) || value.string->empty()) value.fail_expecting("a name or a number");
  return *value.string;
}

[[noreturn]] void fail_unknown_choice(const Json& value, const std::vector<std::string>& known) {
  constexpr std::size_t most_named = 20;
  std::string list;
  for (std::size_t i = 0; i < std::min(known.size(), most_named); ++i) list += (i > 0 ? ", " : "") + known[i];
  value.fail(fmt::format("there is no {} {}; {}", *value.key, in_quotes(to_name_or_number(value)),
                         known.empty()               ? "no model here has any"
                         : known.size() > most_named ? "`glint check` lists them"
                                                     : "choose from " + list));
}

std::string numbered_name(std::size_t number, const std::string& name) {
  return name.empty() ? std::to_string(number) : fmt::format("{} ({})", in_quotes(name), number);
}

}  // namespace

RepertoireChoice read_choice(Fields& fields, RepertoireChoice choice) {
  if (const Json* value = fields.find("animation"); value != nullptr && value->is(Json::Kind::boolean)) {
    choice.animation = to_boolean(*value) ? std::optional(choice.animation.value_or("")) : std::nullopt;
  } else if (value != nullptr) {
    choice.animation = to_name_or_number(*value);
  }
  if (const Json* value = fields.find("variant")) choice.variant = to_name_or_number(*value);
  return choice;
}

RepertoireChoice read_scene_choice(Fields& fields, bool plays) {
  RepertoireChoice choice;
  if (fields.find("fps") != nullptr || plays) choice.animation = "";
  return read_choice(fields, choice);
}

void require_choice_in(Fields& fields, std::span<const Repertoire> repertoires) {
  const RepertoireChoice choice = read_choice(fields, {});
  bool has_clip = choice.animation.value_or("").empty();
  bool has_variant = choice.variant.empty();
  std::vector<std::string> clips, variants;
  for (const Repertoire& repertoire : repertoires) {
    has_clip = has_clip || !repertoire.find_clips(choice.animation.value_or("")).empty();
    has_variant = has_variant || repertoire.find_variant(choice.variant);
    for (std::size_t i = 0; i < repertoire.clips.size(); ++i)
      clips.push_back(numbered_name(i, repertoire.clips[i].name));
    for (std::size_t i = 0; i < repertoire.variants.size(); ++i)
      variants.push_back(numbered_name(i, repertoire.variants[i]));
  }
  if (!has_clip) fail_unknown_choice(fields.require("animation"), clips);
  if (!has_variant) fail_unknown_choice(fields.require("variant"), variants);
}

}  // namespace glint
