// Makes the JSON schema of scenes from the tables of keys, and from structure.json for what has no table.
#include <iostream>
#include <nlohmann/json.hpp>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "scene/material.hpp"
#include "settings/table.hpp"

namespace glint {
namespace {

using Schema = nlohmann::ordered_json;

Schema reference(std::string_view definition) {
  return {{"$ref", fmt::format("#/definitions/{}", definition)}};
}

/// Whole numbers get no fraction, and floats no digits beyond their own.
Schema number_json(double number) {
  const auto single = static_cast<float>(number);
  return Schema::parse(single == number && std::abs(number) < 1 ? fmt::format("{}", single)
                                                                : fmt::format("{}", number));
}

Schema value_json(const SettingValue& value) {
  if (const auto* truth = std::get_if<bool>(&value)) return *truth;
  if (const auto* number = std::get_if<double>(&value)) return number_json(*number);
  if (const auto* text = std::get_if<std::string>(&value)) return *text;
  Schema list = Schema::array();
  for (const double number : std::get<std::vector<double>>(value)) list.push_back(number_json(number));
  return list;
}

Schema ranged(const char* type, const Range& range) {
  Schema schema{{"type", type}};
  if (range.min > Range{}.min)
    schema[range.excludes_min ? "exclusiveMinimum" : "minimum"] = number_json(range.min);
  if (range.max < Range{}.max)
    schema[range.excludes_max ? "exclusiveMaximum" : "maximum"] = number_json(range.max);
  return schema;
}

Schema schema_of(const ValueType& type, std::string_view help) {
  Schema forms = Schema::array();
  const auto add = [&](Form form, const Schema& schema) {
    if (type.has(form)) forms.push_back(schema);
  };
  const auto numbers = [&](int count) {
    return Schema{
        {"type", "array"}, {"items", ranged("number", type.range)}, {"minItems", count}, {"maxItems", count}};
  };
  add(Form::boolean, {{"type", "boolean"}});
  add(Form::integer, ranged("integer", type.range));
  add(Form::either_end, {{"enum", {number_json(type.range.min), number_json(type.range.max)}}});
  add(Form::number, ranged("number", type.range));
  add(Form::choice, {{"enum", type.choice_names()}});
  add(Form::text, {{"type", "string"}});
  add(Form::texts, {{"type", "string"}});
  add(Form::texts, {{"type", "array"}, {"items", {{"type", "string"}}}});
  add(Form::pair, numbers(2));
  add(Form::angles, numbers(2));
  add(Form::angles, {{"type", "string"}, {"pattern", ","}});
  add(Form::vector, numbers(3));
  add(Form::direction, numbers(3));
  add(Form::matrix, {{"type", "array"},
                     {"items", {{"anyOf", {numbers(4), {{"type", "number"}}}}}},
                     {"minItems", 3},
                     {"maxItems", 16}});
  add(Form::color, reference("color"));
  add(Form::structure, reference(type.definition));
  Schema schema = forms.size() == 1 ? forms[0] : Schema{{"anyOf", forms}};
  if (!help.empty()) schema["description"] = help;
  return schema;
}

/// Any table of Keys fills its definition through this, as in add_key(root["definitions"]["material"], key).
void add_key(Schema& object, const Key& key) {
  object["properties"][std::string(key.name)] = schema_of(key.type, key.help);
  if (key.is_required) object["required"].push_back(key.name);
}

void add_settings(Schema& root) {
  for (const SettingRow& row : setting_table()) {
    Schema& block = row.block().empty()
                        ? root
                        : root["definitions"][std::string(setting_row(row.block()).type.definition)];
    add_key(block, {row.key(), row.type, row.help});
    if (const auto value = row.default_value())
      block["properties"][std::string(row.key())]["default"] = value_json(*value);
  }
}

/// What a key of a material may hold, by the type of its member, and its default if a scene can write that.
struct MaterialValue {
  using Kind = MaterialKey::Kind;

  ValueType type;
  std::optional<SettingValue> initial;

  MaterialValue(bool value, const MaterialKey& /*key*/) : type(types::boolean()), initial(value) {}
  MaterialValue(int value, const MaterialKey& key) : type(types::integer(key.range)), initial(value) {}
  MaterialValue(float value, const MaterialKey& key) : type(types::number(key.range)) {
    if (key.kind == Kind::index) type = type | types::choice({index_names.begin(), index_names.end()});
    if (key.range.holds(value)) initial = value;
  }
  MaterialValue(Color value, const MaterialKey& /*key*/)
      : type(types::color()), initial(SettingValue{value.x, value.y, value.z}) {}
  MaterialValue(ReflectionModel model, const MaterialKey& /*key*/)
      : type(types::choice(reflection_model_choices())), initial(std::string(traits_of(model).name)) {}
  template <NamedEnum Enum>
  MaterialValue(const Enum& value, const MaterialKey& /*key*/) {
    constexpr auto names = names_of(Enum());
    type = types::choice({names.begin(), names.end()});
    initial = std::string(names.at(static_cast<std::size_t>(value)));
  }
  MaterialValue(const MaterialPair& /*value*/, const MaterialKey& /*key*/)
      : type(types::structure("material_pair")) {}
  MaterialValue(const ComplexIndex& /*value*/, const MaterialKey& key)
      : type(types::choice(metal_choices()) | types::structure(key.name)) {}
  template <typename T>
  MaterialValue(const Textured<T>& value, const MaterialKey& key) : MaterialValue(value.value, key) {
    if (key.kind == Kind::map) initial.reset();
    type = (key.kind == Kind::map ? ValueType() : type) |
           types::structure(key.kind == Kind::field ? "field" : "texture");
  }
  template <typename T>
  MaterialValue(const std::optional<T>& /*absent*/, const MaterialKey& key)
      : type(MaterialValue(T(), key).type) {}
  /// Any other has a definition of the key's name.
  template <typename Structure>
  MaterialValue(const Structure& /*value*/, const MaterialKey& key) : type(types::structure(key.name)) {}
};

void add_material_keys(Schema& material) {
  for_each_material_key([&](auto member, const MaterialKey& key) {
    if (key.kind == MaterialKey::Kind::models_only) return;
    const MaterialValue value(MaterialDraft().*member, key);
    add_key(material, {key.name, value.type, key.help});
    if (value.initial) material["properties"][std::string(key.name)]["default"] = value_json(*value.initial);
  });
}

/// Refuses unknown keys, unless another definition is chosen to judge them.
void close_object(Schema& object) {
  if (!object.contains("properties") || object.contains("allOf")) return;
  object["type"] = "object";
  object["patternProperties"][R"(^(name|comment|\$schema)$)"] = true;
  object["additionalProperties"] = false;
}

/// One line a key of a scene.
std::string laid_out(const Schema& value, std::size_t indent, bool holds_keys) {
  std::string text;
  for (const auto& [key, member] : value.items()) {
    const bool opens = !holds_keys && member.is_object() &&
                       (key == "properties" || key == "definitions" || member.contains("properties"));
    text += fmt::format("{}{:{}}{}: {}", text.empty() ? "{\n" : ",\n", "", indent + 2, Schema(key).dump(),
                        opens ? laid_out(member, indent + 2, key == "properties") : member.dump());
  }
  return text + '\n' + std::string(indent, ' ') + '}';
}

std::string scene_schema(const std::string& structure) {
  Schema root = Schema::parse(structure);
  add_settings(root);
  add_material_keys(root["definitions"]["material"]);
  close_object(root);
  for (Schema& definition : root["definitions"]) close_object(definition);
  return laid_out(root, 0, false) + '\n';
}

}  // namespace
}  // namespace glint

int main(int argc, char** argv) try {
  if (argc != 4) glint::fail("usage: glint_schema_writer write|check STRUCTURE SCHEMA");
  const std::string schema = glint::scene_schema(glint::read_file(argv[2]));
  if (argv[1] == std::string_view("write")) glint::write_file(argv[3], schema);
  if (glint::read_file(argv[3]) != schema)
    glint::fail("{} is out of date; build the target `schema`", argv[3]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
