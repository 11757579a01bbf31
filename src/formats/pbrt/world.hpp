#pragma once

#include <deque>

#include "formats/pbrt/shapes.hpp"

namespace glint::pbrt {

/// All that decides the material of a shape. Null stands for none, and for the default material.
struct Look {
  Definition *material = nullptr, *area_light = nullptr, *inside = nullptr, *outside = nullptr;
  bool is_reversed = false;
  float alpha = 1;
  Definition *alpha_texture = nullptr, *displacement = nullptr;
  int subdivisions = 0;
  double area = 0;  ///< Only for an area light that has a power.

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the comparison with 0 that this implies.
  auto operator<=>(const Look&) const = default;
};

/// Collects the shapes and instances, and at the end makes the scene's objects and materials of them.
class World {
 public:
  explicit World(Context& context) : context_(context) {}

  void add_shape(const Statement& shape, const Transform& transform, Look look);
  /// Shapes go into this object until end_object().
  void begin_object(const Statement& statement);
  void end_object();
  bool is_in_object() const { return open_ != &loose_; }
  void add_instance(const Statement& statement, const Transform& transform);

  /// `camera_medium` may be null.
  void finish(Definition* camera_medium);

 private:
  struct Piece {
    std::variant<Shape, Quadric> geometry;
    SharedTransform transform;
    Look look;
    Place place;
    std::string name;
    std::optional<Bounds> bounds;  ///< Once the geometry is a Shape for good.
  };
  struct Group {
    std::string name;
    bool is_defined = false;
    std::deque<Piece> pieces;
  };
  struct Instance {
    Group* group;
    Transform transform;
    Place place;
  };
  struct Made {
    int material;
    Dependence dependence;
    std::size_t placement;
  };
  struct OpenCurves {
    Piece piece;
    CurveBatch batch;
  };

  // Collecting.
  std::shared_ptr<const Mesh> mesh_of(const Statement& shape);
  std::shared_ptr<const Mesh> stored(Mesh mesh, const Place& place);
  void add_piece(Piece piece);
  void close_curves();
  SharedTransform shared(const Transform& transform);

  // Finishing.
  void settle_media(Definition* camera_medium);
  const Made& material_for(const Look& look, const Place& place);
  void settle_geometry(Piece& piece, const Dependence& dependence);
  void place(Piece& piece, const Instance* instance);

  Context& context_;
  Group loose_;
  Group* open_ = &loose_;
  std::map<std::string, Group> groups_;
  std::deque<Instance> instances_;
  std::optional<OpenCurves> curves_;
  std::int64_t pieces_ = 0;
  SharedTransform last_transform_;
  std::map<std::filesystem::path, std::shared_ptr<const Mesh>> ply_files_;
  std::map<Quadric, std::shared_ptr<const Mesh>> quadric_meshes_;
  std::map<std::shared_ptr<const Mesh>, std::shared_ptr<const Mesh>> with_uvs_;
  std::map<Look, Made> materials_;
};

}  // namespace glint::pbrt
