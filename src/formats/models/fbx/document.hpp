#pragma once

#include <deque>
#include <map>

#include "formats/models/fbx/records.hpp"
#include "formats/models/reader.hpp"

// The objects of an FBX file and their connections, alike for versions 6 and 7.
namespace glint::fbx {

using Properties = std::map<std::string_view, const Record*>;

struct Entity {
  struct Link {
    const Entity* entity;
    std::string_view property;  ///< Empty if the whole object is meant.
  };

  const Record* record;
  std::string_view kind;     ///< "Model", "Geometry", "Material"...
  std::string_view subkind;  ///< "Mesh", "LodGroup", "Skin"...
  std::string name;
  Properties own;
  const Properties* defaults = nullptr;
  std::vector<Link> sources, targets;  ///< What is connected to it, and what it is connected to, in order.

  /// An empty record if it has no such property.
  const Record& property(std::string_view key) const;
  double number(std::string_view key, double fallback) const { return property(key).number(fallback); }
  /// One number stands for three.
  Vec3 vector(std::string_view key, Vec3 fallback = {}) const;
  /// Of any subkind, if none is given.
  std::vector<const Entity*> sources_of(std::string_view source_kind,
                                        std::string_view source_subkind = {}) const;
};

class Document : public RecordFile {
 public:
  explicit Document(ModelFile& file);

  /// By the name that FBX 6 knows it by, such as "Model::Cube". Null if there is none.
  const Entity* find(std::string_view full_name) const;
  /// From the file's axes and unit to metres with y up.
  Transform to_world() const;

  std::deque<Entity> entities;
  /// Blender 2.8 and later put a physical material into the slots of Phong's, and have other habits.
  bool is_from_blender = false;

 private:
  Entity& add_entity(const Record& record, std::string_view kind, const std::string& id);
  void connect(const Record& record);

  std::map<std::string_view, Properties> templates_;
  std::map<std::string, Entity*> by_id_;
};

/// `value` as an index below `count`, if it is one.
inline std::optional<std::uint32_t> index_below(double value, std::size_t count) {
  if (value >= 0 && value < static_cast<double>(count)) return static_cast<std::uint32_t>(value);
  return std::nullopt;
}

}  // namespace glint::fbx
