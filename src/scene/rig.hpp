#pragma once

#include <memory>
#include <optional>

#include "scene/deformation.hpp"

namespace glint {

/// A model's tree of nodes, what hangs on them, and the animation that moves them.
struct Rig {
  struct Node {
    std::optional<std::size_t> parent;  ///< An earlier node.
    std::optional<Transform> matrix;    ///< If given, it stands for the next three.
    Vec3 translation;
    Eigen::Quaterniond rotation = Eigen::Quaterniond::Identity();
    Vec3 scale = Vec3::all(1);
    std::vector<double> weights;  ///< Of its mesh's morph targets.
    bool visible = true;
  };

  /// One property of a node over time.
  struct Channel {
    enum class Property { translation, rotation, scale, weights, visible };
    enum class Curve { step, linear, cubic };

    std::size_t node = 0;
    Property property = Property::translation;
    Curve curve = Curve::linear;
    /// In seconds. At least one, and none below the one before.
    std::shared_ptr<const std::vector<double>> times;
    /// Equally many for each time; a rotation is x, y, z, w. A cubic curve has the slopes that arrive, the
    /// values, and the slopes that leave.
    std::shared_ptr<const std::vector<double>> values;
  };

  struct Joint {
    std::optional<std::size_t> node;
    Transform unbind;  ///< From the mesh's space to the node's.
  };

  struct Body {
    std::shared_ptr<const Mesh> mesh;
    std::shared_ptr<const Deformation> deformation;  ///< Null if the mesh keeps its shape.
    std::size_t weights_node = 0;
    std::vector<Joint> joints;
    bool skinned = false;  ///< If so, its joints alone place it.
  };

  /// An object of the model.
  struct Piece {
    std::size_t node = 0, body = 0;
    Transform inner;  ///< From the mesh's space to the node's.
  };

  struct Lamp {
    std::size_t node = 0;
    Color color;
  };

  std::vector<Node> nodes;
  std::vector<Channel> channels;
  double seconds = 0;

  std::vector<Body> bodies;
  std::vector<Piece> pieces;
  std::vector<Lamp> lamps;  ///< One for each light of the model.
  std::optional<std::size_t> camera_node;
};

/// A node at one time.
struct NodePose {
  Transform to_model;
  std::vector<double> weights;
  bool visible = true;  ///< It and all its ancestors.
};

/// Before its first time and after its last, a channel keeps its value.
std::vector<NodePose> pose_nodes(const Rig& rig, double seconds);

/// `mesh`, which is the body's, as the nodes deform it. Nothing if that takes a vertex beyond the limits.
std::optional<Mesh> posed_mesh(Mesh mesh, const Rig::Body& body, std::span<const NodePose> nodes);

/// From the space of the piece's posed mesh to the model's.
Transform piece_transform(const Rig& rig, const Rig::Piece& piece, std::span<const NodePose> nodes);

}  // namespace glint
