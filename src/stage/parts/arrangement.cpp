// Picks, paints and moves parts by their names.
#include <fnmatch.h>

#include <map>
#include <set>

#include "base/fail.hpp"
#include "base/spelling.hpp"
#include "settings/color_text.hpp"
#include "stage/framing.hpp"
#include "stage/parts/contents.hpp"
#include "stage/stage.hpp"
#include "stage/steps.hpp"

namespace glint {
namespace {

/// By its name, its path, or the end of that. A name such as "M3 [long]" is no pattern, but finds itself.
bool names_part(const std::string& pattern, const PartNode& node) {
  std::string ending = node.name;
  for (const PartNode* outer = node.parent.get();; outer = outer->parent.get()) {
    if (pattern == ending || fnmatch(pattern.c_str(), ending.c_str(), 0) == 0) return true;
    if (outer == nullptr || pattern.find('/') == std::string::npos) return false;
    ending.insert(0, outer->name + '/');
  }
}

[[noreturn]] void fail_unmatched(const Statement& statement, const std::string& pattern,
                                 const std::map<const PartNode*, bool>& parts) {
  std::string letters = pattern;
  std::erase_if(letters, [](char c) { return c == '*' || c == '?'; });
  std::set<std::pair<std::size_t, std::string>> nearest;
  for (const auto& [node, matches] : parts) {
    const std::string name = letters.find('/') == std::string::npos ? node->name : node->path();
    // What a star stands for is no slip.
    const std::size_t spare =
        letters != pattern && name.size() > letters.size() ? name.size() - letters.size() : 0;
    nearest.emplace(edit_distance(letters, name) - std::min(spare, edit_distance(letters, name)), name);
    if (nearest.size() > 3) nearest.erase(--nearest.end());
  }
  std::string names;
  for (const auto& [distance, name] : nearest)
    names.append(names.empty() ? "" : ", ").append(in_quotes(name));
  statement.fail(fmt::format(
      "no part matches {}; {}", in_quotes(pattern),
      names.empty() ? "nothing here has a name" : "the nearest: " + names + "; `glint check` lists all"));
}

/// Those of the parts that match, and of all parts within them.
std::vector<Contents::Item*> matching_items(Contents& contents, const Statement& statement,
                                            const std::string& pattern) {
  std::map<const PartNode*, bool> parts;
  std::vector<Contents::Item*> found;
  for (Contents::Item& item : contents.items) {
    bool matches = false;
    for (const PartNode* node = item.object.part.get(); node != nullptr; node = node->parent.get()) {
      const auto [entry, is_new] = parts.try_emplace(node);
      if (is_new) entry->second = names_part(pattern, *node);
      matches = matches || entry->second;
    }
    if (matches) found.push_back(&item);
  }
  if (found.empty()) fail_unmatched(statement, pattern, parts);
  return found;
}

std::span<const std::string> texts_of(const Statement* statement) {
  return statement != nullptr ? std::get<std::vector<std::string>>(statement->value)
                              : std::span<const std::string>();
}

void choose_parts(Contents& contents, const Statements& said) {
  const Statement *only = said.find("/only"), *hide = said.find("/hide");
  for (Contents::Item& item : contents.items) item.is_hidden = !texts_of(only).empty();
  for (const Statement* statement : {only, hide}) {
    for (const std::string& pattern : texts_of(statement)) {
      for (Contents::Item* item : matching_items(contents, *statement, pattern))
        item->is_hidden = statement == hide;
    }
  }
  if (hide != nullptr && std::ranges::all_of(contents.items, &Contents::Item::is_hidden))
    hide->fail("nothing is left to see");
}

void give_material(Object& object, int material, const Statement& statement) {
  if (std::holds_alternative<Particles>(object.shape) || std::holds_alternative<Volume>(object.shape))
    statement.fail(fmt::format("{} has no surface to give a material to", in_quotes(object.name)));
  object.material = material;
  if (auto* mesh = std::get_if<MeshShape>(&object.shape)) mesh->own_materials = false;
  if (auto* cloud = std::get_if<PointCloud>(&object.shape)) cloud->own_colors = false;
}

void paint_parts(Contents& contents, const Statement* paint, std::vector<Material>& materials) {
  for (const std::string& text : texts_of(paint)) {
    const std::size_t sign = text.rfind('=');
    const auto color = sign != std::string::npos ? color_from_text(text.substr(sign + 1), 1) : std::nullopt;
    if (!color)
      paint->fail(fmt::format("expected GLOB=COLOUR, with {}, not {}", color_text_forms, in_quotes(text)));
    for (Contents::Item* item : matching_items(contents, *paint, text.substr(0, sign)))
      give_material(item->object, static_cast<int>(materials.size()), *paint);
    materials.emplace_back(satin_material(color_of(*color)));
  }
}

/// A ghost keeps its colour, if that is plain.
void make_ghosts(Contents& contents, const Statement* ghost, std::vector<Material>& materials) {
  std::map<int, int> ghosts;
  for (const std::string& pattern : texts_of(ghost)) {
    for (Contents::Item* item : matching_items(contents, *ghost, pattern)) {
      Object& object = item->object;
      const auto* mesh = std::get_if<MeshShape>(&object.shape);
      const bool has_several = mesh != nullptr && mesh->has_face_materials();
      const int solid =
          object.material + static_cast<int>(has_several ? mesh->mesh->material_offsets.front() : 0);
      const auto [entry, is_new] = ghosts.try_emplace(solid, static_cast<int>(materials.size()));
      give_material(object, entry->second, *ghost);
      if (!is_new) continue;
      const Textured<Color> kd = materials[solid].get<part::Lambert>().kd;
      MaterialDraft material =
          satin_material(kd.texture == no_texture && kd.value != Color{} ? kd.value : Color::all(0.6F));
      material.opacity.value = 0.2F;
      materials.emplace_back(material);
    }
  }
}

using PartShifts = std::map<PartRef, Vec3>;

PartShifts explosion_of(const Contents& contents, double factor) {
  std::map<PartRef, Bounds> boxes;
  Bounds all;
  for (const Contents::Item& item : contents.items) {
    if (item.is_hidden || !item.object.part) continue;
    const Bounds box = tight_bounds({&item.object, 1});
    boxes[item.object.part].include(box);
    all.include(box);
  }
  PartShifts shifts;
  for (const auto& [part, box] : boxes) {
    if (!box.empty()) shifts[part] = (box.center() - all.center()) * factor;
  }
  return shifts;
}

}  // namespace

void arrange_parts(Draft& draft, const Warn& warn) {
  const Statements& said = draft.settings;
  const auto keys = {"/only", "/hide", "/ghost", "/paint", "/explode", "/section", "/each_part"};
  if (std::ranges::none_of(keys, [&](const char* key) { return said.find(key) != nullptr; })) return;
  Contents contents(draft);
  choose_parts(contents, said);
  paint_parts(contents, said.find("/paint"), draft.scene.materials);
  make_ghosts(contents, said.find("/ghost"), draft.scene.materials);
  const Statement* explode = said.find("/explode");
  const PartShifts shifts = explode != nullptr ? explosion_of(contents, explode->number()) : PartShifts();
  if (explode != nullptr && shifts.size() < 2)
    warn(explode->place + "has no effect without two or more named parts");
  if (const Statement* section = said.find("/section")) cut_section(contents, *section, draft.own_axes, warn);
  for (Contents::Item& item : contents.items) {
    if (const auto shift = shifts.find(item.object.part); shift != shifts.end())
      contents.move(item, shift->second);
  }
  contents.finish();
}

SceneDescription part_alone(const SceneDescription& staged, const PartNode& part) {
  Draft draft = draft_of(staged);
  Contents contents(draft);
  for (Contents::Item& item : contents.items) item.is_hidden = item.object.part.get() != &part;
  contents.finish();
  // The scene's own camera would lose it.
  if (!staged.animation->automatic_camera) {
    forget_camera(draft);
    draft.has_camera = false;
  }
  return stage(std::move(draft), [](const std::string& /*said_before*/) {});
}

}  // namespace glint
