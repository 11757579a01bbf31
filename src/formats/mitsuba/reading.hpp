#pragma once

#include <tuple>

#include "formats/foreign/palette.hpp"
#include "formats/mitsuba/document.hpp"
#include "formats/models/model_images.hpp"
#include "media/grid.hpp"
#include "stage/draft.hpp"

// The steps from a Document to a Draft, one file each. All throw Error.
namespace glint::mitsuba {

using foreign::Number;
using foreign::Tint;

/// What a spectrum is of, which decides how it becomes a colour.
enum class Quantity { reflectance, coefficient, emission, number };

/// What a shape's mesh must bring for its material.
struct MeshNeeds {
  std::set<std::string> attributes;
  bool coordinates = false;
};

struct Geometry {
  Shape shape;
  Transform to_world;
  /// Whether a mirror turns it inside out. Mitsuba places a mesh before it derives normals from the winding.
  bool follows_winding = false;
};

/// What the steps share.
struct Reading {
  ModelFile& file;
  const Document& document;
  Draft& draft;
  SceneDescription& scene = draft.scene;
  foreign::Palette palette{scene.textures, scene.materials};
  ModelImages images{file, ModelImages::Tags::ignored};
  bool traces_media = true;
  /// The times between which the shutter is open.
  double shutter_open = 0, shutter_close = 0;

  // Each plugin and file is read once, however often it is named.
  std::map<std::pair<const Element*, Quantity>, Tint> textures;
  std::map<const Element*, MaterialDraft> bsdfs, media;
  std::map<const Element*, MeshNeeds> needs;
  std::map<std::filesystem::path, std::string> packed_meshes;
  std::map<std::string, Geometry> meshes;
  std::set<std::string> warnings;
  std::size_t triangles = 0;

  void warn(const Element& element, std::string_view what);
  /// Warns that `element` gives way to `substitute`, and says no more of its properties.
  void replace(const Element& element, std::string_view substitute);
  void leave_out(const Element& element);
  void count_triangles(const Element& shape, std::size_t more);
};

/// For calls that throw Error with no place.
auto at_place_of(const Element& element, const auto& call) {
  try {
    return call();
  } catch (const Error& error) {
    element.fail(error.what());
  }
}

// colors.cpp

Color color_of(Reading& reading, const Element& value, Quantity quantity);
/// A texture is replaced by `fallback`, with a warning.
Color plain_color(Reading& reading, const Element& owner, std::string_view key, Color fallback,
                  Quantity quantity);

// textures.cpp. A mesh's v is 1 less Mitsuba's, which runs down an image.

Tint tint_of(Reading& reading, const Element& value, Quantity quantity);
Tint tint(Reading& reading, const Element& owner, std::string_view key, float fallback,
          Quantity quantity = Quantity::reflectance);
Number number_of(Reading& reading, const Element& value);
Number scalar(Reading& reading, const Element& owner, std::string_view key, float fallback);
/// The image of the owner's "filename", which is empty until the images are decoded. Null if it is missing.
std::shared_ptr<const Bitmap> named_bitmap(Reading& reading, const Element& owner);
const MeshNeeds& needs_of(Reading& reading, const Element& element);

// materials.cpp and media.cpp

const MaterialDraft& bsdf_of(Reading& reading, const Element& bsdf);
/// That of the owner's "filename".
Grid named_grid(Reading& reading, const Element& owner);
/// Puts the medium inside of the surface.
MaterialDraft filled(Reading& reading, MaterialDraft surface, const Element& medium);

// motion.cpp

/// The owner's "to_world". If that is animated and the shutter opens, at even steps of the exposure.
std::vector<Transform> poses_of(Reading& reading, const Element& owner);
/// Over frame 1, for two poses or more.
Track track_of(std::span<const Transform> poses, std::vector<double> (*values_of)(const Transform&));

// The rest.

void read_integrator(Reading& reading, const Element* integrator);
void read_sensor(Reading& reading, const Element& sensor);
/// The field of view of a sensor or projector, as Camera has it.
std::pair<Camera::Axis, double> window_of(const Element& owner);
void read_emitter(Reading& reading, const Element& emitter);
/// Returns the media that the shapes hold.
std::set<const Element*> read_shapes(Reading& reading, const Element& root);

}  // namespace glint::mitsuba
