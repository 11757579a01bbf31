// FBX 6 and 7: from its tree of nodes to a model. The formulas are those of "Computing transformation
// matrices" in the manual of Autodesk's SDK.
#include "base/fail.hpp"
#include "formats/models/fbx/materials.hpp"

namespace glint {
namespace fbx {
namespace {

/// `order` names the axes as they take their turns.
Transform euler_turn(Vec3 degrees, std::string_view order = "xyz") {
  Transform turn;
  for (const char letter : order) {
    Vec3 axis;
    axis[letter - 'x'] = 1;
    if (const double angle = dot(degrees, axis); angle != 0) turn = Transform::rotation(axis, angle) * turn;
  }
  return turn;
}

/// What a node's properties make of its place in its parent.
class Placement {
 public:
  Placement(const Entity& node, const Takes& takes)
      : translation_(takes.moving(node, "Lcl Translation")),
        rotation_(takes.moving(node, "Lcl Rotation")),
        scaling_(takes.moving(node, "Lcl Scaling", Vec3::all(1))),
        scaling_pivot_(node.vector("ScalingPivot")) {
    const Vec3 pivot = node.vector("RotationPivot");
    if (node.number("RotationActive", 0) != 0 && node.number("RotationSpaceForLimitOnly", 0) == 0) {
      constexpr std::array orders{"xyz", "xzy", "yzx", "yxz", "zxy", "zyx"};
      order_ = orders[index_below(node.number("RotationOrder", 0), orders.size()).value_or(0)];
      before_ = euler_turn(node.vector("PreRotation"));
      after_ = euler_turn(-node.vector("PostRotation"), "zyx");
    }
    before_.offset = node.vector("RotationOffset") + pivot;
    after_ = after_ * Transform::translation(node.vector("ScalingOffset") + scaling_pivot_ - pivot);
  }

  Transform at(double seconds) const {
    return Transform::translation(translation_.at(seconds)) * before_ *
           euler_turn(rotation_.at(seconds), order_) * after_ * Transform::scaling(scaling_.at(seconds)) *
           Transform::translation(-scaling_pivot_);
  }
  const Moving& scaling() const { return scaling_; }
  void add_curves_to(KeyCurves& list) const {
    for (const Moving* part : {&translation_, &rotation_, &scaling_}) part->add_curves_to(list);
  }

 private:
  Moving translation_, rotation_, scaling_;
  Vec3 scaling_pivot_;
  Transform before_, after_;
  std::string_view order_ = "xyz";
};

Vec3 product_at(const std::vector<Moving>& factors, double seconds) {
  Vec3 product = Vec3::all(1);
  for (const Moving& factor : factors) product = product * factor.at(seconds);
  return product;
}

KeyCurves curves_of(const std::vector<Moving>& properties) {
  KeyCurves curves;
  for (const Moving& property : properties) property.add_curves_to(curves);
  return curves;
}

class SceneReader {
 public:
  explicit SceneReader(ModelFile& file)
      : document_(file), model_(file), takes_(document_, model_.nodes), materials_(document_, model_) {}

  Model read() {
    const Heritage world{model_.nodes.add_node(std::nullopt, document_.to_world())};
    const auto is_parent = [](const Entity::Link& link) {
      return link.entity->kind == "Model" && link.property.empty();
    };
    for (const Entity& entity : document_.entities) {
      if (entity.kind == "Model" && std::ranges::none_of(entity.targets, is_parent)) add_node(entity, world);
    }
    for (const auto& [node, heritage] : drawn_) {
      for (const Entity* geometry : node->sources_of("Geometry")) add_use(*node, *geometry, heritage);
    }
    if (has_patches_)
      model_.file.warn(model_.file.name() + ": ignoring NURBS and patches; export them as polygons");
    return model_.finish();
  }

 private:
  /// What a node hands on to its mesh and its children.
  struct Heritage {
    std::size_t node = 0;  ///< In the rig.
    PartRef part;
    int depth = 0;
    std::vector<Moving> scales;      ///< Those along its own axes, of which its own is the last.
    std::vector<Moving> visibility;  ///< It is seen while none is 0.
    bool is_coarse = false;          ///< Whether it is of a level of detail after the first.
  };

  void place(const Entity& node, Heritage& heritage) {
    const Placement placement(node, takes_);
    KeyCurves curves;
    placement.add_curves_to(curves);
    const double inheritance = node.number("InheritType", 1);
    if (inheritance == 1 || product_at(heritage.scales, 0).prod() == 0) heritage.scales.clear();
    if (heritage.scales.empty()) {
      heritage.node =
          model_.nodes.add_node(heritage.node, curves, [&](double time) { return placement.at(time); });
    } else {
      // The parent's scale moves the node. Then it is undone, and applied along the node's own axes, or in
      // Maya's joints not at all.
      for (const Moving& scale : heritage.scales) scale.add_curves_to(curves);
      heritage.node = model_.nodes.add_node(heritage.node, curves, [&](double time) {
        const Vec3 scale = product_at(heritage.scales, time);
        return Transform::translation(placement.at(time).offset) *
               Transform::scaling(scale.prod() != 0 ? Vec3(scale.cwiseInverse()) : Vec3::all(1));
      });
      if (inheritance == 2) heritage.scales.pop_back();
      heritage.node = model_.nodes.add_node(heritage.node, curves, [&](double time) {
        return Transform{placement.at(time).linear} * Transform::scaling(product_at(heritage.scales, time));
      });
    }
    heritage.scales.push_back(placement.scaling());
  }

  void add_node(const Entity& node, Heritage heritage) {
    if (in_rig_.contains(&node)) return;
    if (++heritage.depth > RigBuilder::most_depth)
      document_.fail(node.record->offset, "its nodes are nested too deeply");
    place(node, heritage);
    in_rig_[&node] = heritage.node;
    heritage.part = part_in(heritage.part, node.name);
    if (document_.is_from_blender || node.number("Visibility Inheritance", 1) == 0)
      heritage.visibility.clear();
    heritage.visibility.push_back(takes_.moving(node, "Visibility", Vec3::all(1)));
    if (!heritage.is_coarse && !node.sources_of("Geometry").empty()) drawn_.emplace_back(&node, heritage);
    for (const Entity* child : node.sources_of("Model")) {
      add_node(*child, heritage);
      if (node.subkind == "LodGroup") heritage.is_coarse = true;
    }
  }

  /// A cluster's "Transform" leads from the mesh's node to the bone, as they were when they were bound.
  std::vector<Rig::Joint> joints_of(const Geometry& geometry, const Transform& inner,
                                    std::size_t own_node) const {
    std::vector<Rig::Joint> joints;
    for (const Entity* cluster : geometry.clusters) {
      const std::vector<double> m = document_.array((*cluster->record)["Transform"]);
      const auto bone = in_rig_.find(cluster->sources_of("Model")[0]);
      if (m.size() != 16 || bone == in_rig_.end()) {
        joints.push_back({own_node});
        continue;
      }
      const auto column = [&](std::size_t i) { return Vec3{m[4 * i], m[4 * i + 1], m[4 * i + 2]}; };
      joints.push_back(
          {bone->second, Transform::from_columns(column(0), column(1), column(2), column(3)) * inner});
    }
    if (!joints.empty()) joints.push_back({own_node});
    return joints;
  }

  void add_use(const Entity& node, const Entity& source, const Heritage& heritage) {
    if (!(*source.record)["PolygonVertexIndex"].exists()) {
      has_patches_ = has_patches_ || source.subkind.ends_with("Surface") || source.subkind == "Nurb" ||
                     source.subkind == "Patch";
      return;
    }
    const auto [entry, is_new] = meshes_.try_emplace(&source, model_.meshes.size());
    if (is_new)
      geometries_.push_back(read_geometry(document_, takes_, source, node, model_.meshes.emplace_back()));
    const Geometry& geometry = geometries_[entry->second];
    // Children do not inherit this.
    const Transform inner = Transform::translation(node.vector("GeometricTranslation")) *
                            euler_turn(node.vector("GeometricRotation")) *
                            Transform::scaling(node.vector("GeometricScaling", Vec3::all(1)));
    const std::size_t own = model_.nodes.add_node(heritage.node, inner);

    const bool shown =
        node.number("Show", 1) != 0 && std::ranges::none_of(node.targets, [](const Entity::Link& link) {
          return link.entity->subkind == "DisplayLayer" && link.entity->number("Show", 1) == 0;
        });
    model_.nodes.set_visible(own, shown ? curves_of(heritage.visibility) : KeyCurves(), [&](double time) {
      return shown && product_at(heritage.visibility, time).x() > 0;
    });
    KeyCurves curves;
    for (const Blend& blend : geometry.blends) blend.percent.add_curves_to(curves);
    model_.nodes.set_weights(own, curves, [&](double time) {
      std::vector<double> weights;
      for (const Blend& blend : geometry.blends) blend.add_weights(time, weights);
      return weights;
    });
    model_.uses.push_back({node.name, heritage.part, own, entry->second, materials_.of(node, geometry),
                           joints_of(geometry, inner, own)});
  }

  Document document_;
  NodeModel model_;
  Takes takes_;
  Materials materials_;
  std::map<const Entity*, std::size_t> in_rig_, meshes_;
  std::vector<Geometry> geometries_;  ///< One for each mesh of the model.
  std::vector<std::pair<const Entity*, Heritage>> drawn_;
  bool has_patches_ = false;
};

}  // namespace
}  // namespace fbx

Model read_fbx(ModelFile& file) { return fbx::SceneReader(file).read(); }

}  // namespace glint
