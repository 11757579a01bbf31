#pragma once

#include "formula/zeros.hpp"
#include "solids/solid.hpp"
#include "solids/spans.hpp"

namespace glint {

/// Where a line passes into or out of a solid.
struct SolidCrossing {
  double t;
  const Solid::Leaf* leaf;
  std::uint32_t piece;
  std::uint32_t face;  ///< As in SpanEnd, or a mesh's triangle.
  Vec3 normal;         ///< Out of the solid, in its space. Of unit length.
  /// For a bare leaf, the one that it cuts. Else the leaf itself.
  const Solid::Leaf* owner;
};

/// Follows a line through a solid. It takes the crossings of the leaves in their order along the line, and
/// keeps track of which nodes it is in. A leaf costs nothing until the line gets to its region.
///
/// Crossings of different leaves that are flush count as one, which changes the whole or does not. That
/// leaves no skin over a hole, and no wall between parts that touch.
class Sweep {
 public:
  /// One sweep serves many lines, and keeps its memory.
  void begin(const Solid& solid, const Line& line, double start, double end);
  /// The next crossing. The last may be just beyond `end`.
  std::optional<SolidCrossing> next();

 private:
  struct Event {
    enum class Kind : std::uint8_t {
      box,       ///< The line enters a node of the BoxTree.
      crossing,  ///< It passes a leaf's surface.
      unseen,    ///< It is in or out of a leaf from here on, but there is no surface.
    };
    double t;
    Kind kind;
    std::uint32_t index;  ///< Of the box or the leaf.
    std::uint32_t piece = 0, face = 0;
    int search = -1;  ///< The one that goes on after it.
  };
  struct Search {
    ZeroSearch zeros;
    Event exit;  ///< Where its box or region ends.
    bool capped;
  };
  struct Flip {
    std::uint32_t node;
    Event cause;
  };

  bool inside(std::uint32_t node) const { return scores_[node] >= solid_->nodes[node].needed; }
  void add(const Event& event);
  /// Whether the event that it took was a crossing that changed the whole.
  bool take_event(Event& event);
  void toggle(const Event& event);

  void open_box(std::uint32_t index, double t);
  template <typename Form>
  void open_leaf(const Form& form, std::uint32_t index, double t);
  void open_leaf(const Solid::Meshes& form, std::uint32_t index, double t);
  void open_leaf(const Implicit& form, std::uint32_t index, double t);
  void search_on(int search);

  Vec3 normal_at(const Event& event) const;
  bool flipped(std::uint32_t node, std::size_t since) const;
  const Event& face_to_show(const Event& first, std::size_t since) const;
  const Solid::Leaf& leaf_cut_by(const Solid::Leaf& cutter, std::size_t since) const;

  const Solid* solid_ = nullptr;
  Line line_;
  BoxProbe probe_{{}, 0};
  double end_ = 0;
  std::vector<Event> events_;           ///< The nearest last.
  std::vector<int> scores_;             ///< One a node.
  std::vector<std::uint32_t> toggled_;  ///< Leaves.
  std::vector<std::uint32_t> scored_;   ///< Nodes.
  std::vector<Flip> flips_;             ///< Those that crossings caused.
  std::vector<Search> searches_;
  std::vector<int> paused_;  ///< Searches that go on only if the last crossing is not the answer.
  std::vector<MeshCrossing> mesh_crossings_;
};

}  // namespace glint
