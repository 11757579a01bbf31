#pragma once

#include "formats/pbrt/world.hpp"

namespace glint::pbrt {

/// What AttributeBegin saves.
struct GraphicsState {
  Transform transform;
  bool moves_start = true;  ///< False after ActiveTransform EndTime.
  int color_space = 0;
  Look look;
  /// What Attribute has given to the directives of each target.
  std::map<std::string, std::shared_ptr<const std::vector<Parameter>>> defaults;
};

/// The transform of Translate, Scale, Rotate, LookAt, Transform or ConcatTransform.
Transform transform_of(Context& context, const Statement& statement);

/// The textures, materials and media by their names.
class Definitions {
 public:
  enum class Kind { float_texture, color_texture, material, medium };

  /// One that is not defined yet is filled in when it is.
  Definition* find(Kind kind, const std::string& name, const Place& place);
  /// Earlier mentions keep what the name stood for then.
  Definition* define(Kind kind, Statement statement, const Transform& transform);
  Definition* add_unnamed(Statement statement);

  /// Version 3 gives a name back its meaning at the end of a block: pass what mark() gave at its start.
  std::size_t mark() const { return replaced_.size(); }
  void restore(std::size_t mark);

 private:
  void fill(Definition& definition, Statement statement);

  std::deque<Definition> all_;
  std::map<std::pair<Kind, std::string>, Definition*> names_;
  std::vector<std::pair<Definition**, Definition*>> replaced_;
};

}  // namespace glint::pbrt
