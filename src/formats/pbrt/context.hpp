#pragma once

#include <map>
#include <set>

#include "formats/foreign/palette.hpp"
#include "formats/foreign/spectra.hpp"
#include "formats/models/model_images.hpp"
#include "formats/pbrt/statement.hpp"

namespace glint::pbrt {

using foreign::Number;
using foreign::Tint;

/// What the textures of a material depend on.
struct Dependence {
  bool uv = false;
  bool space = false;  ///< They lie in the world, so each placement of an object needs its own.
};

/// A texture, material, medium or area light. It may be named before it is defined, so it is made into
/// glint's only at the end, and only if something uses it.
struct Definition {
  Statement statement;  ///< Until it is defined, just the name and the place of the first mention.
  bool is_defined = false;
  Transform transform;
  std::array<Definition*, 2> ingredients{};  ///< Of a mix of materials.

  bool is_being_made = false;
  std::optional<std::size_t> made_at;  ///< The Context::placement.
  Dependence dependence;
  Tint tint;
  Material material;
};

/// What the parts of the reader share.
class Context {
 public:
  Context(ModelFile& source, SceneDescription& target)
      : file(source), scene(target), palette(target.textures, target.materials), images(source) {}

  /// Only the first few of one cause are given, and finish() counts the rest.
  void warn(const Place& place, const std::string& cause);
  void warn_of_unread(const Statement& statement);
  void finish();

  /// pbrt looks beside the scene's own file, whichever file has the name.
  FileGate::Found find_file(const Place& place, const std::string& name, std::string_view what) const;
  /// Null if it is missing. Unless `now`, its pixels come only with finish().
  std::shared_ptr<const Bitmap> image(const Parameter& name, bool now);
  void count_triangles(const Place& place, double more);

  /// Calls make() unless what it last made for the definition still holds.
  void update(Definition& definition, std::string_view what, const std::function<void()>& make);

  // A parameter of type::color.
  Color reflectance(const Parameter& given) const;
  /// Version 4 gives all but RGB a luminance of 1.
  Color emission(const Parameter& given) const;
  /// Nothing unless it is given by wavelength.
  std::optional<spectra::Table> table(const Parameter& given) const;
  Color color(const Statement& statement, std::string_view name, Color fallback) const;

  ModelFile& file;
  SceneDescription& scene;
  foreign::Palette palette;
  ModelImages images;

  bool is_version_3 = false;
  Vec3 film_gain = Vec3::all(1);  ///< Multiplies all that shines.
  bool has_media = true;          ///< Whether the integrator knows of them.

  // Of the object whose material is being made:
  Transform to_world;
  std::size_t placement = 0;  ///< Changes with `to_world`.
  Dependence dependence;

 private:
  struct Repeats {
    std::set<std::string> places;
    std::size_t more = 0;
    Place next;
  };

  std::map<std::string, Repeats> warnings_;
  double triangles_ = 0;
  int nesting_ = 0;
};

/// The index of a name that ColorSpace takes.
int color_space_index(const Statement& statement);
/// The three numbers of a parameter of type::rgb from `first` on, as linear sRGB.
Color rgb_at(const Parameter& given, std::size_t first);
/// A black body whose spectrum has a peak of 1.
Color normalized_black_body(double kelvin);

/// A constant or a texture. Nothing if there is no such parameter.
std::optional<Tint> find_tint(Context& context, const Statement& statement, std::string_view name);
std::optional<Number> find_number(Context& context, const Statement& statement, std::string_view name);
Number number_of(Context& context, Definition& float_texture);

Material material_of(Context& context, Definition& material);
/// Gives the material this inside.
void fill_with_medium(Context& context, Definition& medium, MaterialDraft& material);

void add_light(Context& context, const Statement& statement, const Transform& transform);
/// `area` is that of each of the shape's triangles, or of all of a quadric.
MaterialDraft with_area_light(Context& context, const Statement& light, double area, MaterialDraft material);

/// What stands before WorldBegin.
struct Options {
  std::map<Directive, Statement> statements;
  Transform camera_to_world;
};
void set_view(Context& context, const Options& options);

}  // namespace glint::pbrt
