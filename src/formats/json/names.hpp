#pragma once

#include <map>

#include "formats/json/convert.hpp"

namespace glint {

/// The materials or groups of a scene, by name.
class Names {
 public:
  /// `kind` is for messages, as in "material".
  explicit Names(std::string_view kind) : kind_(kind) {}

  /// A later file's definition replaces an earlier file's; one file may not use a name twice.
  void define(const Json& name, std::size_t index);
  std::size_t look_up(const Json& name) const;

 private:
  struct Definition {
    const JsonSource* source;
    std::size_t index;
  };

  std::string_view kind_;
  std::map<std::string_view, Definition> definitions_;
};

}  // namespace glint
