#include "settings/statements.hpp"

#include "base/fail.hpp"
#include "base/spelling.hpp"

namespace glint {
namespace {

void warn_if_overruled(const Statement& loser, const Statement& winner, const Warn& warn) {
  if (loser.origin != Origin::file)
    warn(fmt::format("{}has no effect, as a later --set of {} wins", loser.place, winner.row->pointer));
}

std::string name_or_number(const Statement& statement) {
  const auto* name = std::get_if<std::string>(&statement.value);
  return name != nullptr ? *name : std::to_string(static_cast<int>(statement.number()));
}

[[noreturn]] void fail_unknown_choice(const Statement& choice, const std::vector<std::string>& known) {
  constexpr std::size_t most_named = 20;
  std::string list;
  for (std::size_t i = 0; i < std::min(known.size(), most_named); ++i) list += (i > 0 ? ", " : "") + known[i];
  choice.fail(fmt::format("there is no {} {}; {}", choice.row->flag.name.substr(2),
                          in_quotes(name_or_number(choice)),
                          known.empty()               ? "no model here has any"
                          : known.size() > most_named ? "`glint check` lists them"
                                                      : "choose from " + list));
}

std::string numbered_name(std::size_t number, const std::string& name) {
  return name.empty() ? std::to_string(number) : fmt::format("{} ({})", in_quotes(name), number);
}

}  // namespace

bool is_within(std::string_view pointer, std::string_view outer) {
  return pointer.starts_with(outer) && (pointer.size() == outer.size() || pointer[outer.size()] == '/');
}

void Statement::fail(const std::string& message) const { throw Error(place + message); }

void Statement::refuse(const std::string& message, const Warn& warn) const {
  origin == Origin::file ? warn(place + message) : fail(message);
}

Statements::Statements(const Settings& settings, const std::string& file, Origin origin) {
  for (const auto& [name, value] : settings) {
    const SettingRow& row = setting_row(name);
    Statement statement{&row, value,
                        fmt::format("{}: {}: ", file, row.flag.name.empty() ? name : row.flag.name), origin};
    try {
      statement.value = row.type.checked(value, row.key());
    } catch (const Error& error) {
      fail("{}: {}: {}", file, name, error.what());
    }
    add(std::move(statement), [&, &twice = name](const std::string& /*warning*/) {
      fail("{}: {} is given twice, with different values", file, twice);
    });
  }
}

void Statements::add(Statement statement, const Warn& warn) {
  if (const Statement* earlier = find(statement.row->pointer)) {
    if (earlier->value != statement.value) warn_if_overruled(*earlier, statement, warn);
    list_.erase(list_.begin() + (earlier - list_.data()));
  }
  list_.push_back(std::move(statement));
}

void Statements::remove(std::string_view pointer) {
  std::erase_if(list_, [&](const Statement& each) { return is_within(each.row->pointer, pointer); });
}

const Statement* Statements::find(std::string_view pointer) const {
  const auto found = std::ranges::find(list_, &setting_row(pointer), &Statement::row);
  return found == list_.end() ? nullptr : &*found;
}

const Statement* Statements::find(std::string_view pointer, std::initializer_list<std::string_view> rivals,
                                  const Warn& warn) const {
  const Statement* own = find(pointer);
  bool wins = own != nullptr;
  for (const std::string_view name : rivals) {
    const Statement* rival = own != nullptr ? find(name) : nullptr;
    if (rival == nullptr) continue;
    const auto [earlier, later] = std::minmax(own, rival);
    if (own->source == rival->source && own->origin == rival->origin) {
      later->fail(
          fmt::format("give {} or {}, not both", in_quotes(own->row->key()), in_quotes(rival->row->key())));
    }
    warn_if_overruled(*earlier, *later, warn);
    wins = wins && later == own;
  }
  return wins ? own : nullptr;
}

SettingValue Statements::value(std::string_view pointer) const {
  const Statement* given = find(pointer);
  return given != nullptr ? given->value : setting_row(pointer).default_value().value_or(false);
}

void Statements::fail_missing(std::string_view pointer) const {
  const SettingRow& row = setting_row(pointer);
  const auto first = std::ranges::find_if(
      list_, [&](const Statement& each) { return is_within(each.row->pointer, row.block()); });
  list_.at(first - list_.begin()).fail("missing key " + in_quotes(row.key()));
}

void Statements::apply(Block block, SceneDescription& scene) const {
  for (const Statement& statement : list_) {
    const SettingRow& row = *statement.row;
    const Block own = is_within(row.pointer, "/camera")   ? Block::camera
                      : is_within(row.pointer, "/render") ? Block::render
                                                          : Block::rest;
    if (own == block && row.target.store != nullptr) row.target.store(scene, statement.value, row.type);
  }
}

int Statements::longer_side() const {
  double side = 1280;
  for (const Statement* given : {find("/render/width"), find("/render/height")})
    side = std::max(side, given != nullptr ? given->number() : 0);
  return static_cast<int>(side);
}

RepertoireChoice Statements::choice_over(RepertoireChoice choice) const {
  if (const Statement* clip = find("/animation")) {
    const bool* plays = std::get_if<bool>(&clip->value);
    choice.animation = plays != nullptr ? choice.animation.value_or("") : name_or_number(*clip);
    if (plays != nullptr && !*plays) choice.animation.reset();
  }
  if (const Statement* variant = find("/variant")) choice.variant = name_or_number(*variant);
  if (const Statement* plate = find("/plate")) choice.plate = static_cast<std::size_t>(plate->number());
  if (const Statement* camera = find("/model_camera")) choice.camera = name_or_number(*camera);
  return choice;
}

void Statements::require_choice_in(std::span<const Repertoire> repertoires, const Warn& warn) const {
  const RepertoireChoice choice = choice_over({});
  bool has_clip = !choice.animation, has_variant = choice.variant.empty(), has_camera = choice.camera.empty();
  std::vector<std::string> clips, variants, cameras;
  std::size_t plates = 1;
  for (const Repertoire& repertoire : repertoires) {
    plates = std::max(plates, repertoire.plates);
    has_clip = has_clip || !repertoire.find_clips(choice.animation.value_or("")).empty();
    has_variant = has_variant || repertoire.find_variant(choice.variant);
    for (std::size_t i = 0; i < repertoire.clips.size(); ++i)
      clips.push_back(numbered_name(i, repertoire.clips[i].name));
    for (std::size_t i = 0; i < repertoire.variants.size(); ++i)
      variants.push_back(numbered_name(i, repertoire.variants[i]));
    has_camera = has_camera || repertoire.find_camera(choice.camera);
    for (std::size_t i = 0; i < repertoire.cameras.size(); ++i)
      cameras.push_back(numbered_name(i, repertoire.cameras[i]));
  }
  if (!has_clip && choice.animation != "") fail_unknown_choice(*find("/animation"), clips);
  if (!has_clip) find("/animation")->refuse("there is no animation to play", warn);
  if (!has_variant) fail_unknown_choice(*find("/variant"), variants);
  if (choice.plate > plates)
    find("/plate")->fail(fmt::format("there is no plate {}; the last is {}", choice.plate, plates));
  if (!has_camera) fail_unknown_choice(*find("/model_camera"), cameras);
}

}  // namespace glint
