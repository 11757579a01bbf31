#include "formats/json/settings.hpp"

#include "base/fail.hpp"
#include "formats/scanner.hpp"

namespace glint {
namespace {

/// {"base": "#ff0000"} says what ["base=#ff0000"] does.
SettingValue to_paints(const Json& object) {
  std::vector<std::string> paints;
  for (const Json& paint : object.children) {
    const Color color = paint.is(Json::Kind::string) ? Color{} : to_color(paint);
    paints.push_back(
        *paint.key + '=' +
        (paint.is(Json::Kind::string) ? *paint.string : fmt::format("{},{},{}", color.x, color.y, color.z)));
  }
  return paints;
}

Statement to_statement(const Json& value, const SettingRow& row) {
  const JsonSource& source = *value.source;
  const bool is_structure =
      row.type.has(Form::structure) &&
      (value.is(Json::Kind::object) || row.type.forms == types::of(Form::structure).forms);
  return {.row = &row,
          .value = !is_structure               ? to_value(value, row.type)
                   : row.type.has(Form::texts) ? to_paints(value)
                                               : SettingValue(true),
          .place = source.message_at(value.place, value.pointer(), ""),
          .origin = source.is_override ? Origin::edit : Origin::file,
          .source = &source,
          .is_lenient = source.lenient != nullptr};
}

void read_block(Fields& fields, std::string_view block, const Statements& options,
                std::vector<Statement>& found) {
  std::vector<std::pair<const Json*, const SettingRow*>> given;
  for (const SettingRow& row : setting_table()) {
    const Json* value = row.block() == block ? fields.find(row.key()) : nullptr;
    if (value != nullptr && (value->source->is_override || options.find(row.pointer) == nullptr))
      given.emplace_back(value, &row);
  }
  fields.finish();
  std::ranges::sort(given, {}, [&](const auto& each) { return fields.position(each.first); });
  for (const auto& [value, row] : given) {
    found.push_back(to_statement(*value, *row));
    const bool is_block = std::ranges::count(setting_table(), row->pointer, &SettingRow::block) > 0;
    if (!is_block || (value->is(Json::Kind::boolean) && row->type.has(Form::boolean))) continue;
    // The blocks that are no part of the scene themselves are joined from all files, key by key.
    Fields inner(row->target.store == nullptr ? fields.find_all(row->key()) : std::vector{value});
    read_block(inner, row->pointer, options, found);
  }
}

double to_percentage(const Json& value) {
  const std::string_view text = *value.string;
  Scanner scanner(text.substr(0, text.size() - 1), "");
  const std::optional<double> number = scanner.try_number();
  if (!text.ends_with('%') || !number || std::isnan(*number) || scanner.more()) {
    value.fail_expecting("a count, or a share such as \"0.1%\"");
  }
  require_in_range(value, *number, {0, 100});
  return *number;
}

}  // namespace

Statements read_settings(Fields& scene, const Statements& options, const Warn& warn) {
  std::vector<Statement> found(options.all().begin(), options.all().end());
  read_block(scene, "", options, found);
  Statements settings;
  for (const Origin origin : {Origin::file, Origin::option, Origin::edit}) {
    for (const Statement& statement : found) {
      if (statement.origin == origin) settings.add(statement, warn);
    }
  }
  return settings;
}

Statements read_model_choices(Fields& mesh) {
  Statements choices;
  for (const std::string_view pointer : {"/animation", "/variant", "/plate"}) {
    const Json* value = mesh.find(pointer.substr(1));
    if (value != nullptr) choices.add(to_statement(*value, setting_row(pointer)), {});
  }
  return choices;
}

std::vector<PixelArea> read_ignored_areas(Fields& fields) {
  const Json* list = fields.find("ignore");
  if (list == nullptr) return {};
  std::vector<PixelArea> areas;
  for (const Json& area : list->is(Json::Kind::string) ? std::span(list, 1) : to_list(*list)) {
    if (!area.is(Json::Kind::string)) area.fail_expecting("an area such as \"10,20,64x48\"");
    try {
      areas.push_back(PixelArea::parse(*area.string));
    } catch (const Error& error) {
      area.fail(error.what());
    }
  }
  return areas;
}

Tolerances read_tolerances(Fields& fields) {
  Tolerances tolerances;
  const auto read = [&](std::string_view key, std::optional<double>& target, Range range) {
    if (const Json* value = fields.find(key)) target = to_number(*value, range);
  };
  read("max_diff", tolerances.max_diff, ranges::not_negative);
  read("max_flip", tolerances.max_flip, ranges::unit);
  read("min_psnr", tolerances.min_psnr, ranges::not_negative);
  read("min_ssim", tolerances.min_ssim, {-1, 1});
  if (const Json* pixels = fields.find("max_pixels")) {
    tolerances.max_pixels_is_percent = pixels->is(Json::Kind::string);
    tolerances.max_pixels = tolerances.max_pixels_is_percent
                                ? to_percentage(*pixels)
                                : static_cast<double>(to_integer(*pixels, {0, 1e15}));
  }
  fields.finish();
  return tolerances;
}

}  // namespace glint
