#pragma once

#include <map>

#include "formats/models/3mf/slicer_project.hpp"
#include "formats/models/model_images.hpp"
#include "formats/models/xml_file.hpp"
#include "formats/models/zip_archive.hpp"

// The property groups of 3MF's core and of its Materials and Properties Extension.
namespace glint::three_mf {

/// The material of a face in a slicer's project, until it is known which part of an object it belongs to.
inline constexpr std::uint32_t filament_of_part = ~0U;

/// What all parts of one file share.
struct Package {
  explicit Package(const ModelFile& source)
      : file(source),
        archive(source.bytes, source.name()),
        images(source),
        slicer(read_slicer_project(archive, source)) {}

  /// Gives each warning only the first time that its `cause` comes up.
  void warn_once(const XmlFile& xml, pugi::xml_node node, const std::string& cause);
  /// That of a group or a texture. It should be a number, but some writers give a name, such as "m0".
  std::uint32_t property_id(const XmlFile& xml, pugi::xml_node node, const char* attribute,
                            std::optional<std::uint32_t> fallback = {});
  /// Adds it to the model on first use. `tinted` is as for plain_material.
  int plain_material_index(bool tinted);
  /// The same for a slicer's filament, from 1.
  int filament_material(std::uint32_t filament);

  const ModelFile& file;
  ZipArchive archive;
  ModelImages images;
  SlicerProject slicer;
  Model model;
  std::size_t triangles = 0;
  std::size_t lattice_solids = 0;
  std::size_t painted_pixels = 0;
  std::set<std::string> warned;
  std::map<std::string, std::uint32_t> named_ids;
  std::array<int, 2> plain_materials{-1, -1};
  std::map<std::uint32_t, int> filament_materials;
};

/// Linear, with straight alpha.
struct Tint {
  Color color = Color::all(1);
  float alpha = 1;
};

/// A list that objects, triangles and corners pick from. Only the members of its kind are filled.
struct PropertyGroup {
  enum class Kind { materials, colors, texture, layers };

  std::size_t size() const;

  Kind kind = Kind::colors;
  std::vector<MaterialDraft> materials;
  std::vector<Tint> tints;  ///< Also for materials: their display colours.
  std::vector<Vec2f> uvs;
  Texture texture;  ///< It has no bitmap if the image is missing.

  struct Layer {
    const PropertyGroup* group;
    bool multiplies;
  };
  std::vector<Layer> layers;
  std::vector<std::uint32_t> layer_indices;  ///< For each entry, an index into each layer's group.

  /// Which of the model's materials stands for an entry, once one does.
  mutable std::map<std::uint32_t, int> in_model;
};

/// By their ids. Layers point into the map.
using PropertyGroups = std::map<std::uint32_t, PropertyGroup>;

/// Reads those of one model part, which lies in `folder`, and decodes their images.
PropertyGroups read_property_groups(const XmlFile& xml, const std::string& folder, Package& package);

/// The model's material for a base material, a colour or a texture.
int material_index(const PropertyGroup& group, std::uint32_t entry, Package& package);

}  // namespace glint::three_mf
