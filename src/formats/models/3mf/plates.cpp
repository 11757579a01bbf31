#include "formats/models/3mf/plates.hpp"

#include "base/fail.hpp"

namespace glint::three_mf {
namespace {

constexpr std::size_t no_plate = SIZE_MAX;

/// For each of the model's objects, from 0.
std::vector<std::size_t> plates_of_objects(const std::vector<BuildItem>& items, const Package& package) {
  const SlicerProject& slicer = package.slicer;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::size_t> listed;
  for (std::size_t plate = 0; plate < slicer.plates.size(); ++plate) {
    for (const auto& instance : slicer.plates[plate]) listed.emplace(instance, plate);
  }
  std::map<std::uint32_t, std::uint32_t> instances;
  std::vector<std::size_t> plates;
  for (const BuildItem& item : items) {
    const auto entry = listed.find({item.id, instances[item.id]++});
    std::size_t plate = entry != listed.end() ? entry->second : no_plate;
    if (slicer.plates.empty() && !slicer.bed.empty()) {
      Bounds bounds;
      for (std::size_t i = plates.size(); i < item.end; ++i) {
        const Object& object = package.model.objects[i];
        bounds.include(bounds_of(object.shape).transformed(*object.transform));
      }
      // The model has been turned, so that the bed's y is its -z.
      if (!bounds.empty())
        plate = slicer.bed_at({bounds.center().x(), -bounds.center().z()}).value_or(no_plate);
    }
    plates.resize(item.end, plate);
  }
  return plates;
}

}  // namespace

void keep_one_plate(const std::vector<BuildItem>& items, Package& package) {
  const std::vector<std::size_t> plates = plates_of_objects(items, package);
  std::set<std::size_t> used(plates.begin(), plates.end());
  used.erase(no_plate);
  if (used.empty()) return;
  Model& model = package.model;
  model.repertoire = {.file = package.file.name(),
                      .plates = std::max(package.slicer.plates.size(), *used.rbegin() + 1)};
  const std::size_t asked = package.file.options.choice.plate;
  const std::size_t chosen = asked == 0 || asked > model.repertoire.plates ? *used.begin() : asked - 1;
  if (!used.contains(chosen)) fail("{}: plate {} is empty", package.file.name(), asked);
  std::vector<Object> kept;
  for (std::size_t i = 0; i < plates.size(); ++i) {
    if (plates[i] == chosen) kept.push_back(std::move(model.objects[i]));
  }
  model.objects = std::move(kept);
}

}  // namespace glint::three_mf
