#pragma once

#include "formats/models/collada/geometry.hpp"
#include "formats/models/nodes/node_model.hpp"

namespace glint::collada {

/// The bitmap of a path that the document names at a place, or null.
using FindImage = std::function<std::shared_ptr<const Bitmap>(const std::string& path, Element place)>;

/// Adds the materials that instances use to a model, each once.
class Effects {
 public:
  Effects(const Document& document, NodeModel& model, FindImage find_image);

  /// The index in the model of what `instance`, of a geometry or a controller, binds to the slot. Throws
  /// Error.
  std::uint32_t material_of(Element instance, Element geometry, const Slot& slot);

 private:
  /// All on which a face's look depends.
  struct Look {
    Element material, effect;
    std::map<std::string, int>
        uv_sets;  ///< For the names that textures give them, where it is not the first.
    bool single_sided = false;

    bool operator<(const Look& other) const {
      return material != other.material
                 ? material < other.material
                 : std::tie(uv_sets, single_sided) < std::tie(other.uv_sets, other.single_sided);
    }
  };

  ClassicMaterial read(const Look& look);
  void read_transparency(Element shader, const Look& look, ClassicMaterial& material);
  ClassicMap read_map(Element texture, const Look& look);
  std::shared_ptr<const Bitmap> read_image(Element image, Element texture);
  /// The numbers of a <diffuse>, <shininess> and so on, or none.
  std::vector<double> numbers_of(Element term, const Look& look) const;

  const Document& document_;
  NodeModel& model_;
  FindImage find_image_;
  std::map<Look, std::uint32_t> indices_;
  std::set<Element> reported_;
  bool inverts_transparency_ = false;
};

}  // namespace glint::collada
