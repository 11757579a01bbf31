#pragma once

#include "base/warnings.hpp"
#include "scene/repertoire.hpp"
#include "settings/table.hpp"

namespace glint {

/// Who says something: a file, a typed option, --set, or one take of a renderer. The later wins.
enum class Origin { file, option, edit, take };

/// A checked value of a setting, and where it was given.
struct Statement {
  const SettingRow* row;
  SettingValue value;  ///< True stands for a structure.
  std::string place;   ///< What messages start with, as in "room.json:3:14: /camera/fov: ".
  Origin origin = Origin::option;
  /// Tells files and edits apart.
  const void* source = nullptr;
  /// Whether its file has no version, and so gets a warning for a key that does not belong.
  bool is_lenient = false;

  double number() const { return std::get<double>(value); }
  /// Of a choice, among its row's.
  std::size_t index() const { return row->type.index_of(std::get<std::string>(value)); }
  [[noreturn]] void fail(const std::string& message) const;
  /// For what cannot be obeyed. A stored file must still open, so there it is only a warning.
  void refuse(const std::string& message, const Warn& warn) const;
};

/// All that a scene's files, the options and the edits say of its settings: the last word on each, in order.
class Statements {
 public:
  enum class Block { camera, render, rest };

  Statements() = default;
  /// Checks the values, and names `file` in messages. Throws Error.
  Statements(const Settings& settings, const std::string& file, Origin origin = Origin::option);

  /// Warns if it overrules an option or an edit.
  void add(Statement statement, const Warn& warn);
  /// Forgets a setting, and those below it.
  void remove(std::string_view pointer);

  std::span<const Statement> all() const { return list_; }
  /// Null if nobody gave it.
  const Statement* find(std::string_view pointer) const;
  /// Also null if a later rival displaces it. One source may not give both.
  const Statement* find(std::string_view pointer, std::initializer_list<std::string_view> rivals,
                        const Warn& warn) const;
  /// Or else the table's default.
  SettingValue value(std::string_view pointer) const;
  /// Reports at the block that lacks it, of which something must have been said.
  [[noreturn]] void fail_missing(std::string_view pointer) const;

  /// Stores the settings of the block that are members of the scene.
  void apply(Block block, SceneDescription& scene) const;

  /// Of the image, or that of a model's usual one if that is more.
  int longer_side() const;

  /// What `animation`, `variant`, `plate` and `model_camera` ask of models. `choice` holds for those that are
  /// absent.
  RepertoireChoice choice_over(RepertoireChoice choice) const;
  /// Throws Error if they name what none of the models has.
  void require_choice_in(std::span<const Repertoire> repertoires, const Warn& warn) const;

 private:
  std::vector<Statement> list_;
};

/// Whether the JSON pointer is `outer`, or leads through it.
bool is_within(std::string_view pointer, std::string_view outer);

}  // namespace glint
