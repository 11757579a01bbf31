#include "formats/models/fbx/document.hpp"

#include "base/fail.hpp"
#include "formats/models/classic_material.hpp"

namespace glint::fbx {
namespace {

Properties properties_of(const Record& owner) {
  Properties properties;
  for (const char* list : {"Properties60", "Properties70"}) {
    for (const Record& property : owner[list].children) properties[property.text()] = &property;
  }
  return properties;
}

/// Text files write "Model::Cube", and binary ones "Cube", 0, 1, "Model".
std::string full_name_of(std::string_view written) {
  const std::size_t mark = written.find(std::string_view("\0\1", 2));
  if (mark == std::string_view::npos) return std::string(written);
  return fmt::format("{}::{}", written.substr(mark + 2), written.substr(0, mark));
}

void link(Entity& source, Entity& target, std::string_view property = {}) {
  target.sources.push_back({&source, property});
  source.targets.push_back({&target, property});
}

}  // namespace

const Record& Entity::property(std::string_view key) const {
  static const Record none;
  if (const auto found = own.find(key); found != own.end()) return *found->second;
  return defaults != nullptr && defaults->contains(key) ? *defaults->at(key) : none;
}

Vec3 Entity::vector(std::string_view key, Vec3 fallback) const {
  const std::vector<double>& values = property(key).numbers;
  if (values.empty()) return fallback;
  return values.size() < 3 ? Vec3::all(values[0]) : Vec3{values[0], values[1], values[2]};
}

std::vector<const Entity*> Entity::sources_of(std::string_view source_kind,
                                              std::string_view source_subkind) const {
  std::vector<const Entity*> found;
  for (const Link& source : sources) {
    if (source.property.empty() && source.entity->kind == source_kind &&
        (source_subkind.empty() || source.entity->subkind == source_subkind))
      found.push_back(source.entity);
  }
  return found;
}

Document::Document(ModelFile& file) : RecordFile(std::move(file.bytes), file.name()) {
  is_from_blender = names_physical_blender(root["FBXHeaderExtension"]["Creator"].text());
  for (const Record& type : root["Definitions"].children)
    templates_[type.text()] = properties_of(type["PropertyTemplate"]);
  for (const Record& record : root["Objects"].children) {
    Entity& entity =
        add_entity(record, record.name,
                   record.numbers.empty() ? full_name_of(record.text()) : std::to_string(record.ids[0]));
    // In FBX 6 a node holds its mesh, and further nodes refer to that by a name.
    if (entity.kind == "Model" && record["Vertices"].exists())
      link(add_entity(record, "Geometry", full_name_of(record["NodeAttributeName"].text())), entity);
  }
  for (const Record& record : root["Connections"].children) connect(record);
}

Entity& Document::add_entity(const Record& record, std::string_view kind, const std::string& id) {
  std::string name = full_name_of(record.text());
  if (const std::size_t mark = name.find("::"); mark != std::string::npos) name.erase(0, mark + 2);
  Entity& entity = entities.emplace_back(
      Entity{&record, kind, record.text(1), std::move(name), properties_of(record), &templates_[kind]});
  by_id_.try_emplace(id, &entity);
  return entity;
}

void Document::connect(const Record& record) {
  const bool by_name = record.numbers.empty();
  const auto end = [&](std::size_t i) {
    const auto found =
        by_id_.find(by_name ? full_name_of(record.text(1 + i)) : std::to_string(record.ids[i]));
    return found != by_id_.end() ? found->second : nullptr;
  };
  Entity *source = end(0), *target = end(1);
  if (source == nullptr || target == nullptr || !record.text().starts_with('O')) return;
  link(*source, *target, record.text() == "OP" ? record.text(by_name ? 3 : 1) : "");
}

const Entity* Document::find(std::string_view full_name) const {
  const auto found = by_id_.find(full_name_of(full_name));
  return found != by_id_.end() ? found->second : nullptr;
}

Transform Document::to_world() const {
  const Record& record = (root["GlobalSettings"].exists() ? root : root["Objects"])["GlobalSettings"];
  const Entity settings{.record = &record, .own = properties_of(record)};
  const auto axis = [&](const std::string& name, std::uint32_t usual) {
    Vec3 direction;
    direction[index_below(settings.number(name, usual), 3).value_or(usual)] =
        settings.number(name + "Sign", 1) < 0 ? -1 : 1;
    return direction;
  };
  const Vec3 up = axis("UpAxis", 1);
  Vec3 front = axis("FrontAxis", 2);
  if (dot(up, front) != 0) front = cross(perpendicular(up), up);
  const double centimetres = settings.number("UnitScaleFactor", 1);
  return Transform::scaling(Vec3::all((centimetres > 0 ? centimetres : 1) / 100)) *
         Transform::from_rows(cross(up, front), up, front);
}

}  // namespace glint::fbx
