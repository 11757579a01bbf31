#pragma once

#include <map>
#include <set>

#include "formats/models/reader.hpp"
#include "formats/models/zip_archive.hpp"

// What Bambu Studio, OrcaSlicer and PrusaSlicer keep in a 3MF archive beside the model.
namespace glint::three_mf {

/// One of the volumes of an object.
struct SlicerPart {
  std::string name;
  std::uint32_t filament = 0;   ///< From 1, or 0 for that of its object.
  bool is_printed = true;       ///< And no modifier, negative part, or blocker or enforcer of supports.
  std::uint32_t component = 0;  ///< The id of its object, if it is a component.
  std::uint32_t first = 0, last = ~0U - 1;  ///< Its triangles, if it is a run of the object's mesh.
};

struct SlicerObject {
  std::string name;
  std::uint32_t filament = 0;
  std::vector<SlicerPart> components, runs;

  /// What is said of the component at this index, which refers to the object `id`. May be null.
  const SlicerPart* component(std::size_t index, std::uint32_t id) const;
  /// That of a lone part is mostly a file's, and the user has named the object.
  const std::string& name_of(const SlicerPart& part) const {
    return part.name.empty() || (components.size() + runs.size() == 1 && !name.empty()) ? name : part.name;
  }
};

/// All is empty for an archive of another program.
struct SlicerProject {
  /// By their ids in the root part.
  std::map<std::uint32_t, SlicerObject> objects;
  /// As "#RRGGBB", or empty.
  std::vector<std::string> filament_colors;
  /// Each plate's build items, as an object's id and which of its items it is, from 0.
  std::vector<std::set<std::pair<std::uint32_t, std::uint32_t>>> plates;
  /// PrusaSlicer has no list of plates, but puts objects on beds of this shape, side by side.
  Bounds bed;

  /// Which of PrusaSlicer's beds is at this place, from 0.
  std::optional<std::size_t> bed_at(const Vec3& place) const;
};

/// Settings that are damaged give a warning, and count as absent.
SlicerProject read_slicer_project(ZipArchive& archive, const ModelFile& file);

}  // namespace glint::three_mf
